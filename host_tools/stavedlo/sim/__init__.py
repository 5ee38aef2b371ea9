"""The simulated board: the real firmware, with a simulated track side and simulated time."""
