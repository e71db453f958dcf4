"""What the experimenter sees: the command line and the Textual app.

A name is loaded only when it is first used, so that `stresslab --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .checkup import check_setup
    from .choices import Choices, SensorChoice
    from .conducting import run_demo, run_session

__all__ = ["Choices", "SensorChoice", "check_setup", "run_demo", "run_session"]

_HOMES = {
    "Choices": "choices",
    "SensorChoice": "choices",
    "check_setup": "checkup",
    "run_demo": "conducting",
    "run_session": "conducting",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
