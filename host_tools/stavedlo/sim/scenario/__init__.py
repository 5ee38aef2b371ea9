"""Scenario files: actions on a simulated board, and what is expected of it."""
