"""What a format finds in a file, before the wave and its times are chosen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ..recording import Floats
from .events import EventsFile

HEAD_SAMPLES = 30_000  # 3 s at the highest rate


@dataclass(frozen=True, eq=False)
class Column:
    """A column or channel of numbers. `head` is its start; `size` may be an estimate."""

    name: str
    head: Floats
    size: int
    is_clock: bool = False  # dates or times of day, already in seconds
    rate_hz: float | None = None  # where the channels of one file differ
    group: str = ""  # its sheet or structure: a wave is timed only from within its own


@dataclass(frozen=True)
class Loaded:
    """Whole columns by their place in `Contents.columns`. NaN is a missing value."""

    values: Mapping[int, Floats]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Contents:
    """A file's columns, which are loaded only when chosen, and what its header says."""

    columns: tuple[Column, ...]
    load: Callable[[Sequence[int]], Loaded]
    rate_hz: float | None = None
    started_at: datetime | None = None
    events: EventsFile = field(default_factory=EventsFile)
    events_file: Path | None = None  # one that belongs to the file
    start_s: float = 0.0  # the time of the first sample, on the clock of `events_file`
    # stresslab wrote the file: `time_s` is kept as it is, and `flagged` marks bad samples.
    is_ours: bool = False
