"""How the profile of correlation components moves: `uv run python -m benchmarks.components DATA`.

The reflected wave of the `normal` model is shifted, and its profile is compared with those of real
people. Without DATA, only the simulations are run.
"""

import argparse
from pathlib import Path

import numpy as np

from stresslab.acquisition.simulators.rhythms import normal
from stresslab.analysis import Settings, analyse
from stresslab.analysis.methods.components import fisher_f
from stresslab.sessions.recording import Floats, Recording

from .trials_records import read_records

SHIFTS_S = (0.0, -0.1, -0.05, 0.05, 0.1)
SEEDS = range(1, 11)
SHOWN = 5  # the later components hold little


def profile_of(recording: Recording) -> Floats:
    """The synphase profile over the square of the beats' height, which takes out the gain."""
    analysis = analyse(recording, Settings(methods=("components",)))
    profile = analysis.findings["components"].result_fields()["components"][0]["profile"]
    return profile / np.median(analysis.beats.amplitude[analysis.beats.usable]) ** 2


def print_row(name: str, profiles: list[Floats], reference: Floats) -> None:
    def spread(values: list[float | None]) -> str:
        low, middle, high = np.percentile(np.array(values, dtype=float), [0, 50, 100])
        return f"{middle:.2f} ({low:.2f} to {high:.2f})"

    profile = " ".join(f"{value:.0f}" for value in 1e6 * np.median(profiles, axis=0)[:SHOWN])
    f = spread([fisher_f(each, reference) for each in profiles])
    of_form = spread([fisher_f(p / p.mean(), reference / reference.mean()) for p in profiles])
    print(f"| {name} | {profile} | {f} | {of_form} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="a folder laid out as for the trials")
    data = parser.parse_args().data
    reference = profile_of(normal(seed=0, duration_s=1200).recording)
    print(
        f"| Signal | Profile, k = 0 to {SHOWN - 1}, millionths | F | F of form |\n|---|---|---|---|"
    )
    for shift_s in SHIFTS_S:
        made = [normal(seed=seed, duration_s=300, reflection_shift_s=shift_s) for seed in SEEDS]
        profiles = [profile_of(each.recording) for each in made]
        print_row(f"`normal`, shifted by {1000 * shift_s:.0f} ms", profiles, reference)
    if data:
        records = read_records(data)
        people = [each for name, each in records.rest.items() if name not in records.ecg_beats_s]
        print_row("Volunteers at rest", [profile_of(each) for each in people], reference)


if __name__ == "__main__":
    main()
