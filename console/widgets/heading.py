"""The bar at the top of every screen."""

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content

from .words import Words, literal

STEPS = ("Set-up", "Signal", "Session", "Result")


class Heading(Horizontal):
    """Whose session this is on the left, and where things stand on the right."""

    def __init__(self, *about: str, step: str = "") -> None:
        super().__init__()
        self._about = " · ".join(dict.fromkeys(part for part in about if part))
        steps = (literal(name, "b $text-primary" if name == step else "") for name in STEPS)
        self._standing = Content(" › ").join(steps) if step else Content()

    def compose(self) -> ComposeResult:
        yield Words("stresslab", id="brand")
        yield Words(self._about, id="about")
        yield Words(self._standing, id="standing")

    def show(self, standing: Content) -> None:
        self.query_one("#standing", Words).show(standing)
