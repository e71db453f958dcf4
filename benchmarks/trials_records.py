"""The recordings that the trials run on, and the ways in which the trials alter them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline

from stresslab.sessions.formats.reader import read_recording
from stresslab.sessions.recording import Event, Floats, Recording

BIDMC_RATE_HZ = 125.0
LOAD_START_S, LOAD_END_S, END_S = 180.0, 300.0, 480.0
MARKERS = (
    Event(0.0, LOAD_START_S, "phase", "baseline", "baseline"),
    Event(LOAD_START_S, LOAD_END_S - LOAD_START_S, "phase", "load", "load"),
    Event(LOAD_END_S, END_S - LOAD_END_S, "phase", "recovery", "recovery"),
)


@dataclass(frozen=True)
class Records:
    """Recordings by name. `rest` holds the hospital records too."""

    ecg_beats_s: dict[str, Floats]
    rest: dict[str, Recording]
    stress: dict[str, Recording]


def read_records(data: Path) -> Records:
    ecg, rest, stress = {}, {}, {}
    for path in sorted(data.glob("bidmc/*_ppg.csv")):
        name = f"bidmc {path.name.split('_')[0]}"
        rest[name] = read_recording(path, rate_hz=BIDMC_RATE_HZ)
        ecg[name] = np.loadtxt(path.with_name(path.name.replace("ppg", "ecg_beats")), skiprows=1)
    for path in sorted(data.glob("bids-rest/**/*_physio.tsv.gz")):
        rest[path.name.split("_")[0]] = read_recording(path)
    for path in sorted(data.glob("induced-stress/*/BVP.csv")):
        stress[path.parent.name] = read_recording(path, events=path.with_name("events.csv"))
    if not (ecg and stress):
        raise SystemExit(f"{data} needs the folders bidmc, bids-rest and induced-stress.")
    return Records(ecg, rest, stress)


def marked(recording: Recording) -> Recording:
    """The first eight minutes, marked as if they were an experiment."""
    kept = recording.ppg[recording.time_s < END_S]
    return Recording.from_samples(kept, recording.rate_hz, MARKERS)


def unmarked(recording: Recording) -> Recording:
    return replace(recording, events=())


def with_response(recording: Recording, tau_s: float) -> Recording:
    """Play a rest record up to 20% faster and 35% smaller, with a return of known time constant."""
    time_s = np.arange(round(END_S * recording.rate_hz)) / recording.rate_hz
    rising = 1 - np.exp(-np.maximum(time_s - LOAD_START_S, 0) / 8)
    response = np.where(time_s < LOAD_END_S, rising, np.exp(-np.abs(time_s - LOAD_END_S) / tau_s))
    source_s = np.cumsum(1 + 0.2 * response) / recording.rate_hz - 1 / recording.rate_hz
    there = source_s <= recording.time_s[-1]
    wave = CubicSpline(recording.time_s, recording.ppg - recording.ppg.mean())(source_s[there])
    ppg = recording.ppg.mean() + wave * (1 - 0.35 * response[there])
    return Recording.from_samples(ppg, recording.rate_hz, MARKERS)


def other_sensors(recording: Recording) -> dict[str, Recording]:
    """The same pulse as other devices would give it."""
    ppg, events = recording.ppg, recording.events
    versions = {
        "scaled": replace(recording, ppg=ppg * 1000),
        "offset": replace(recording, ppg=ppg + 100_000),
        "inverted": replace(recording, ppg=-ppg),
    }
    for rate_hz in (25, 64, 500, 1000):
        ratio = Fraction(rate_hz / recording.rate_hz).limit_denominator(1000)
        samples = signal.resample_poly(ppg - ppg.mean(), ratio.numerator, ratio.denominator)
        versions[f"{rate_hz} Hz"] = Recording.from_samples(samples + ppg.mean(), rate_hz, events)
    return versions
