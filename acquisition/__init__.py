"""Where samples come from: serial, replayed and simulated sensors."""

from .link import measure_link
from .opening import open_sensor
from .ports import list_ports
from .recorder import Recorder

__all__ = ["Recorder", "list_ports", "measure_link", "open_sensor"]
