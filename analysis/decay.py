"""The time constant of an exponential return to rest."""

import numpy as np

from ..sessions.recording import Floats

_TRIALS_S = np.geomspace(2, 600, 240)
_LEAD_S = 40.0


def fit_time_constant(
    time_s: Floats, shift: Floats, window_s: float, scatter: float, drift: float
) -> float | None:
    """Fit shift = c + A exp(-t/τ) to windows around the load's end (t = 0)."""
    keep = time_s >= -_LEAD_S
    time_s, shift = time_s[keep], shift[keep]
    if (time_s > 0).sum() < 10:
        return None
    tau = _TRIALS_S[:, None]

    def area(t: Floats) -> Floats:
        return np.minimum(t, 0) + tau * (1 - np.exp(-np.maximum(t, 0) / tau))

    shape = (area(time_s + window_s / 2) - area(time_s - window_s / 2)) / window_s
    shape = shape - shape.mean(axis=1, keepdims=True)
    centred = shift - shift.mean()
    size = shape @ centred / (shape**2).sum(axis=1)
    left = ((centred - size[:, None] * shape) ** 2).sum(axis=1)
    best = int(left.argmin())
    if best in (0, len(tau) - 1) or size[best] <= 0 or left[best] > 0.6 * (centred @ centred):
        return None
    return float(_TRIALS_S[best])
