"""The optional methods, by the names that `--with` takes."""

from collections.abc import Mapping
from importlib import import_module

from ..result import Analysis, Finding


def run_methods(analysis: Analysis) -> Mapping[str, Finding]:
    """Run the methods that the settings ask for.

    Each is the function `examine` in the module of its name, which is imported only now.
    """
    return {
        name: import_module(f".{name}", __package__).examine(analysis)
        for name in dict.fromkeys(analysis.settings.methods)
    }
