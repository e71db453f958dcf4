"""A session as the window plays it: one cue after another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from .screens import Screen

CueKind = Literal["field", "slide", "trial", "rating"]

# Long enough to read one word, and to see which rating was taken.
FEEDBACK_S = 0.4


@dataclass(frozen=True)
class Choice:
    """What one key means, and what is shown once it is pressed."""

    answer: str
    then: Screen


@dataclass(frozen=True)
class Question:
    """The keys that answer a cue. With `missed`, answers close `FEEDBACK_S` before its end."""

    choices: Mapping[str, Choice]
    expected: str | None = None
    missed: Screen | None = None
    details: Mapping[str, str | bool] = field(default_factory=dict)


@dataclass(frozen=True)
class Cue:
    """One screen and how long it stays. With no duration, it stays until a key is pressed."""

    screen: Screen
    duration_s: float | None
    kind: CueKind = "field"
    name: str = ""
    question: Question | None = None
    marker: int = 0  # the byte for the trigger box; 0 sends none

    @property
    def screens(self) -> list[Screen]:
        """Every screen that this cue may come to show."""
        if self.question is None:
            return [self.screen]
        feedback = [choice.then for choice in self.question.choices.values()]
        return [self.screen, *filter(None, [self.question.missed]), *feedback]


@dataclass(frozen=True)
class TriggerPort:
    """A serial trigger box. Each byte is followed by 0 after `pulse_s`, unless that is 0."""

    port: str
    baud: int
    pulse_s: float


@dataclass(frozen=True)
class Programme:
    """The cues, and the equipment to play them on. Screens are counted from 1."""

    cues: tuple[Cue, ...]
    paused: Screen
    speed: float = 1.0
    screen_number: int = 1
    photodiode: str | None = None
    font: Path | None = None
    trigger: TriggerPort | None = None
