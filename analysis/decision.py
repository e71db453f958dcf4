"""The verdict on an episode: was there a response, and when was it over?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..sessions.plan import Direction, Indicator
from ..sessions.recording import Floats, Mask, Stretch
from .crossing import Aftermath, find_return
from .decay import fit_time_constant
from .records import Episode, Indicators, Outcome, Threshold, Verdict
from .settings import Settings
from .spans import Indices, within
from .threshold import Rest, describe_rest, margin_error, plain_margin, prediction_margin

REPORTED_FALSE_ALARMS = (0.1, 0.01, 0.001)

# The drift of rest, in the logarithm of each indicator.
_DRIFT = {
    "composite": 0.1,
    "heart_rate_bpm": 0.02,
    "amplitude": 0.08,
    "synphase": 0.2,
    "component": 0.2,
    "transformant": 0.15,
}
_LEAST_BASELINE_S = 20.0  # of usable windows
_LEAST_LOAD_S = 10.0
_LONGEST_BLIND_S = 60.0
_INTERVAL_Z = 1.96


@dataclass(frozen=True, eq=False)
class Trace:
    """One indicator's usable windows, on the scale on which it is judged."""

    name: Indicator
    time_s: Floats
    score: Floats
    stretch: Indices
    logarithmic: bool
    window_s: float
    step_s: float
    settings: Settings

    @property
    def direction(self) -> Direction:
        return self.settings.directions[self.name]

    def inside(self, stretches: Sequence[Stretch]) -> Mask:
        """The windows that lie wholly in the stretches."""
        return within(self.time_s, stretches, margin_s=self.window_s / 2)

    def rest(self, baseline: Sequence[Stretch]) -> Rest | None:
        scores = self.score[self.inside(baseline)]
        least_s = 0 if self.settings.preset == "published" else _LEAST_BASELINE_S
        if scores.size < max(2, least_s / self.step_s):
            return None
        return describe_rest(scores, self.window_s / self.step_s, _DRIFT[self.name])

    def margin(self, rest: Rest, false_alarm: float) -> float:
        rule = plain_margin if self.settings.preset == "published" else prediction_margin
        return rule(rest, false_alarm, self.direction)

    def excess(self, rest: Rest) -> Floats:
        """How far each window is from rest, towards stress."""
        shift = self.score - rest.mean
        return {"rise": shift, "fall": -shift, "either": np.abs(shift)}[self.direction]

    def threshold(self, rest: Rest, false_alarm: float) -> Threshold:
        margin = self.margin(rest, false_alarm)
        levels = rest.mean + np.array([0, -margin, margin])
        middle, low, high = (np.exp(levels) if self.logarithmic else levels).tolist()
        return Threshold(
            self.direction,
            middle,
            None if self.direction == "rise" else low,
            None if self.direction == "fall" else high,
        )


def trace_of(indicators: Indicators, name: Indicator, settings: Settings) -> Trace:
    values = indicators.values[name]
    logarithmic = name != "composite" and settings.preset != "published"
    known = np.isfinite(values) & ((values > 0) | (not logarithmic))
    return Trace(
        name,
        indicators.time_s[known],
        np.log(values[known]) if logarithmic else values[known],
        np.cumsum(~indicators.unbroken)[known],
        logarithmic,
        indicators.window_s,
        indicators.step_s,
        settings,
    )


def judge_episode(traces: Iterable[Trace], episode: Episode, settings: Settings) -> Outcome:
    """Judge the episode by every indicator, at the chosen and the usual false-alarm rates."""
    rates = dict.fromkeys((*REPORTED_FALSE_ALARMS, settings.false_alarm))
    table = {trace.name: judge(trace, episode, list(rates)) for trace in traces}
    chosen = {str(name): row[settings.false_alarm] for name, row in table.items()}
    return Outcome(
        episode, chosen[settings.indicator], chosen, {str(k): v for k, v in table.items()}
    )


def judge(trace: Trace, episode: Episode, rates: Sequence[float]) -> dict[float, Verdict]:
    rest = trace.rest(episode.baseline)
    if rest is None:
        return {p: Verdict(trace.name, p, "unusable", "Too little clean baseline.") for p in rates}
    in_load = trace.inside(episode.load)
    excess = trace.excess(rest)
    t1 = episode.load_end_s
    later = (trace.time_s >= t1) & (trace.time_s <= episode.recovery_end_s - trace.window_s / 2)
    after = Aftermath(trace.time_s[later] - t1, excess[later], trace.stretch[later], trace.step_s)
    verdicts = {}
    for p in rates:
        verdict = Verdict(trace.name, p, "unusable", threshold=trace.threshold(rest, p))
        if in_load.sum() * trace.step_s < _LEAST_LOAD_S:
            verdicts[p] = replace(verdict, reason="Too little clean signal in the load.")
            continue
        margin = trace.margin(rest, p)
        load, base = trace.score[in_load], np.sort(trace.score[trace.inside(episode.baseline)])
        area = float(np.searchsorted(base, load).mean() / base.size)
        verdict = replace(
            verdict,
            detection_probability=float(
                ndtr((excess[in_load].mean() - margin) / (load.std() + 1e-300))
            ),
            area_under_curve=area,
            observed_s=episode.recovery_end_s - t1,
        )
        share = (excess[in_load] > margin).mean()
        if share <= (0 if trace.settings.preset == "published" else 0.25):
            verdicts[p] = replace(verdict, status="no_response", reason="No response.")
            continue
        near = trace.time_s <= episode.recovery_end_s - trace.window_s / 2
        sign = np.sign(load.mean() - rest.mean)
        tau = fit_time_constant(
            trace.time_s[near] - t1, sign * (trace.score[near] - rest.mean), trace.window_s, 0, 0
        )
        hold_s = trace.settings.hold_s
        crossing = find_return(after, margin, hold_s)
        if crossing is None:
            stressed = after.time_s[after.excess > margin]
            verdicts[p] = replace(
                verdict,
                status="not_recovered",
                tau_s=tau,
                reason="No lasting return.",
                observed_s=float(stressed[-1]) if stressed.size else 0.0,
            )
            continue
        error = _INTERVAL_Z * margin_error(rest, p, trace.direction)
        early = find_return(after, margin + error, hold_s) or crossing
        late = find_return(after, margin - error, hold_s)
        verdicts[p] = replace(
            verdict,
            status="recovered",
            tau_s=tau,
            delta_t_s=crossing.seen_s,
            delta_t_low_s=early.earliest_s,
            delta_t_high_s=late.seen_s if late else None,
        )
    return verdicts
