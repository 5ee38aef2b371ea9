"""The language in which the rules are written: named bits, latches, timers and commands."""
