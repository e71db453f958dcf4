"""How the sensor is doing."""

from textual.content import Content

from ...acquisition.health import Health
from ...analysis.live import GOOD_SHARE, Glance
from .words import Words, literal

# A knock costs a beat or two out of ten seconds, and is no reason to hold up a session.
_STATES = {"silent": "Silent", "unplugged": "Unplugged", "ended": "Ended"}


def is_clean(pulse: Glance | None) -> bool:
    return bool(pulse and pulse.heart_rate_bpm and pulse.usable_fraction >= GOOD_SHARE)


class SensorHealth(Words):
    """A verdict in two words, then the figures behind it."""

    BORDER_TITLE = "Sensor"

    def show_health(self, health: Health, pulse: Glance | None) -> None:
        rows = (
            _row("Rate", f"{health.rate_hz:.1f} Hz" if health.rate_hz else "–"),
            _row("Clean", f"{pulse.usable_fraction:.0%}" if pulse else "–"),
            _count("Gaps", health.gaps),
            _count("Lost", health.lost_samples),
            _count("Bad bytes", health.bad_bytes),
        )
        self.show(Content("\n").join([_verdict(health, pulse), *rows]))


def _verdict(health: Health, pulse: Glance | None) -> Content:
    if health.state != "ok":
        return literal(f"▲ {_STATES[health.state]}", "b $text-error")
    if health.flags:
        return literal(f"▲ {health.flags[0].capitalize()}", "b $text-warning")
    if pulse is None:
        return literal("○ Listening", "$text-muted")
    if not is_clean(pulse):
        return literal("▲ No clean pulse", "b $text-warning")
    if pulse.clipped:
        return literal("▲ Clipped", "b $text-warning")
    return literal("● Good signal", "b $text-success")


def _count(name: str, count: int) -> Content:
    return _row(name, f"{count:,}", "$text-warning" if count else "")


def _row(name: str, value: str, style: str = "") -> Content:
    return literal(f"{name:<9}", "$text-muted") + literal(f"{value:>9}", style)
