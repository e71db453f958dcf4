"""A drop-down list that also takes a value typed by hand."""

from collections.abc import Mapping

from rich.text import Text
from textual.message import Message
from textual.widgets import Select

from ..output import printable

_OTHER = "\0"  # no path, port or name can hold this


class Picker(Select[str]):
    class OtherWanted(Message):
        """The last line was chosen. Answer with `choose`."""

        def __init__(self, picker: "Picker") -> None:
            super().__init__()
            self.picker = picker

    def __init__(self, offers: Mapping[str, str], chosen: str, *, other: str, id: str) -> None:
        """`offers` holds the description of each value."""
        self.chosen, self._offers, self._other = chosen, offers, other
        value = chosen or Select.NULL
        super().__init__(self._lines(), value=value, prompt="Choose…", id=id, compact=True)

    def offer(self, offers: Mapping[str, str]) -> None:
        if offers != self._offers and not self.expanded:
            self._offers = offers
            self.choose(self.chosen)

    def choose(self, chosen: str) -> None:
        self.chosen = chosen
        with self.prevent(Select.Changed):
            self.set_options(self._lines())
        self.value = chosen or Select.NULL

    def on_select_changed(self, event: Select.Changed) -> None:
        if event.value == _OTHER:
            event.stop()
            self.post_message(self.OtherWanted(self))
        else:
            self.chosen = event.value if isinstance(event.value, str) else ""

    def _lines(self) -> list[tuple[Text, str]]:
        offers = dict(self._offers)
        if self.chosen:
            offers.setdefault(self.chosen, "")
        lines = [
            (Text.assemble(printable(value), (f"  {printable(about)}", "dim")), value)
            for value, about in offers.items()
        ]
        return [*lines, (Text(self._other, "italic"), _OTHER)]
