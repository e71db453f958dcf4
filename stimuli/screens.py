"""Everything that the participant can be shown, as plain records."""

from dataclasses import dataclass
from pathlib import Path

Colour = tuple[int, int, int]

GREY: Colour = (128, 128, 128)
BLACK: Colour = (0, 0, 0)
WHITE: Colour = (255, 255, 255)


@dataclass(frozen=True)
class Grey:
    """A neutral field."""


@dataclass(frozen=True)
class Fixation:
    """A cross to rest the eyes on."""


@dataclass(frozen=True)
class Picture:
    path: Path


@dataclass(frozen=True)
class Message:
    """Paragraphs to read, with a smaller line below them."""

    text: str
    footer: str = ""


@dataclass(frozen=True)
class Prompt:
    """A few large characters, above the keys that answer them."""

    text: str
    ink: Colour = WHITE
    legend: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scale:
    """A question above the numbers 1 to 9."""

    question: str
    low: str
    high: str
    footer: str
    chosen: int | None = None


Screen = Grey | Fixation | Picture | Message | Prompt | Scale
SCALE_POINTS = range(1, 10)


def words_on(screen: Screen) -> str:
    """All the text that a screen holds."""
    match screen:
        case Message():
            return f"{screen.text} {screen.footer}"
        case Prompt():
            return " ".join((screen.text, *screen.legend))
        case Scale():
            return f"{screen.question} {screen.low} {screen.high} {screen.footer}"
        case _:
            return ""
