"""The red banner. It makes no sound, which would startle the participant."""

from collections.abc import Sequence

from .words import Words


class Alarms(Words):
    def show_alarms(self, alarms: Sequence[str]) -> None:
        self.display = bool(alarms)
        self.show("\n".join(f"▲ {alarm}" for alarm in alarms))
