"""Pinmaps: what is wired where. They are checked here, and compiled to the tables that a board reads."""
