"""The band that a filtered wave really holds."""

# Of the sensor's rate: where cleaning ends any band.
_HIGHEST_EDGE = 0.45


def upper_edge_hz(band_hz: tuple[float, float], sensor_rate_hz: float) -> float:
    """The top of the band that was asked for, or less if the sensor is slow."""
    return min(band_hz[1], _HIGHEST_EDGE * sensor_rate_hz)
