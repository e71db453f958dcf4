"""The analysis beside its peers: `uv run python -m benchmarks.speed`. See docs/speed.md."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
from scipy import signal

from stresslab.acquisition.simulators.catalogue import simulate
from stresslab.acquisition.simulators.participant import participant
from stresslab.analysis import Settings, analyse, clean, find_beats
from stresslab.sessions.recording import Floats, Recording

RATE_HZ = 500
HOUR = (("baseline", 600), ("load", 600), ("recovery", 2400))
STRESSLAB = (sys.executable, "-m", "stresslab.console")
NEUROKIT_SCRIPT = (
    "import sys, neurokit2, pandas; "
    f"neurokit2.ppg_process(pandas.read_csv(sys.argv[1])['ppg'], sampling_rate={RATE_HZ})"
)
BAND_PASS = signal.butter(2, (0.5, 8), "bandpass", fs=RATE_HZ, output="sos")

Row = tuple[str, str, str, str, str]  # the work, ours, the other's, their ratio, the target


def best_s(work: Callable[[], object], repeats: int = 3) -> float:
    """The least of a few runs, which is the one that other programs disturbed least."""
    times_s = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - began)
    return min(times_s)


def run_command(command: Sequence[str | Path], repeats: int = 3) -> tuple[float, float]:
    """The least seconds that a whole command takes, and its peak resident megabytes."""
    peaks = [0]

    def run() -> None:
        with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
            while child.poll() is None:
                with suppress(psutil.Error):
                    peaks.append(child.memory_info().rss)
                time.sleep(0.005)
            if child.wait():
                raise SystemExit(f"{command} failed")

    return best_s(run, repeats), max(peaks) / 1e6


def in_process(hour: Recording) -> Iterator[Row]:
    import heartpy
    import neurokit2

    ours_s = best_s(lambda: analyse(hour), 5)
    peer_s = best_s(lambda: neurokit2.ppg_process(hour.ppg, sampling_rate=RATE_HZ), 2)
    yield _faster("1 hour, in process", ours_s, "NeuroKit2 `ppg_process`", peer_s, "15")
    floor_s = best_s(lambda: signal.sosfiltfilt(BAND_PASS, hour.ppg), 5)
    yield (
        "The same",
        _s(ours_s),
        f"one filter pass, {_s(floor_s)}",
        f"{ours_s / floor_s:.1f} × the floor",
        "",
    )

    ours_s = best_s(lambda: find_beats(clean(hour)), 5)
    peer_s = best_s(
        lambda: neurokit2.ppg_findpeaks(neurokit2.ppg_clean(hour.ppg, RATE_HZ), RATE_HZ)
    )
    yield _faster("Beats and their quality", ours_s, "NeuroKit2, Elgendi", peer_s, "1")
    peer_s = best_s(lambda: heartpy.process(hour.ppg, RATE_HZ), 1)
    yield _faster("The same", ours_s, "HeartPy", peer_s, "1")


def whole_commands(hour: Recording, folder: Path) -> Iterator[Row]:
    ours_s, ours_mb = run_command(_analyse_command(hour, 1, folder))
    peer_s, peer_mb = run_command([sys.executable, "-c", NEUROKIT_SCRIPT, folder / "1.csv"], 2)
    yield _faster("1 hour from CSV, whole command", ours_s, "a NeuroKit2 script", peer_s, "4")
    yield (
        "Its memory",
        f"{ours_mb:.0f} MB",
        f"{peer_mb:.0f} MB",
        f"{ours_mb / peer_mb:.2f} of it",
        "≤ 0.5",
    )
    long_s, long_mb = run_command(_analyse_command(hour, 10, folder), 2)
    yield (
        "10 hours from CSV",
        _s(long_s),
        f"1 hour, {_s(ours_s)}",
        f"{long_s / ours_s:.1f} ×",
        "≤ 11",
    )
    yield (
        "Its memory",
        f"{long_mb:.0f} MB",
        f"{ours_mb:.0f} MB",
        f"{long_mb / ours_mb:.1f} ×",
        "≤ 11",
    )
    ten = Recording.from_samples(np.tile(hour.ppg, 10), RATE_HZ, hour.events)
    long_s, ours_s = best_s(lambda: analyse(ten)), best_s(lambda: analyse(hour))
    yield (
        "10 hours, in process",
        _s(long_s),
        f"1 hour, {_s(ours_s)}",
        f"{long_s / ours_s:.1f} ×",
        "≤ 11",
    )
    ours_s, _ = run_command([*STRESSLAB, "--help"], 5)
    peer_s, _ = run_command([sys.executable, "-c", "import pandas, scipy.signal"], 5)
    yield _faster("`stresslab --help`", ours_s, "importing pandas and scipy.signal", peer_s, "4")


def published_curve() -> Iterator[Row]:
    recording, settings = simulate("thesis").recording, Settings(preset="published")
    ours_s = best_s(lambda: analyse(recording, settings))
    indicators = analyse(recording, settings).indicators
    wave = signal.sosfiltfilt(BAND_PASS, recording.ppg)
    # Every twentieth window stands for the rest, which cost the same.
    starts = np.rint((indicators.time_s[::20] - 5) * RATE_HZ).astype(int)
    began = time.perf_counter()
    direct = np.array([_by_the_formulas(wave[start : start + 10 * RATE_HZ]) for start in starts])
    each_s = (time.perf_counter() - began) / starts.size
    peer = f"the formulas at {each_s * 1000:.1f} ms a window"
    yield _faster(
        "`--preset published`, 160 s", ours_s, peer, each_s * indicators.time_s.size, "50"
    )
    worst = np.abs(indicators.values["synphase"][::20] - direct).max() / direct.max()
    yield "Its largest difference", f"{worst:.1%} of the peak", "", "", "≤ 2%"


def _by_the_formulas(window: Floats) -> float:
    folded = window.reshape(-1, RATE_HZ)
    centred = (folded - folded.mean(axis=0)).ravel()
    span = centred.size - RATE_HZ
    covariance = [
        (centred[:span] * centred[lag : lag + span]).reshape(-1, RATE_HZ).mean(axis=0)
        for lag in range(RATE_HZ)
    ]
    return float(np.abs(np.fft.fft(covariance, axis=1)[:, :15] / RATE_HZ).mean())


def _analyse_command(hour: Recording, hours: int, folder: Path) -> list[str | Path]:
    path, events = folder / f"{hours}.csv", folder / "events.csv"
    pyarrow.csv.write_csv(pa.table({"ppg": np.tile(hour.ppg.round(3), hours)}), path)
    rows = (f"{each.onset_s},{each.duration_s},{each.role}\n" for each in hour.phases)
    events.write_text("onset,duration,phase\n" + "".join(rows), encoding="utf-8")
    return [*STRESSLAB, "analyse", path, "--rate", str(RATE_HZ), "--events", events, "--no-report"]


def _faster(work: str, ours_s: float, peer: str, peer_s: float, target: str) -> Row:
    return (
        work,
        _s(ours_s),
        f"{peer}, {_s(peer_s)}",
        f"{peer_s / ours_s:.1f} × faster",
        f"≥ {target}",
    )


def _s(seconds: float) -> str:
    return f"{seconds:.3g} s"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    warnings.simplefilter("ignore")  # the peers warn of their own dependencies
    hour = participant(phases=HOUR, rate_hz=RATE_HZ).recording
    print(
        f"{os.cpu_count()} cores\n\n| Work | stresslab | Beside | Ratio | Target |\n{'|---' * 5}|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for rows in (in_process(hour), published_curve(), whole_commands(hour, Path(folder))):
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
