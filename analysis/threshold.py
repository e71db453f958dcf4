"""Neyman-Pearson thresholds: the bounds that rest passes with a chosen probability."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import ndtri, stdtrit

from ..sessions.plan import Direction
from ..sessions.recording import Floats


@dataclass(frozen=True)
class Rest:
    """An indicator at baseline, on the scale on which it is judged.

    `independent` is the number of independent windows that the overlapping ones are worth, and
    `drift` the standard deviation by which rest itself moves over the next minutes.
    """

    mean: float
    variance: float
    independent: float
    drift: float = 0.0


def neyman_pearson_threshold(mean: float, variance: float, false_alarm: float) -> float:
    """The sources' threshold, q = m + sqrt(D) Φ⁻¹(1 - p)."""
    return mean + sqrt(variance) * float(ndtri(1 - false_alarm))


def describe_rest(scores: Floats, windows_overlap: float, drift: float) -> Rest:
    """Summarise the baseline's windows, of which `windows_overlap` share each sample."""
    centred = scores - scores.mean()
    variance = float(centred @ centred) / scores.size
    memory = windows_overlap
    lag = round(windows_overlap)
    if variance > 0 and scores.size > 2 * lag:
        # What a window still shares with the first that does not overlap it is the body's memory.
        carried = float(np.clip(centred[lag:] @ centred[:-lag] / (variance * scores.size), 0, 0.5))
        memory *= (1 + carried) / (1 - carried)
    return Rest(float(scores.mean()), variance, max(2.0, 1 + scores.size / memory), drift)


def plain_margin(rest: Rest, false_alarm: float, direction: Direction) -> float:
    """How far from the mean the sources' threshold lies."""
    return neyman_pearson_threshold(0.0, rest.variance, _one_side(false_alarm, direction))


def prediction_margin(rest: Rest, false_alarm: float, direction: Direction) -> float:
    """How far from the mean a later window of rest lies with probability `false_alarm`.

    The plain margin takes the baseline's mean and variance as exact and lasting. This one allows
    for their error, by Student's t on the independent windows, and for drift.
    """
    count = rest.independent
    scatter = rest.variance * (count + 1) / (count - 1)
    p = _one_side(false_alarm, direction)
    return sqrt(
        scatter * float(stdtrit(count - 1 + _PRIOR_FREEDOM, 1 - p)) ** 2
        + (rest.drift * float(ndtri(1 - p))) ** 2
    )


_PRIOR_FREEDOM = 10


def margin_error(rest: Rest, false_alarm: float, direction: Direction) -> float:
    """The standard error of a threshold, from those of the baseline's mean and variance."""
    z = float(ndtri(1 - _one_side(false_alarm, direction)))
    return sqrt(rest.variance * (1 + z**2 / 2) / rest.independent)


def _one_side(false_alarm: float, direction: Direction) -> float:
    return false_alarm / 2 if direction == "either" else false_alarm
