"""Microchip's MCP23017: sixteen pins with pull-ups. Registers are those of IOCON.BANK = 0, in A, B pairs."""

from stavedlo_board.io.bank import Bank

_IODIR, _IOCON, _GPPU, _GPIO, _OLAT = 0x00, 0x0A, 0x0C, 0x12, 0x14
_IOCON_IN_BANK_1 = 0x05
# As inputs, GPA7 and GPB7 can corrupt the bus, so they are outputs even when unused.
_OUTPUT_ONLY = 0x8080
_NO_ANSWER = 0xFF  # So no direction register can hold this.


class Driver(Bank):
    # Every chip of this kind shares these, as none holds anything from one call to the next.
    _found, _reading, _latches = bytearray(_GPPU + 2), bytearray(6), bytearray((_OLAT, 0, 0))

    def set_up(self, word: int) -> None:
        self._directions = directions = 0xFFFF & ~(self.outputs | _OUTPUT_ONLY)
        pull_ups = self.pull_ups | directions & ~self.inputs  # An unused pin must not float.
        self._settings = bytearray(len(self._found))
        self._settings[_IODIR], self._settings[_IODIR + 1] = directions & 0xFF, directions >> 8
        self._settings[_GPPU], self._settings[_GPPU + 1] = pull_ups & 0xFF, pull_ups >> 8
        # Whichever way the registers are numbered now, these two writes leave IOCON at 0.
        self.send(bytes((_IOCON_IN_BANK_1, 0)))
        self.send(bytes((_IOCON, 0)))
        self.write(word)  # Before the directions, or an active-low relay would click.
        self.send(bytes((_IODIR,)) + self._settings)

    def read(self) -> int:
        # The address runs on from GPIO over OLAT and round to IODIR. A reset makes GPA7 an input, so
        # the transfer that brings the levels also shows that the pull-ups were on while it took them.
        reading = self._reading
        reading[4] = _NO_ANSWER
        self.link.readfrom_mem_into(self.address, _GPIO, reading)
        if reading[4] | reading[5] << 8 != self._directions:
            raise self.lost_settings()
        levels = reading[0] | reading[1] << 8
        word = self.word
        loaded = self.sagging & word
        if loaded:  # Of an output that is high under its load, only the latch can be believed.
            levels = levels & ~loaded | (reading[2] | reading[3] << 8) & loaded
        if (levels ^ word) & self.outputs:
            self.compare(levels)
        return levels

    def write(self, word: int) -> None:
        self._latches[1], self._latches[2] = word & 0xFF, word >> 8
        self.send(self._latches)
        self.word = word

    def check(self) -> None:
        if not self.inputs:
            self.read()
            return
        self._found[_IODIR] = _NO_ANSWER
        self.link.readfrom_mem_into(self.address, _IODIR, self._found)
        if self._found != self._settings:
            raise self.lost_settings()

    def pin_name(self, pin: int) -> str:
        return "%s.GP%s%d" % (self.name, "AB"[pin >> 3], pin & 7)
