"""NXP's PCA9685: sixteen outputs, each off, on, or a servo's pulses. Only its registers can be read back."""

import time

from stavedlo_board.interfaces import Fault
from stavedlo_board.io.bank import Bank
from stavedlo_board.io.hardware import SERVO_HZ
from stavedlo_board.io.kernels import lowest_bit

_MODE1, _MODE2, _LED0, _ALL_LED_OFF_H, _PRE_SCALE = 0x00, 0x01, 0x06, 0xFD, 0xFE
_RESTART, _AUTO_INCREMENT, _SLEEP = 0x80, 0x20, 0x10
_TOTEM_POLE = 0x04
_FULL = 0x10  # In the high byte of a channel's ON or OFF count.
_NO_ANSWER = 0xFF  # Neither MODE2 nor the high byte of a count can hold this.
_OSCILLATOR_MHZ = 25
# No channel can be switched in sleep, and none may be touched for 500 µs after it (data sheet, MODE1).
_WAKING_S = 0.001
_DIVIDER = (_OSCILLATOR_MHZ * 1_000_000 + 2048 * SERVO_HZ) // (4096 * SERVO_HZ)


class Driver(Bank):
    def set_up(self, word: int) -> None:
        self._message, self._found, self._modes = bytearray(5), bytearray(4), bytearray(2)
        self._counts = memoryview(self._message)[1:]
        self._unchecked = 0
        # First stop every channel, used or not. The divider can be set only in sleep.
        self._set(_ALL_LED_OFF_H, _FULL)
        self._set(_MODE1, _AUTO_INCREMENT | _SLEEP)
        self._set(_PRE_SCALE, _DIVIDER - 1)
        self._set(_MODE2, _TOTEM_POLE)
        self._set(_MODE1, _AUTO_INCREMENT)
        time.sleep(_WAKING_S)
        self.stale = self.outputs | self.servos
        self.write(word)

    def _set(self, register: int, value: int) -> None:
        self.send(bytes((register, value)))

    def _compose(self, pin: int) -> None:
        """The channel's first register, then ON_L, ON_H, OFF_L and OFF_H."""
        message = self._message
        ticks = self.widths_us[pin] * _OSCILLATOR_MHZ // _DIVIDER if self.servos else 0
        is_on = self.word >> pin & 1
        message[0] = _LED0 + 4 * pin
        message[2] = _FULL if is_on else 0
        message[3] = ticks & 0xFF
        message[4] = ticks >> 8 if ticks or is_on else _FULL

    def write(self, word: int) -> None:
        changed = word ^ self.word | self.stale
        # Until all are sent, so that a second attempt leaves none out.
        self.word, self.stale = word, changed
        while changed:
            self._compose(lowest_bit(changed))
            self.send(self._message)
            changed &= changed - 1
        self.stale = 0

    def check(self) -> None:
        """The modes every time, and the channels in turn: all of them at once would take 1.5 ms."""
        self._modes[1] = self._found[3] = _NO_ANSWER
        self.link.readfrom_mem_into(self.address, _MODE1, self._modes)
        if self._modes[0] & ~_RESTART != _AUTO_INCREMENT or self._modes[1] != _TOTEM_POLE:
            raise self.lost_settings()
        unchecked = self._unchecked or self.outputs | self.servos
        pin = lowest_bit(unchecked)
        self._compose(pin)
        self.link.readfrom_mem_into(self.address, self._message[0], self._found)
        if self._found != self._counts:
            raise Fault("read-back: %s does not hold what was written to it" % self.pin_name(pin))
        self._unchecked = unchecked & unchecked - 1

    def pin_name(self, pin: int) -> str:
        return "%s.LED%d" % (self.name, pin)
