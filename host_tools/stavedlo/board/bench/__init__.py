"""Measures a station: on this computer, and on an emulated Pico."""
