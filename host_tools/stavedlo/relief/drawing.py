"""The geometry of a relief."""

from stavedlo.workplace.relief.drawing import draw

__all__ = ["draw"]
