"""Columns of numbers from rows of text, one cell at a time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..recording import Floats
from .cells import fold, is_missing
from .contents import Loaded
from .layout import Layout, read_cell

_SUMMARY_ROWS = {"total", "sum", "mean", "average"}


@dataclass
class Gathering:
    """The chosen columns of a table so far, and the cells that could not be read."""

    layout: Layout
    places: Sequence[int]
    pieces: list[list[Floats]] = field(default_factory=list)
    unread: int = 0
    first_unread: str = ""

    @property
    def keeps_blank_lines(self) -> bool:
        """With one column, a blank line is all that is left of an empty cell."""
        return len(self.layout.kinds) == 1

    def add_rows(self, rows: Iterable[tuple[int, Sequence[str]]]) -> None:
        """Read rows, each given with the number of its line."""
        columns: list[list[float]] = [[] for _ in self.places]
        for line, row in rows:
            opening = row[0].strip() if row else ""
            if len(row) <= 1 and not opening and not self.keeps_blank_lines:
                continue
            if not opening[:1].isdigit() and _is_remark(opening):
                continue
            # Cells of a row that was cut short or run together cannot be trusted.
            whole = len(row) > max(self.layout.kinds) and not any(row[self.layout.width :])
            if not whole and any(map(str.strip, row)):
                self._note(line, " ".join(row))
            for place, column in zip(self.places, columns, strict=True):
                column.append(self._value(row[place], place, line) if whole else math.nan)
        self.pieces.append([np.array(column, dtype=np.float64) for column in columns])

    def finish(self, keys: Sequence[int]) -> Loaded:
        """Join the pieces, under a key for each place."""
        columns = []
        while self.pieces[0]:  # one column at a time, so that only one is held twice
            columns.append(np.concatenate([piece.pop(0) for piece in self.pieces]))
        if self.keeps_blank_lines:
            columns = [_single_spaced(column) for column in columns]
        warnings = ()
        if self.unread:
            warnings = (
                f"{self.unread:,} unreadable {'entry is' if self.unread == 1 else 'entries are'} "
                f"treated as missing; the first is {self.first_unread}.",
            )
        return Loaded(dict(zip(keys, columns, strict=True)), warnings)

    def _value(self, text: str, place: int, line: int) -> float:
        kind = self.layout.kinds[place]
        if kind == "number" and self.layout.decimal_mark != "," and "_" not in text:
            try:
                return float(text)
            except ValueError:
                pass
        if is_missing(text):
            return math.nan
        if (value := read_cell(text, kind, self.layout.decimal_mark)) is None:
            self._note(line, text)
            return math.nan
        return value

    def _note(self, line: int, text: str) -> None:
        self.unread += 1
        self.first_unread = self.first_unread or f"{text[:40]!r} on line {line}"


def _is_remark(opening: str) -> bool:
    """A comment, a code fence or a row of totals: none of them stands for a sample."""
    return opening.startswith(("# ", "```", "//")) or fold(opening) in _SUMMARY_ROWS


def _single_spaced(samples: Floats) -> Floats:
    """Where a blank line follows nearly every sample, it is spacing and no sample is missing."""
    missing = np.isnan(samples)
    if 2 * np.count_nonzero(missing) < samples.size - 1:
        return samples
    present = np.flatnonzero(~missing)
    steps = np.diff(present)
    spacing = int(np.median(steps)) if steps.size else 1
    if spacing == 1 or np.mean(steps == spacing) < 0.9:
        return samples
    places = np.cumsum([present[0] // spacing, *np.maximum(1, np.rint(steps / spacing))])
    packed = np.full(int(places[-1]) + 1, np.nan)
    packed[places.astype(np.intp)] = samples[present]
    return packed
