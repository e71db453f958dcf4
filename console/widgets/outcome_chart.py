"""The indicator of a finished analysis."""

from collections.abc import Sequence

from ...analysis.result import Analysis
from ..phrases import indicator_title
from .chart import Band
from .indicator import IndicatorChart


class OutcomeChart(IndicatorChart):
    def show_analysis(self, analysis: Analysis, marks: Sequence[Band] = ()) -> None:
        """Draw the whole recording, with the threshold where every episode shares it."""
        recording, indicators = analysis.recording, analysis.indicators
        name = analysis.settings.indicator
        thresholds = {outcome.verdict.threshold for outcome in analysis.episodes} - {None}
        phases = [Band(e.onset_s, e.end_s, e.role, e.role) for e in recording.phases if e.role]
        self.border_title = indicator_title(name)
        self.show(
            indicators.time_s,
            indicators.values[name],
            indicators.usable,
            thresholds.pop() if len(thresholds) == 1 else None,
            (0.0, max(recording.end_s, 1.0)),
            [*(band for band in phases if band.look != "other"), *marks],
        )
