"""Further methods for a pulse wave, as functions on arrays.

A name is imported when it is first used, so that one method does not pay for the others.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .components import component_surface, fisher_f
    from .period import least_variation_period
    from .rhythm import find_rhythm
    from .shape import measure_shape
    from .spectra import basis_spectrum, harmonics, walsh_spectrum
    from .transformant import normalised_basis, transformant_coefficient
    from .wavelet import wavelet_periods

__all__ = [
    "basis_spectrum",
    "component_surface",
    "find_rhythm",
    "fisher_f",
    "harmonics",
    "least_variation_period",
    "measure_shape",
    "normalised_basis",
    "transformant_coefficient",
    "walsh_spectrum",
    "wavelet_periods",
]

_MODULES = {
    "components": ("component_surface", "fisher_f"),
    "period": ("least_variation_period",),
    "rhythm": ("find_rhythm",),
    "shape": ("measure_shape",),
    "spectra": ("basis_spectrum", "harmonics", "walsh_spectrum"),
    "transformant": ("normalised_basis", "transformant_coefficient"),
    "wavelet": ("wavelet_periods",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
