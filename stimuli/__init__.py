"""What the participant sees: picture sets, tasks and the PsychoPy window."""
