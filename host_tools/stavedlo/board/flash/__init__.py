"""Installs a station on a Pico."""
