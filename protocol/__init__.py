"""What happens when: protocol files, the schedule and the runner."""

from . import commands, updates
from .loading import load_protocol
from .protocol import Protocol
from .runner import Runner
from .starter import start_study

__all__ = ["Protocol", "Runner", "commands", "load_protocol", "start_study", "updates"]
