"""Installs a station on a Pico, and measures it there."""
