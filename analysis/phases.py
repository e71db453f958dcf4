"""Baseline, load and recovery from the signal alone, as change points of an indicator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from ..sessions.recording import Event, Floats
from .decay import exponential_step
from .records import DetectedPhase
from .spans import medians
from .trace import Trace

# A load is a step between the medians of the minute before and the 40 s after.
_BEFORE_S = 60
_AFTER_S = 40
_LEAST_SEEN_S = 15  # on each side
# The step must pass both of these: anyone's wander at rest, and this person's scatter.
_STEP_WANDERS = 2.7
_STEP_SCATTERS = 3.0
_OVER_SHARE = 0.4  # of the step, below which the load is over
_RISE_TAUS_S = np.geomspace(2, 20, 6)
_FALL_TAUS_S = np.geomspace(3, 90, 9)


def detect_phases(trace: Trace) -> tuple[DetectedPhase, ...]:
    """Find each load as a step away from rest, and place its ends by fitting exponentials."""
    if trace.time_s.size * trace.step_s < 2 * _LEAST_SEEN_S:
        return ()
    window_s = trace.settings.window_s
    time_s, score = each_second(trace.time_s, trace.score, trace.step_s)
    if trace.name != "composite" and not trace.logarithmic:
        score = np.log(np.maximum(score, 1e-300))
    second, gap = np.arange(time_s.size), round(window_s)
    before = _median_of(score, second - _BEFORE_S, second)
    step = _median_of(score, second + gap, second + gap + _AFTER_S) - before
    scatter = 1.4826 * _median_of(np.abs(score - _around(score)), second - 3 * _BEFORE_S, second)
    size = trace.towards_stress(step)
    begins = size > np.fmax(_STEP_WANDERS * trace.wander, _STEP_SCATTERS * scatter)

    loads: list[tuple[float, float]] = []
    free, around = 0, _around(score)
    while (found := np.flatnonzero(begins[free:])).size:
        first = free + int(found[0])
        at = first + int(np.nanargmax(size[first : first + _AFTER_S + gap]))
        share = (around - before[at]) / step[at]
        past = at + gap + _AFTER_S // 2
        over = np.flatnonzero(share[past:] < _OVER_SHARE)
        stop = past + int(over[0]) if over.size else time_s.size
        reach = 3 * gap
        start = _corner(
            score,
            at - _BEFORE_S,
            at + reach + gap,
            max(free, at - reach),
            at + reach,
            _RISE_TAUS_S,
            window_s,
        )
        end = time_s.size - 1
        if over.size:
            steady = min(start + 2 * gap, stop - 1)
            end = _corner(
                score,
                max(steady - gap, stop - 200),
                stop + 80,
                max(steady, stop - 120),
                stop + gap,
                _FALL_TAUS_S,
                window_s,
            )
        loads.append(
            (float(time_s[start]), float(time_s[end]) + (0 if over.size else window_s / 2))
        )
        # Half way down a slow return, the rest of it would pass for a step the other way.
        free = max(stop, end) + (_BEFORE_S if trace.direction == "either" else gap)
    return _label(loads, float(time_s[0]) - window_s / 2, float(time_s[-1]) + window_s / 2)


def compare_with_markers(
    detected: Sequence[DetectedPhase], marked: Sequence[Event]
) -> tuple[DetectedPhase, ...]:
    """Say how far each detected phase lies from the marked one of its role that it overlaps most."""

    def compared(phase: DetectedPhase) -> DetectedPhase:
        overlapping = [
            each
            for each in marked
            if each.role == phase.phase
            and each.onset_s < phase.end_s
            and each.end_s > phase.start_s
        ]
        if not overlapping:
            return phase
        return replace(
            phase,
            start_error_s=phase.start_s - overlapping[0].onset_s,
            end_error_s=phase.end_s - overlapping[-1].end_s,
        )

    return tuple(compared(phase) for phase in detected)


def each_second(time_s: Floats, values: Floats, step_s: float) -> tuple[Floats, Floats]:
    """The usable windows' values at whole seconds from the first, with NaN where there is none."""
    grid_s = np.arange(time_s[0], time_s[-1] + 0.5)
    following = np.minimum(np.searchsorted(time_s, grid_s - 1e-6), time_s.size - 1)
    seen = time_s[following] - grid_s < step_s - 1e-6
    return grid_s, np.where(seen, np.interp(grid_s, time_s, values), np.nan)


def _median_of(values: Floats, starts: np.ndarray, stops: np.ndarray) -> Floats:
    starts, stops = np.clip(starts, 0, values.size), np.clip(stops, 0, values.size)
    seen = np.append(0, np.cumsum(np.isfinite(values)))
    return np.where(
        seen[stops] - seen[starts] >= _LEAST_SEEN_S, medians(values, starts, stops), np.nan
    )


def _around(score: Floats) -> Floats:
    """A running median of the seconds that were seen."""
    around, seen = np.full(score.size, np.nan), np.isfinite(score)
    around[seen] = ndimage.median_filter(score[seen], _AFTER_S + 1, mode="reflect")
    return around


def _corner(
    score: Floats,
    first: int,
    last: int,
    earliest: int,
    latest: int,
    taus_s: Floats,
    window_s: float,
) -> int:
    """The second, from `earliest` to `latest`, at which a level turns into an exponential."""
    second = np.arange(max(first, 0), min(last, score.size))
    second = second[np.isfinite(score[second])]
    corners = np.arange(max(earliest, 0), min(latest, score.size - 1) + 1)
    if second.size < 3:
        return int(corners[corners.size // 2])
    offsets = np.arange(second[0] - corners[-1], second[-1] - corners[0] + 1)
    steps = exponential_step(offsets.astype(float), taus_s[:, None], window_s)
    shapes = steps[:, second - corners[:, None] - offsets[0]]
    shapes -= shapes.mean(axis=2, keepdims=True)
    explained = (shapes @ score[second]) ** 2 / np.maximum((shapes**2).sum(axis=2), 1e-9)
    return int(corners[explained.max(axis=0).argmax()])


def _label(
    loads: Sequence[tuple[float, float]], start_s: float, end_s: float
) -> tuple[DetectedPhase, ...]:
    next_starts_s = [*(load[0] for load in loads), end_s]
    phases = [DetectedPhase("baseline", start_s, next_starts_s[0])]
    for (from_s, to_s), next_s in zip(loads, next_starts_s[1:], strict=True):
        phases += [DetectedPhase("load", from_s, to_s), DetectedPhase("recovery", to_s, next_s)]
    return tuple(phase for phase in phases if phase.end_s > phase.start_s)
