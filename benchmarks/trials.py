"""The validation trials: `uv run python -m benchmarks.trials DATA`. See docs/validation.md."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from stresslab.analysis import Analysis, Settings, Verdict, analyse

from .trials_beats import DETECTORS, f1_score
from .trials_records import (
    LOAD_END_S,
    LOAD_START_S,
    Records,
    marked,
    other_sensors,
    read_records,
    unmarked,
    with_response,
)

TAUS_S = (15.0, 45.0)
RESPONDED = ("recovered", "not_recovered")

Row = tuple[str, str, str]  # what is measured, the figure, its target


def real_stress(records: Records, settings: Settings) -> Iterator[Row]:
    outcomes = [o for each in records.stress.values() for o in analyse(each, settings).episodes]
    verdicts = [outcome.verdict for outcome in outcomes]
    areas = [v.area_under_curve for v in verdicts if v.area_under_curve is not None]
    yield "Real stress: not `unusable`", _share(v.status != "unusable" for v in verdicts), "≥ 85%"
    yield "Real stress: a response", _share(v.status in RESPONDED for v in verdicts), "≥ 60%"
    yield "Real stress: median area under the curve", f"{np.median(areas):.2f}", "≥ 0.90"


def sham(records: Records, settings: Settings) -> Iterator[Row]:
    analyses = [analyse(marked(each), settings) for each in records.rest.values()]
    statuses = [analysis.episodes[0].verdict.status for analysis in analyses]
    later = [a.stressed[a.indicators.usable & (a.indicators.time_s > 185)] for a in analyses]
    yield "Sham: a response", _share(status in RESPONDED for status in statuses), "≤ 5%"
    yield "Sham: windows `stressed` at p = 0.01", f"{np.concatenate(later).mean():.1%}", "≤ 2%"
    yield "Sham: `unusable`", _share(status == "unusable" for status in statuses), "≤ 10%"


def known_response(records: Records, settings: Settings) -> Iterator[Row]:
    pairs = [
        [analyse(with_response(each, tau_s), settings).episodes[0].verdict for tau_s in TAUS_S]
        for each in records.rest.values()
    ]
    errors = [
        np.inf if verdict.tau_s is None else abs(verdict.tau_s / tau_s - 1)
        for pair in pairs
        for verdict, tau_s in zip(pair, TAUS_S, strict=True)
    ]
    ordered = (_is_longer(slow, quick) for quick, slow in pairs)
    recovered = (verdict.status == "recovered" for pair in pairs for verdict in pair)
    yield "Known response: `recovered`", _share(recovered), "≥ 90%"
    yield "Known response: median error of `tau_s`", _or_missed(np.median(errors), ".0%"), "≤ 20%"
    yield "Known response: longer Δt at the longer τ", _share(ordered), "≥ 95%"


def phases(records: Records, settings: Settings) -> Iterator[Row]:
    starts_s, ends_s = [], []
    for each in records.rest.values():
        for tau_s in TAUS_S:
            loads = _loads(analyse(unmarked(with_response(each, tau_s)), settings))
            start_s, end_s = max(
                loads, key=lambda load: load[1] - load[0], default=(np.inf, np.inf)
            )
            starts_s.append(abs(start_s - LOAD_START_S))
            ends_s.append(abs(end_s - LOAD_END_S))
    false = (bool(_loads(analyse(each, settings))) for each in records.rest.values())
    yield "Phases: median error of the start, s", _or_missed(np.median(starts_s), ".1f"), "≤ 8"
    yield "Phases: median error of the end, s", _or_missed(np.median(ends_s), ".1f"), "≤ 8"
    yield "Phases: rest with a detected load", _share(false), "≤ 10%"


def other_sensor(records: Records, settings: Settings) -> Iterator[Row]:
    same_status, same_time = [], []
    for each in records.rest.values():
        original = with_response(each, 30.0)
        versions = [original, *other_sensors(original).values()]
        verdicts = [analyse(version, settings).episodes[0].verdict for version in versions]
        times_s = [verdict.delta_t_s or 0.0 for verdict in verdicts]
        same_status.append(len({verdict.status for verdict in verdicts}) == 1)
        same_time.append(same_status[-1] and max(abs(t - times_s[0]) for t in times_s) <= 3)
    yield "Other sensor: the same status in all 7", _share(same_status), "100%"
    yield "Other sensor: Δt within 3 s in all 7", _share(same_time), "≥ 90%"


TRIALS = (real_stress, sham, known_response, phases, other_sensor)
METHODS = {
    "Default": Settings(),
    # The published step of 0.02 s draws a smoother curve, at fifty times the cost.
    "Published": Settings(preset="published", step_s=1.0),
    "Composite, `either`": Settings(directions={"composite": "either"}),
    **{
        f"`{name}`": Settings(indicator=name)
        for name in ("heart_rate_bpm", "amplitude", "synphase", "transformant")
    },
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with bidmc, bids-rest and induced-stress")
    parser.add_argument("--all", action="store_true", help="also try each indicator as the primary")
    options = parser.parse_args()
    records = read_records(options.data)
    methods = dict(list(METHODS.items())[: None if options.all else 2])

    print("| Beats | Mean F1 | Worst record |\n|---|---|---|")
    for name, detect in DETECTORS.items():
        scores = [f1_score(detect(records.rest[k]), ecg) for k, ecg in records.ecg_beats_s.items()]
        print(f"| {name} | {np.mean(scores):.4f} | {min(scores):.3f} |", flush=True)

    print(f"\n| Trial | Target | {' | '.join(methods)} |\n{'|---' * (len(methods) + 2)}|")
    for trial in TRIALS:
        for rows in zip(*(trial(records, each) for each in methods.values()), strict=True):
            figures = " | ".join(row[1] for row in rows)
            print(f"| {rows[0][0]} | {rows[0][2]} | {figures} |", flush=True)


def _is_longer(slow: Verdict, quick: Verdict) -> bool:
    """A recovery that was not seen counts as longer if it was observed for longer."""
    at_least_s = slow.observed_s if slow.status == "not_recovered" else slow.delta_t_s
    return quick.delta_t_s is not None and at_least_s is not None and at_least_s > quick.delta_t_s


def _loads(analysis: Analysis) -> list[tuple[float, float]]:
    return [(p.start_s, p.end_s) for p in analysis.detected_phases if p.phase == "load"]


def _share(outcomes: Iterable[bool]) -> str:
    counted = list(outcomes)
    return f"{np.mean(counted):.0%} ({sum(counted)}/{len(counted)})"


def _or_missed(figure: float | np.floating, form: str) -> str:
    return format(figure, form) if np.isfinite(figure) else "most missed"


if __name__ == "__main__":
    main()
