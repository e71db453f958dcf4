"""The stress simulation of Lianhifeld's thesis, on which the published indicator was tested."""

from math import exp, pi, sin

import numpy as np

from ...sessions.recording import Recording
from .simulation import Simulation, Truth, generator, phase_events, sample_times
from .waves import HEIGHT, BeatTrain

# Every figure below is the thesis's own.
_RATE_HZ = 500.0
_LOAD_S, _RECOVERY_S, _REST_S, _END_S = 30.0, 60.0, 130.0, 160.0
_RESTING_BPM, _LOADED_BPM = 60.0, 100.0
_SWAY_BPM, _SWAY_HZ = 0.1, 0.03
_PULSE_RISE_S, _PULSE_FALL_S = 8.0, 30.0
_LOADED_AMPLITUDE = 1.3
_AMPLITUDE_RISE_S, _AMPLITUDE_FALL_S = 6.0, 25.0
_WAVES = ((1.0, 0.18, 0.045), (0.35, 0.42, 0.06))
_NOISE = 0.005


def thesis(*, seed: int = 0) -> Simulation:
    """160 s at 500 Hz in which a load makes the pulse faster and, unlike a person's, larger."""
    onsets_s = [0.0]
    while onsets_s[-1] < _END_S:
        onsets_s.append(onsets_s[-1] + 60 / _heart_rate_bpm(onsets_s[-1]))
    waves = np.tile(_WAVES, (len(onsets_s) - 1, 1, 1))
    waves[:, :, HEIGHT] *= [[_amplitude(onset_s)] for onset_s in onsets_s[:-1]]
    beats = BeatTrain(np.array(onsets_s[:-1]), np.diff(onsets_s), waves)

    time_s = sample_times(_END_S, _RATE_HZ)
    ppg = beats.at(time_s) + generator(seed).normal(0, _NOISE, time_s.size)
    events = phase_events(
        [
            ("baseline", _LOAD_S),
            ("load", _RECOVERY_S - _LOAD_S),
            ("recovery", _REST_S - _RECOVERY_S),
            ("other", _END_S - _REST_S),
        ]
    )
    parameters = {"resting_bpm": _RESTING_BPM, "amplitude_tau_s": _AMPLITUDE_FALL_S}
    truth = Truth("thesis", seed, beats.truth(_END_S), _PULSE_FALL_S, parameters=parameters)
    return Simulation(Recording(time_s, ppg, _RATE_HZ, events), truth)


def _heart_rate_bpm(time_s: float) -> float:
    if not _LOAD_S <= time_s < _REST_S:
        return _RESTING_BPM + _SWAY_BPM * sin(2 * pi * _SWAY_HZ * time_s)
    level = _level(time_s, _PULSE_RISE_S, _PULSE_FALL_S)
    return _RESTING_BPM + (_LOADED_BPM - _RESTING_BPM) * level


def _amplitude(time_s: float) -> float:
    return 1 + (_LOADED_AMPLITUDE - 1) * _level(time_s, _AMPLITUDE_RISE_S, _AMPLITUDE_FALL_S)


def _level(time_s: float, rise_s: float, fall_s: float) -> float:
    """0 at rest. The fall starts from the full 1, which the rise only approaches."""
    if _LOAD_S <= time_s < _RECOVERY_S:
        return 1 - exp(-(time_s - _LOAD_S) / rise_s)
    if _RECOVERY_S <= time_s < _REST_S:
        return exp(-(time_s - _RECOVERY_S) / fall_s)
    return 0.0
