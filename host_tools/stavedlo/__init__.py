"""Host tools: compile a station, prove it, simulate it and install it on a board."""
