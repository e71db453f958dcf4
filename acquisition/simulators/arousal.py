"""How far a simulated person has moved from rest: 0 at rest, approaching 1 under load."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...sessions.recording import Floats, Role

# The time constant with which the thesis's pulse answers a load.
_RISE_S = 8.0


@dataclass(frozen=True)
class Arousal:
    """An exponential from `start_level` at `start_s`: up under load, and otherwise back to rest."""

    tau_s: float
    loaded: bool = False
    start_s: float = 0.0
    start_level: float = 0.0

    def at(self, time_s: Floats | float) -> Floats:
        """The level at times from `start_s` on."""
        target, constant_s = (1.0, _RISE_S) if self.loaded else (0.0, self.tau_s)
        return target + (self.start_level - target) * np.exp((self.start_s - time_s) / constant_s)

    def entering(self, role: Role | None, time_s: float) -> Self:
        """The course from `time_s` on, when the protocol is then in `role`."""
        if (role == "load") == self.loaded:
            return self
        level = float(self.at(time_s))
        return replace(self, loaded=not self.loaded, start_s=time_s, start_level=level)
