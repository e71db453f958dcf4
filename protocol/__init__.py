"""What happens when: protocol files, the schedule and the runner."""
