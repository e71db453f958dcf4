"""Measurements of accuracy and speed. Run one with `uv run python -m benchmarks.NAME`."""
