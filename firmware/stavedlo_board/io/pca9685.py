"""NXP's PCA9685: sixteen outputs, each off, on, or a servo's pulses. Only its registers can be read back."""

import time
from struct import pack_into

from stavedlo_board.interfaces import Fault
from stavedlo_board.io.bank import Bank
from stavedlo_board.io.hardware import SERVO_HZ
from stavedlo_board.io.kernels import lowest_bit

_MODE1, _MODE2, _LED0, _LED0_OFF, _ALL_LED_OFF_H, _PRE_SCALE = 0x00, 0x01, 0x06, 0x08, 0xFD, 0xFE
_RESTART, _AUTO_INCREMENT, _SLEEP = 0x80, 0x20, 0x10
_TOTEM_POLE = 0x04
_FULL = 0x1000  # As a channel's ON or OFF count.
_NO_ANSWER = 0xFF  # Neither MODE2 nor the high byte of a count can hold this.
_OSCILLATOR_MHZ = 25
# No channel can be switched in sleep, and none may be touched for 500 µs after it (data sheet, MODE1).
_WAKING_S = 0.001
_DIVIDER = (_OSCILLATOR_MHZ * 1_000_000 + 2048 * SERVO_HZ) // (4096 * SERVO_HZ)


class Driver(Bank):
    def set_up(self, word: int) -> None:
        self._message, self._found, self._modes = bytearray(5), bytearray(4), bytearray(2)
        self._counts, self._pulse = memoryview(self._message)[1:], bytearray(3)
        self._unchecked = 0
        # First stop every channel, used or not. The divider can be set only in sleep.
        self._set(_ALL_LED_OFF_H, _FULL >> 8)
        self._set(_MODE1, _AUTO_INCREMENT | _SLEEP)
        self._set(_PRE_SCALE, _DIVIDER - 1)
        self._set(_MODE2, _TOTEM_POLE)
        self._set(_MODE1, _AUTO_INCREMENT)
        time.sleep(_WAKING_S)
        self.word, self.stale = word, 0
        for pin in range(self.width):
            if (self.outputs | self.servos) >> pin & 1:
                self.send(self._channel(pin))

    def _set(self, register: int, value: int) -> None:
        self.send(bytes((register, value)))

    def _pulse_end(self, pin: int) -> int:
        """A servo's OFF count. Its ON count is always 0."""
        return self.widths_us[pin] * _OSCILLATOR_MHZ // _DIVIDER or _FULL

    def _channel(self, pin: int) -> bytearray:
        """The message that sets all of it: its first register, its ON count and its OFF count."""
        on = _FULL if self.word >> pin & 1 else 0
        off = self._pulse_end(pin) if self.servos >> pin & 1 else _FULL - on
        pack_into("<BHH", self._message, 0, _LED0 + 4 * pin, on, off)
        return self._message

    def write(self, word: int) -> None:
        changed = word ^ self.word | self.stale
        # Until all are sent, so that a second attempt leaves none out.
        self.word, self.stale = word, changed
        servos, pulse = self.servos, self._pulse
        while changed:
            pin = lowest_bit(changed)
            if servos >> pin & 1:  # Many may creep at once, so each gets only the count that changes.
                pack_into("<BH", pulse, 0, _LED0_OFF + 4 * pin, self._pulse_end(pin))
                self.send(pulse)
            else:
                self.send(self._channel(pin))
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
        self.link.readfrom_mem_into(self.address, self._channel(pin)[0], self._found)
        if self._found != self._counts:
            raise Fault("read-back: %s does not hold what was written to it" % self.pin_name(pin))
        self._unchecked = unchecked & unchecked - 1

    def pin_name(self, pin: int) -> str:
        return "%s.LED%d" % (self.name, pin)
