"""A resting pulse with a normal rhythm, and four disorders of it."""

from collections.abc import Mapping

import numpy as np

from ...sessions.errors import InputError
from ...sessions.recording import Floats, Mask, Recording
from .simulation import Simulation, Truth, generator, phase_events, sample_times
from .waves import CENTRE, DIRECT, HEIGHT, REFLECTED, WIDTH, BeatTrain

_DURATION_S, _RATE_HZ = 120.0, 250.0

# From Khvostivska's two-wave model, and Kirash's disorders of it.
_PERIOD_S = 0.8
_WAVES = np.array([(1.0, 0.25, 0.05), (0.35, 0.4, 0.07)])
_ARRHYTHMIA_SPREAD, _ARRHYTHMIA_DELAY_SPREAD = 0.10, 0.15
_TACHYCARDIA_PERIOD_S, _TACHYCARDIA_DELAY_S, _TACHYCARDIA_WIDTH = (0.45, 0.6), 0.08, 0.8
_FIBRILLATION_PERIOD_S, _FIBRILLATION_SPREAD = (0.4, 1.2), (0.10, 0.30)

# The sources give no figures for these, so they are ours.
_BEAT_SPREAD = (0.03, 0.005, 0.03)  # of each wave's height, centre and width, as fractions
_NOISE = 0.005
_SHORTEST_PERIOD_S = 0.25
_PREMATURE_EVERY = (6, 14)  # beats
_PREMATURE_TIMING, _PREMATURE_HEIGHT = (0.55, 0.7), (0.5, 0.7)  # as fractions of a normal beat's


def normal(
    *,
    seed: int = 0,
    duration_s: float = _DURATION_S,
    rate_hz: float = _RATE_HZ,
    period_s: float = _PERIOD_S,
    reflection_shift_s: float = 0.0,
) -> Simulation:
    """A strictly periodic pulse. A negative shift brings the reflection in, as stiffness does."""
    if not (_SHORTEST_PERIOD_S <= period_s <= 3 and abs(reflection_shift_s) <= 0.25):
        raise InputError(
            f"period_s must be from {_SHORTEST_PERIOD_S} to 3, and reflection_shift_s from "
            f"-0.25 to 0.25; got {period_s:g} and {reflection_shift_s:g}."
        )
    draft = _Draft(seed, duration_s, rate_hz)
    draft.period_s[:] = period_s
    draft.waves[:, REFLECTED, CENTRE] += reflection_shift_s
    parameters = {"period_s": period_s, "reflection_shift_s": reflection_shift_s}
    return draft.finish("normal", {"rhythm": "normal", **parameters})


def arrhythmia(
    *, seed: int = 0, duration_s: float = _DURATION_S, rate_hz: float = _RATE_HZ
) -> Simulation:
    """A pulse whose period, amplitude and reflection vary from beat to beat."""
    draft = _Draft(seed, duration_s, rate_hz)
    draft.period_s *= draft.factors(_ARRHYTHMIA_SPREAD)
    draft.scale_heights(draft.factors(_ARRHYTHMIA_SPREAD))
    delay_s = _WAVES[REFLECTED, CENTRE] - _WAVES[DIRECT, CENTRE]
    draft.delay_reflections(delay_s * draft.factors(_ARRHYTHMIA_DELAY_SPREAD))
    return draft.finish("arrhythmia", {"rhythm": "irregular"})


def tachycardia(
    *, seed: int = 0, duration_s: float = _DURATION_S, rate_hz: float = _RATE_HZ
) -> Simulation:
    """A fast pulse of narrow beats, each with a period of its own between 0.45 and 0.6 s."""
    draft = _Draft(seed, duration_s, rate_hz)
    draft.period_s = draft.uniform(_TACHYCARDIA_PERIOD_S)
    draft.delay_reflections(_TACHYCARDIA_DELAY_S)
    draft.waves[:, :, WIDTH] *= _TACHYCARDIA_WIDTH
    return draft.finish("tachycardia", {"rhythm": "fast"})


def fibrillation(
    *, seed: int = 0, duration_s: float = _DURATION_S, rate_hz: float = _RATE_HZ
) -> Simulation:
    """A pulse with no order in its periods, although their mean is normal."""
    draft = _Draft(seed, duration_s, rate_hz)
    draft.period_s = draft.uniform(_FIBRILLATION_PERIOD_S)
    spread = draft.random.uniform(*_FIBRILLATION_SPREAD)
    draft.scale_heights(draft.factors(spread))
    return draft.finish("fibrillation", {"rhythm": "irregular", "amplitude_spread": spread})


def premature(
    *, seed: int = 0, duration_s: float = _DURATION_S, rate_hz: float = _RATE_HZ
) -> Simulation:
    """A normal pulse with early, smaller beats, each followed by a pause that makes up the time."""
    draft = _Draft(seed, duration_s, rate_hz)
    early = np.cumsum(draft.random.integers(*_PREMATURE_EVERY, draft.count, endpoint=True))
    early = early[early < draft.count]
    advance_s = _PERIOD_S * (1 - draft.uniform(_PREMATURE_TIMING)[early])
    draft.period_s[early - 1] -= advance_s
    draft.period_s[early] += advance_s
    draft.premature[early] = True
    draft.scale_heights(np.where(draft.premature, draft.uniform(_PREMATURE_HEIGHT), 1.0))
    return draft.finish("premature", {"rhythm": "irregular"})


class _Draft:
    """More than enough normal beats, for a model to alter before they become a recording."""

    def __init__(self, seed: int, duration_s: float, rate_hz: float) -> None:
        self._seed, self._duration_s, self._rate_hz = seed, duration_s, float(rate_hz)
        self._time_s = sample_times(duration_s, rate_hz)
        self.random = generator(seed)
        self.count = int(duration_s / _SHORTEST_PERIOD_S) + 1
        self.period_s: Floats = np.full(self.count, _PERIOD_S)
        self.waves = _WAVES * self.random.normal(1, _BEAT_SPREAD, (self.count, *_WAVES.shape))
        self.premature: Mask = np.zeros(self.count, dtype=bool)

    def factors(self, spread: float) -> Floats:
        """A factor for each beat, with mean 1 and standard deviation `spread`; never negative."""
        return self.random.gamma(spread**-2, spread**2, self.count)

    def uniform(self, bounds: tuple[float, float]) -> Floats:
        return self.random.uniform(*bounds, self.count)

    def scale_heights(self, factors: Floats) -> None:
        self.waves[:, :, HEIGHT] *= factors[:, None]

    def delay_reflections(self, delay_s: Floats | float) -> None:
        self.waves[:, REFLECTED, CENTRE] = self.waves[:, DIRECT, CENTRE] + delay_s

    def finish(self, model: str, parameters: Mapping[str, float | str]) -> Simulation:
        beats = BeatTrain(np.cumsum(self.period_s) - self.period_s, self.period_s, self.waves)
        ppg = beats.at(self._time_s) + self.random.normal(0, _NOISE, self._time_s.size)
        events = phase_events([("baseline", self._duration_s)])
        true_beats = beats.truth(self._duration_s, self.premature)
        truth = Truth(model, self._seed, true_beats, parameters=parameters)
        return Simulation(Recording(self._time_s, ppg, self._rate_hz, events), truth)
