"""Text that is shown as it is, whatever brackets or control characters it holds."""

from textual.content import Content
from textual.widgets import Static

from ..output import printable


def literal(text: str, style: str = "") -> Content:
    return Content(printable(text)).stylize(style) if style else Content(printable(text))


class Words(Static):
    """A line or a paragraph that is redrawn only when it changes."""

    def __init__(
        self, text: str | Content = "", *, id: str | None = None, classes: str = ""
    ) -> None:
        self._shown = literal(text) if isinstance(text, str) else text
        super().__init__(self._shown, id=id, classes=classes, markup=False)

    def show(self, text: str | Content) -> None:
        content = literal(text) if isinstance(text, str) else text
        if not content.is_same(self._shown):
            self._shown = content
            # Laying the screen out again is the dearest part of an update.
            self.update(content, layout=self.styles.is_auto_height or self.styles.is_auto_width)
