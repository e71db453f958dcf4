"""Comparing the recovery times of a study."""
