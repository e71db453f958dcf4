"""The heart rate, large enough to read from beside the participant."""

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Digits

from .words import Words

_UNKNOWN = "--"


class HeartRate(Vertical):
    BORDER_TITLE = "Heart rate"

    def compose(self) -> ComposeResult:
        yield Digits(_UNKNOWN)
        yield Words("a minute")

    def show(self, heart_rate_bpm: float | None) -> None:
        digits = self.query_one(Digits)
        value = _UNKNOWN if heart_rate_bpm is None else f"{heart_rate_bpm:.0f}"
        if value != digits.value:
            digits.update(value)
