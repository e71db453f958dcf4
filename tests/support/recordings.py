"""Recordings as files, made from a real pulse."""

from functools import cache

import numpy as np

from support.emulator import heartpy_pulse

EVENTS = "onset,duration,phase\n0,8,baseline\n8,6,load\n14,10,recovery\n"


@cache
def pulse():
    """2,483 samples at 100 Hz."""
    samples = np.array(heartpy_pulse(), dtype=np.float64)
    samples.flags.writeable = False
    return samples


def ecg(size, rate_hz=100):
    beat_s = np.arange(size) / rate_hz % 1.02
    waves = [(0.2, 0.012, 1.0), (0.24, 0.012, -0.25), (0.5, 0.05, 0.25)]
    return sum(tall * np.exp(-(((beat_s - at) / wide) ** 2)) for at, wide, tall in waves)


def breathing(size, rate_hz=100):
    return np.exp(np.sin(2 * np.pi * 0.27 * np.arange(size) / rate_hz))


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(size=size)


def table_text(columns, delimiter=",", header=True):
    """A dictionary of columns as delimited text."""
    cells = [[c if isinstance(c, str) else f"{c:.16g}" for c in each] for each in columns.values()]
    rows = [list(columns)] * header + list(zip(*cells, strict=True))
    return "".join(delimiter.join(row) + "\n" for row in rows)


def write(path, content, encoding="utf-8"):
    """Write text, or a dictionary of columns, with its line ends as they are."""
    path.parent.mkdir(parents=True, exist_ok=True)
    text = table_text(content) if isinstance(content, dict) else content
    path.write_bytes(text.encode(encoding))
    return path


def write_pulse(path, offset=0):
    """A file that needs no flags. Another `offset` makes it another recording."""
    return write(path, {"time_s": np.arange(pulse().size) / 100, "ppg": pulse() + offset})
