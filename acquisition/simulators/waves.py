"""A beat as the sum of a direct and a reflected Gaussian wave."""

from dataclasses import dataclass

import numpy as np

from ...sessions.recording import Floats, Mask
from .simulation import TrueBeats

# The columns of a wave: its height, and its centre and standard deviation in seconds.
HEIGHT, CENTRE, WIDTH = range(3)
DIRECT, REFLECTED = range(2)
# Even at the fastest simulated pulse, a beat has died away before three more have begun.
OVERLAPPING_BEATS = 3


@dataclass(frozen=True, eq=False)
class BeatTrain:
    """Beats in order of onset. `waves` is indexed by beat, then wave, then column."""

    onset_s: Floats
    period_s: Floats
    waves: Floats

    def at(self, time_s: Floats) -> Floats:
        """The noiseless pulse. A beat adds nothing before its onset."""
        latest = np.searchsorted(self.onset_s, time_s, side="right") - 1
        pulse = np.zeros(time_s.size)
        for back in range(OVERLAPPING_BEATS):
            beat = np.maximum(latest - back, 0)
            since_s = np.where(latest >= back, time_s - self.onset_s[beat], np.inf)
            for height, centre_s, width_s in self.waves.transpose(1, 2, 0):
                pulse += height[beat] * np.exp(
                    -0.5 * ((since_s - centre_s[beat]) / width_s[beat]) ** 2
                )
        return pulse

    def truth(self, end_s: float, premature: Mask | None = None) -> TrueBeats:
        """The beats that peak before `end_s`."""
        peak_s = self.onset_s + self.waves[:, DIRECT, CENTRE]
        seen = peak_s < end_s
        return TrueBeats(
            onset_s=self.onset_s[seen],
            peak_s=peak_s[seen],
            period_s=self.period_s[seen],
            amplitude=self.waves[seen, DIRECT, HEIGHT],
            premature=(np.zeros_like(seen) if premature is None else premature)[seen],
        )
