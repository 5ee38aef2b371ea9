"""Runs the firmware in real time on this computer: on a Raspberry Pi's pins, or with no pins at all."""
