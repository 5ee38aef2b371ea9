"""A terminal for a board's console: `stavedlo console`, and the same screen for `run` and `panel`."""
