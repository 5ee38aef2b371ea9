"""Stavedlo starts here. `stavedlo flash` knows this file by these first words, and replaces it."""

import sys

FOLDER = "stavedlo/station"

sys.path.insert(0, FOLDER)
try:
    from stavedlo_board.pico.boot import run
except (ImportError, ValueError) as error:  # ValueError: compiled for another MicroPython.
    print("FAULT no station can start (%s). Run stavedlo flash again." % error)
    print("  Stanici nelze spustit. Spusťte znovu stavedlo flash.")
else:
    run(FOLDER)
