"""How the sensor and the disk are doing."""

from dataclasses import dataclass

from .sensor import State

# Past this, a stated rate is more than a crystal's error, and may mean the wrong device or sketch.
_RATE_TOLERANCE = 0.05


@dataclass(frozen=True)
class Health:
    """Counts run from the sensor's opening. `alarms` are sentences, and empty when all is well."""

    state: State
    rate_hz: float | None
    samples: int
    bad_bytes: int
    lost_samples: int
    gaps: int
    reconnections: int
    silent_s: float
    flags: tuple[str, ...]  # the device's own, as they stand now
    alarms: tuple[str, ...]


def compare_rates(stated_hz: float | None, measured_hz: float | None) -> tuple[str, ...]:
    """A warning, if the sensor does not run at the rate that was stated for it."""
    if not (stated_hz and measured_hz) or abs(measured_hz / stated_hz - 1) <= _RATE_TOLERANCE:
        return ()
    return (
        f"The sensor runs at {measured_hz:.0f} Hz, not the stated {stated_hz:g} Hz. "
        "Sample times follow the measured rate.",
    )
