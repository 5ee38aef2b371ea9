"""Installed on a board as main.py."""
