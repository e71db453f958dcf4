"""What the experimenter sees: the command line and the Textual app.

A name is loaded only when it is first used, so that `stresslab --help` is quick.
"""

from typing import TYPE_CHECKING

from ..sessions.lazy import lazy_names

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

__getattr__ = lazy_names(__name__, _HOMES)
