"""Seeded pulse simulators that return their truth."""
