"""Recording files from other devices and programs."""
