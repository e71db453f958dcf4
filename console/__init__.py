"""What the experimenter sees: the command line and the Textual app."""
