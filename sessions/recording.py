"""A pulse wave with its events: what every reader gives and the analysis takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .limits import check_duration, check_rate

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

Role = Literal["baseline", "load", "recovery", "other"]
EventKind = Literal["phase", "slide", "response", "rating", "note", "pause", "gap"]
Detail = str | float | int | bool


@dataclass(frozen=True)
class Event:
    """Something that happened, in seconds on the recording's clock.

    `role` is the role of the phase that the event is, or falls in. Each key of `details` is one
    more column of `events.parquet`.
    """

    onset_s: float
    duration_s: float
    kind: EventKind
    name: str = ""
    role: Role | None = None
    details: Mapping[str, Detail] = field(default_factory=dict)

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s


@dataclass(frozen=True)
class Stretch:
    """A span of a recording that is set apart, and why."""

    start_s: float
    end_s: float
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Recording:
    """One channel as the sensor sent it.

    `time_s` never falls. A gap is a jump in `time_s`, or NaN in `ppg`. `flagged` marks the samples
    that the device itself called bad (finger out, artefact), `excluded` holds the stretches that an
    analyst set aside, and `warnings` what the reader noticed.
    """

    time_s: Floats
    ppg: Floats
    rate_hz: float
    events: tuple[Event, ...] = ()
    flagged: Mask | None = None
    excluded: tuple[Stretch, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_rate(self.rate_hz)
        if self.ppg.ndim != 1 or self.time_s.shape != self.ppg.shape:
            raise InputError(
                "A recording needs one row of samples and one time for each; got samples of shape "
                f"{self.ppg.shape} and times of shape {self.time_s.shape}."
            )
        if not np.isfinite(self.time_s).all() or (self.time_s[1:] < self.time_s[:-1]).any():
            raise InputError("A recording's times must be numbers that never fall.")
        check_duration(self.duration_s - 1 / self.rate_hz)

    @classmethod
    def from_samples(cls, ppg: ArrayLike, rate_hz: float, events: Iterable[Event] = ()) -> Self:
        """Make a recording of evenly spaced samples, the first at 0 s."""
        check_rate(rate_hz)
        samples = np.asarray(ppg, dtype=np.float64)
        return cls(np.arange(samples.size) / rate_hz, samples, float(rate_hz), tuple(events))

    @property
    def end_s(self) -> float:
        """The time at which the last sample ends."""
        return float(self.time_s[-1]) + 1 / self.rate_hz if self.time_s.size else 0.0

    @property
    def duration_s(self) -> float:
        return self.end_s - float(self.time_s[0]) if self.time_s.size else 0.0

    @property
    def phases(self) -> tuple[Event, ...]:
        """The phase events, in order of onset."""
        return tuple(sorted((e for e in self.events if e.kind == "phase"), key=lambda e: e.onset_s))
