"""What every simulator returns: a recording, and the truth behind it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from ...sessions.errors import InputError
from ...sessions.limits import check_duration, check_rate
from ...sessions.recording import Event, Floats, Mask, Recording, Role, Stretch

Phases = Sequence[tuple[Role, float]]  # each role with its duration in seconds


@dataclass(frozen=True, eq=False)
class TrueBeats:
    """A row for each beat. `peak_s` is the direct wave's centre; `period_s` runs to the next."""

    onset_s: Floats
    peak_s: Floats
    period_s: Floats
    amplitude: Floats
    premature: Mask


@dataclass(frozen=True, eq=False)
class Truth:
    """What went into a simulation. `tau_s` is None where nothing responds to a load."""

    model: str
    seed: int
    beats: TrueBeats
    tau_s: float | None = None
    movement: tuple[Stretch, ...] = ()
    parameters: Mapping[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated recording with its phase events, and its truth."""

    recording: Recording
    truth: Truth


def generator(seed: int) -> np.random.Generator:
    """The source of every random number in a simulation."""
    if seed < 0:
        raise InputError(f"A seed must be 0 or more, not {seed}.")
    return np.random.default_rng(seed)


def sample_times(duration_s: float, rate_hz: float) -> Floats:
    """Even times from 0, for a recording that is within the limits."""
    check_rate(rate_hz)
    check_duration(duration_s)
    if not duration_s > 0:
        raise InputError(f"A simulation needs a duration above 0 s, not {duration_s:g}.")
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def phase_events(phases: Phases) -> tuple[Event, ...]:
    """Lay phases end to end from 0 s, each named after its role."""
    if not phases:
        raise InputError("A simulation needs at least one phase.")
    events: list[Event] = []
    for role, duration_s in phases:
        if role not in get_args(Role) or not duration_s > 0:
            raise InputError(
                f"The phase ({role!r}, {duration_s:g}) needs a duration above 0 s and one of the "
                f"roles {', '.join(get_args(Role))}."
            )
        onset_s = events[-1].end_s if events else 0.0
        events.append(Event(onset_s, float(duration_s), "phase", role, role))
    return tuple(events)
