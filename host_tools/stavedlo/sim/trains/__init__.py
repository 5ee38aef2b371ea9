"""Simulated trains. They know the track plan, the blades and the lamps, and nothing of the table."""

from stavedlo.sim.trains.accidents import Accident
from stavedlo.sim.trains.traffic import NotPossible, Traffic
from stavedlo.sim.trains.train import Train

__all__ = ["Accident", "NotPossible", "Traffic", "Train"]
