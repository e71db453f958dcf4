"""The indicators of each sliding window, and whether the window can be trusted."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ..sessions.recording import Floats, Mask, Stretch
from .correlation import component_components, mean_components, synphase_components
from .records import Beats, Indicators, Pulse
from .settings import Settings
from .spans import Indices, medians, row_medians, rows, sums, within

# composite = RATE_WEIGHT ln(heart rate) - ln(amplitude). A lower weight finds more responses at the
# wrist, and a higher one raises fewer false alarms at the finger, where amplitude drifts.
RATE_WEIGHT = 4.5

_LEAST_COVER = 0.35  # of a window, by trusted intervals
_FEWEST_INTERVALS = 3
_BURST_FACTOR = 5.0  # the window's swing over its beats' height
_METHODS = {"synphase": synphase_components, "component": component_components}
# Windows whose own periods agree to this fraction share one batch.
_PERIOD_GRAIN = 0.001


def slide_window(
    pulse: Pulse,
    beats: Beats,
    settings: Settings,
    baseline: Sequence[Stretch] = (),
    wanted: Collection[str] | None = None,
) -> Indicators:
    """Measure every window. `wanted` names the costly indicators to include; by default, all."""
    wanted = settings.indicators if wanted is None else wanted
    length = round(settings.window_s * pulse.rate_hz)
    step = max(1.0, settings.step_s * pulse.rate_hz)
    starts = np.rint(np.arange(0, pulse.wave.size - length + 0.5, step)).astype(np.intp)
    time_s = pulse.start_s + (starts + length / 2) / pulse.rate_hz
    whole = sums(pulse.valid, starts, starts + length) == length
    first = np.searchsorted(beats.time_s, time_s - settings.window_s / 2)
    last = np.searchsorted(beats.time_s, time_s + settings.window_s / 2)

    heart_rate_bpm = 60 / _mean_interval(rows(beats.interval_s, first, last))
    height = medians(np.where(beats.usable, beats.amplitude, np.nan), first, last)
    clipped = sums(beats.clipped, first, last) > 0.5 * (last - first)
    power = sums(pulse.wave**2, starts, starts + length) / length
    values = {
        "composite": RATE_WEIGHT * np.log(heart_rate_bpm) - np.log(height),
        "heart_rate_bpm": heart_rate_bpm,
        "amplitude": np.where(clipped, np.nan, height),
        "power": power,
        "first_harmonic": _first_harmonic(pulse, beats, first, last),
    }
    if "transformant" in wanted:
        from .methods.transformant import transformant_by_beat

        values["transformant"] = medians(transformant_by_beat(pulse, beats, baseline), first, last)

    usable = whole
    if settings.preset == "default":
        usable = whole & _trusted(pulse, beats, first, last, starts, length, height)
    elif settings.preset == "published":
        usable = whole & beats.usable.any()

    period_s = _period(beats, settings, baseline)
    for name in _METHODS.keys() & wanted:
        values[name] = np.full(starts.size, np.nan)
    for each_s, chosen in _by_period(pulse, starts, length, usable, period_s, settings):
        for name in _METHODS.keys() & wanted:
            values[name][chosen] = mean_components(
                _METHODS[name], pulse.wave, starts[chosen], length, each_s * pulse.rate_hz
            )
    values = {name: np.where(usable, column, np.nan) for name, column in values.items()}
    return Indicators(
        time_s, usable, whole, values, settings.window_s, step / pulse.rate_hz, period_s
    )


def _mean_interval(intervals: Floats) -> Floats:
    """The mean, which follows breathing less than a median, without the odd beat out."""
    middle = row_medians(intervals)
    kept = np.abs(intervals / middle[:, None] - 1) < 0.3
    total = np.where(kept, intervals, 0).sum(axis=1)
    return np.where(kept.any(axis=1), total / np.maximum(kept.sum(axis=1), 1), middle)


def _trusted(
    pulse: Pulse,
    beats: Beats,
    first: Indices,
    last: Indices,
    starts: Indices,
    length: int,
    height: Floats,
) -> Mask:
    counted = np.isfinite(beats.interval_s)
    covered_s = sums(np.where(counted, beats.interval_s, 0), first, last)
    enough = covered_s >= _LEAST_COVER * length / pulse.rate_hz
    enough &= sums(counted, first, last) >= _FEWEST_INTERVALS
    return enough & (_swing(pulse.wave, starts, length) < _BURST_FACTOR * height)


def _swing(wave: Floats, starts: Indices, length: int) -> Floats:
    centres = starts + length // 2
    return maximum_filter1d(wave, length)[centres] - minimum_filter1d(wave, length)[centres]


def _first_harmonic(pulse: Pulse, beats: Beats, first: Indices, last: Indices) -> Floats:
    """R = sqrt(A² + B²), the size of the wave's fundamental in each period, as a window's median."""
    points = 24
    turns = np.arange(points) / points
    period_s = np.nan_to_num(beats.interval_s)[:, None]
    folded = np.interp(beats.rise_s[:, None] - period_s * turns, pulse.time_s, pulse.wave)
    size = np.abs(folded @ np.exp(-2j * np.pi * turns)) * 2 / points
    return medians(np.where(np.isfinite(beats.interval_s), size, np.nan), first, last)


def _period(beats: Beats, settings: Settings, baseline: Sequence[Stretch]) -> float | None:
    """T: as set, or the median period at baseline, or failing that over the whole record."""
    if not isinstance(settings.period_s, str):
        return settings.period_s
    known = np.isfinite(beats.interval_s)
    for chosen in (known & within(beats.time_s, baseline), known):
        if chosen.any():
            return float(np.median(beats.interval_s[chosen]))
    return None


def _by_period(
    pulse: Pulse,
    starts: Indices,
    length: int,
    usable: Mask,
    period_s: float | None,
    settings: Settings,
) -> list[tuple[float, Indices]]:
    """Group the usable windows by the period at which they are folded."""
    chosen = np.flatnonzero(usable)
    longest_s = settings.window_s / 2
    if period_s is None or not chosen.size:
        return []
    if settings.period_s != "window":
        return [(min(period_s, longest_s), chosen)]
    from .methods.period import least_variation_periods

    windows = np.lib.stride_tricks.sliding_window_view(pulse.wave, length)
    own_s = np.concatenate(
        [
            least_variation_periods(windows[starts[part]], pulse.rate_hz)
            for part in np.array_split(chosen, 1 + chosen.size // 2000)
        ]
    )
    grain = np.rint(np.log(own_s) / _PERIOD_GRAIN)
    return [
        (min(float(np.exp(each * _PERIOD_GRAIN)), longest_s), chosen[grain == each])
        for each in np.unique(grain[np.isfinite(grain)])
    ]
