"""The portions of a recording that are described one by one."""

from collections.abc import Collection
from dataclasses import dataclass

from ...sessions.recording import Floats, Mask, Role
from ..result import Analysis


@dataclass(frozen=True)
class Portion:
    """A phase, or a stretch that the analyst chose."""

    name: str
    role: Role
    start_s: float
    end_s: float

    def holds(self, time_s: Floats) -> Mask:
        return (time_s >= self.start_s) & (time_s < self.end_s)


def phase_portions(analysis: Analysis) -> tuple[Portion, ...]:
    """The marked phases; with none, those detected around a load, or else the whole recording."""
    if analysis.phases:
        return tuple(Portion(p.name, p.role, p.start_s, p.end_s) for p in analysis.phases)
    detected = analysis.detected_phases
    if any(p.phase == "load" for p in detected):
        return tuple(Portion(f"detected {p.phase}", p.phase, p.start_s, p.end_s) for p in detected)
    return (Portion("whole recording", "other", analysis.pulse.start_s, analysis.recording.end_s),)


def chosen_portions(analysis: Analysis) -> tuple[Portion, ...]:
    """The stretches that the settings name."""
    return tuple(
        Portion(f"{start_s:g} to {end_s:g} s", "other", start_s, end_s)
        for start_s, end_s in analysis.settings.stretches_s
    )


def lacking(
    what: str, need: str, analysis: Analysis, measured: Collection[Portion]
) -> tuple[str, ...]:
    """Warn if a method could describe nothing, or not a stretch that the analyst chose."""
    if not measured:
        return (f"No {what} could be measured: that needs {need}.",)
    return tuple(
        f"No {what} for the stretch {portion.name}: that needs {need}. "
        f"The recording ends at {analysis.recording.end_s:.0f} s."
        for portion in chosen_portions(analysis)
        if portion not in measured
    )
