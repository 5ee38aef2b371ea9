"""The firmware. The same source runs on MicroPython and on CPython, and imports nothing of the host."""
