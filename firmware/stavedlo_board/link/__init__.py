"""Carries the levels of line consent between two stations, over anything that carries bytes."""
