"""t2: the first lasting return inside a threshold."""

from dataclasses import dataclass

import numpy as np

from ..sessions.recording import Floats, Mask
from .spans import Indices, sums


@dataclass(frozen=True, eq=False)
class Aftermath:
    """The usable windows from t1 on: their times from t1, and how far each is from rest.

    `stretch` numbers the unbroken stretch of recording that each window is in.
    """

    time_s: Floats
    excess: Floats
    stretch: Indices
    step_s: float


@dataclass(frozen=True)
class Crossing:
    """A return that was seen at `seen_s`, and cannot have come before `earliest_s`."""

    earliest_s: float
    seen_s: float


def find_return(after: Aftermath, margin: float, hold_s: float) -> Crossing | None:
    """The first window from which the excess stays within `margin` for `hold_s` of usable signal.

    The hold waits through movement, but starts again after a gap in the recording.
    """
    stressed: Mask = after.excess > margin
    held = round(hold_s / after.step_s) + 1
    starts = np.arange(max(0, stressed.size - held + 1))
    lasting = sums(stressed, starts, starts + held) == 0
    lasting &= after.stretch[starts] == after.stretch[starts + held - 1]
    if not lasting.any():
        return None
    first = int(lasting.argmax())
    earlier = np.flatnonzero(stressed[:first])
    if earlier.size:
        return Crossing(float(after.time_s[earlier[-1]]), float(after.time_s[first]))
    seen_s = float(after.time_s[first])
    return Crossing(0.0, 0.0 if seen_s < after.step_s else seen_s)
