"""`stavedlo console`: a terminal for a board's console."""
