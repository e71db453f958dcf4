"""Seeded pulse simulators that return their truth."""

from .catalogue import simulate
from .simulation import Simulation

__all__ = ["Simulation", "simulate"]
