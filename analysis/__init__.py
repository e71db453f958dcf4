"""From a pulse wave to a recovery time."""

from .beats import find_beats
from .cleaning import clean
from .correlation import component_components, synphase_components
from .files import analyse_path, save_analysis
from .pipeline import analyse
from .records import Verdict
from .result import Analysis
from .settings import Settings
from .summary import summarise
from .threshold import neyman_pearson_threshold

__all__ = [
    "Analysis",
    "Settings",
    "Verdict",
    "analyse",
    "analyse_path",
    "clean",
    "component_components",
    "find_beats",
    "neyman_pearson_threshold",
    "save_analysis",
    "summarise",
    "synphase_components",
]
