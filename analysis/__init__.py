"""From a pulse wave to a recovery time."""

from .pipeline import analyse
from .result import Analysis
from .settings import Settings

__all__ = ["Analysis", "Settings", "analyse"]
