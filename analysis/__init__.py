"""From a pulse wave to a recovery time."""

from .pipeline import analyse
from .records import Verdict
from .result import Analysis
from .settings import Settings

__all__ = ["Analysis", "Settings", "Verdict", "analyse"]
