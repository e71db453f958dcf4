"""Curves as braille characters, each a grid of 2 × 4 dots."""

import numpy as np
from numpy.typing import NDArray

from ...sessions.recording import Floats, Mask

DOTS_ACROSS, DOTS_DOWN = 2, 4
# The bit of each dot in Unicode's braille block, by row and column.
_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], dtype=np.uint32)
_BLANK = 0x2800


def trace(x: Floats, y: Floats, columns: int, rows: int, *, widest_step: float = np.inf) -> Mask:
    """Draw a curve in the unit square, with y upwards, as dots for `columns` × `rows` characters.

    `x` never falls. Each column of dots covers all the values that fall in it, so a spike shows
    however many samples there are. NaN, or a step in x past `widest_step`, breaks the line.
    """
    width, height = columns * DOTS_ACROSS, rows * DOTS_DOWN
    top, bottom = np.full(width, np.inf), np.full(width, -np.inf)
    if x.size:
        across, down = x * width, (1 - np.clip(y, 0, 1)) * (height - 1)
        column = np.floor(across).astype(np.intp)
        inside = (column >= 0) & (column < width) & np.isfinite(down)
        np.minimum.at(top, column[inside], down[inside])
        np.maximum.at(bottom, column[inside], down[inside])

        # Where the line crosses from one column to the next, both columns reach the crossing.
        edges = np.arange(width + 1)
        after = np.searchsorted(across, edges).clip(max=x.size - 1)
        joined = x[after] - x[(after - 1).clip(min=0)] <= widest_step
        crossing = np.where(joined, np.interp(edges, across, down, np.nan, np.nan), np.nan)
        top = np.fmin(top, np.fmin(crossing[:-1], crossing[1:]))
        bottom = np.fmax(bottom, np.fmax(crossing[:-1], crossing[1:]))
    row = np.arange(height)[:, np.newaxis]
    return (row >= np.round(top)) & (row <= np.round(bottom))


def characters(dots: Mask) -> NDArray[np.str_]:
    """Turn dots into a grid of characters, with a space where there is none."""
    cells = dots.reshape(-1, DOTS_DOWN, dots.shape[1] // DOTS_ACROSS, DOTS_ACROSS)
    bits = (cells * _BITS[:, np.newaxis, :]).sum(axis=(1, 3), dtype=np.uint32)
    return np.where(bits, bits + _BLANK, ord(" ")).astype(np.uint32).view("U1")
