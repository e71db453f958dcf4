"""Rhythm zones and the wavelet period: `uv run python -m benchmarks.rhythm DATA`.

Without DATA, only the simulations are run.
"""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from stresslab.acquisition.simulators import rhythms
from stresslab.acquisition.simulators.simulation import Simulation
from stresslab.analysis.methods.rhythm import Zone, find_rhythm
from stresslab.analysis.methods.wavelet import WINDOW_S
from stresslab.sessions.recording import Floats, Recording

from .period_truth import TRANSIT_S, is_close, true_periods
from .trials_records import read_records

MODELS = (
    rhythms.normal,
    rhythms.arrhythmia,
    rhythms.tachycardia,
    rhythms.fibrillation,
    rhythms.premature,
)
SEEDS = range(100, 130)
NOISES = (0.0, 0.1)  # added, in heights of a beat
NORMAL_S = 60.0


def time_in(zones: Sequence[Zone], start_s: float, end_s: float, kind: str | None = None) -> float:
    return sum(zone.overlap_s(start_s, end_s) for zone in zones if kind in (None, zone.kind))


def whole_beats(made: Simulation) -> Floats:
    return made.recording.ppg[made.recording.time_s < made.truth.beats.onset_s[-1]]


def score(model: Callable[..., Simulation], seed: int, noise: float) -> tuple[float, float]:
    """Put the model between two normal minutes, so that a zone's edges count too.

    Sensitivity is the share of its time in zones of its kind, and specificity the share of the
    normal time in no zone.
    """
    made = model(seed=seed)
    before, after = (rhythms.normal(seed=seed + k, duration_s=NORMAL_S) for k in (1000, 2000))
    parts = [whole_beats(each) for each in (before, made, after)]
    ppg = np.concatenate(parts)
    ppg += np.random.default_rng(seed).normal(0, noise, ppg.size)
    start_s, end_s, total_s = np.cumsum([part.size for part in parts]) / made.recording.rate_hz
    zones = find_rhythm(ppg, made.recording.rate_hz).zones
    kind = str(made.truth.parameters["rhythm"])
    if kind == "normal":
        return np.nan, 1 - time_in(zones, 0, total_s) / total_s
    false_s = time_in(zones, 0, start_s) + time_in(zones, end_s, total_s)
    normal_s = total_s - (end_s - start_s)
    return time_in(zones, start_s, end_s, kind) / (end_s - start_s), 1 - false_s / normal_s


def on_simulations() -> None:
    print("| Model | Added noise | Sensitivity | Specificity |\n|---|---|---|---|")
    for model in MODELS:
        for noise in NOISES:
            sensitivity, specificity = np.mean(
                [score(model, seed, noise) for seed in SEEDS], axis=0
            )
            shown = "" if np.isnan(sensitivity) else f"{sensitivity:.1%}"
            print(f"| `{model.__name__}` | {noise:g} | {shown} | {specificity:.1%} |", flush=True)


def against_the_ecg(recordings: dict[str, Recording], beats_s: dict[str, Floats]) -> None:
    tables = []
    for name, ecg_s in beats_s.items():
        table = find_rhythm(recordings[name].ppg, recordings[name].rate_hz).tables()["rhythm"]
        truth_s = true_periods(ecg_s + TRANSIT_S, table["time_s"], WINDOW_S)
        columns = (
            table["usable"],
            is_close(table["period_s"], truth_s),
            table["zone"] == "irregular",
        )
        tables.append(np.array(columns)[:, np.isfinite(truth_s)])
    usable, close, irregular = np.hstack(tables)
    print(f"| BIDMC: windows that are usable | {usable.mean():.1%} |")
    print(f"| Of those, within 5% of the ECG's period | {close[usable].mean():.1%} |")
    print(f"| The same, outside irregular zones | {close[usable & ~irregular].mean():.1%} |")
    print(f"| The same, inside irregular zones | {close[usable & irregular].mean():.1%} |")


def flagged(what: str, recordings: Sequence[Recording]) -> None:
    shares = [
        time_in(find_rhythm(each.ppg, each.rate_hz).zones, 0, each.end_s, "irregular") / each.end_s
        for each in recordings
    ]
    print(f"| {what}: time called irregular | {np.mean(shares):.1%}, at most {max(shares):.0%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="a folder laid out as for the trials")
    data = parser.parse_args().data
    on_simulations()
    if data:
        records = read_records(data)
        print("\n| Real records | Share |\n|---|---|")
        against_the_ecg(records.rest, records.ecg_beats_s)
        volunteers = [
            each for name, each in records.rest.items() if name not in records.ecg_beats_s
        ]
        flagged("Volunteers at rest", volunteers)
        flagged("Volunteers, wrist", list(records.stress.values()))


if __name__ == "__main__":
    main()
