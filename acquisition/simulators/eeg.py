"""One EEG-like channel whose power rises under load and returns with a known time constant."""

from math import log

import numpy as np

from ...sessions.errors import InputError
from ...sessions.recording import Floats, Recording
from .arousal import Arousal
from .simulation import Phases, Simulation, TrueBeats, Truth, generator, phase_events, sample_times

# Long enough for several independent windows of a minute in each phase.
_PHASES: Phases = (("baseline", 300.0), ("load", 180.0), ("recovery", 420.0))
# Textbook sizes for a waking adult: an alpha rhythm over a 1/f background, in microvolts RMS.
_ALPHA_HZ, _ALPHA_WIDTH_HZ, _ALPHA_UV = 10.0, 1.0, 15.0
_BACKGROUND_UV, _BACKGROUND_KNEE_HZ = 10.0, 1.0
_POWER_RISE = 3.0  # a full response doubles the amplitude
_RETURNED = 0.05  # the share of the excess power that is left at `return_s`


def eeg(
    *,
    seed: int = 0,
    tau_s: float = 30.0,
    response: float = 1.0,
    phases: Phases = _PHASES,
    rate_hz: float = 250.0,
) -> Simulation:
    """An alpha rhythm in noise. It has no beats, and is no model of a real brain under stress."""
    if not (tau_s > 0 and response >= 0 and rate_hz >= 4 * _ALPHA_HZ):
        raise InputError(
            f"The eeg model needs tau_s above 0, a response of 0 or more and at least "
            f"{4 * _ALPHA_HZ:g} Hz; got {tau_s:g}, {response:g} and {rate_hz:g}."
        )
    events = phase_events(phases)
    time_s = sample_times(events[-1].end_s, rate_hz)
    random = generator(seed)
    frequency_hz = np.fft.rfftfreq(time_s.size, 1 / rate_hz)
    alpha = np.exp(-0.5 * ((frequency_hz - _ALPHA_HZ) / _ALPHA_WIDTH_HZ) ** 2)
    background = 1 / (frequency_hz + _BACKGROUND_KNEE_HZ)
    power = _ALPHA_UV**2 * alpha / alpha.mean() + _BACKGROUND_UV**2 * background / background.mean()
    white = np.fft.rfft(random.standard_normal(time_s.size))
    wave: Floats = np.fft.irfft(white * np.sqrt(power), time_s.size)

    arousal = Arousal(tau_s)
    for event in events:
        arousal = arousal.entering(event.role, event.onset_s)
        inside = slice(*np.searchsorted(time_s, [event.onset_s, event.end_s]))
        wave[inside] *= np.sqrt(1 + _POWER_RISE * response * arousal.at(time_s[inside]))

    none = np.empty(0)
    truth = Truth(
        "eeg",
        seed,
        TrueBeats(none, none, none, none, none.astype(bool)),
        tau_s if response else None,
        parameters={"power_ratio": 1 + _POWER_RISE * response, "return_s": -tau_s * log(_RETURNED)},
    )
    return Simulation(Recording(time_s, wave, float(rate_hz), events), truth)
