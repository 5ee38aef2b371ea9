"""The markup of a relief."""

from stavedlo.workplace.relief.svg import render

__all__ = ["render"]
