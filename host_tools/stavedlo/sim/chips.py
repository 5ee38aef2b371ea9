"""Register-level models of the I2C chips, written from their data sheets. They also run on MicroPython.

A transfer is `start`, then `write` or `read` for each byte, then `stop` or another `start`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Chip:
    width = 16

    def __init__(self) -> None:
        self.external: dict[int, int] = {}
        """Pins that something outside holds at a level. That wins even against an output, as a short does."""
        self.on_change: Callable[[], object] | None = None
        """Called after each written byte, which is when a level could change."""
        self.reset()

    def reset(self) -> None:
        """As at power-up."""
        raise NotImplementedError

    def write(self, byte: int) -> None:
        raise NotImplementedError

    def read(self) -> int:
        raise NotImplementedError

    def driven(self, pin: int) -> "int | None":
        """The level that the chip itself drives, or pulls to."""
        raise NotImplementedError

    def start(self, is_read: bool) -> None:
        self._is_first = True

    def stop(self) -> None:
        pass

    def level(self, pin: int) -> "int | None":
        """None while nothing drives or pulls the pin."""
        return self.external.get(pin, self.driven(pin))

    def _changed(self) -> None:
        if self.on_change:
            self.on_change()


class Mcp23017(Chip):
    IODIR, IPOL, IOCON, GPPU, INTF, INTCAP, GPIO, OLAT = 0, 1, 5, 6, 7, 8, 9, 10
    BANK, SEQOP = 0x80, 0x20

    def reset(self) -> None:
        self.ports = [bytearray(11), bytearray(11)]
        self.ports[0][self.IODIR] = self.ports[1][self.IODIR] = 0xFF
        self._address = 0

    def _bit(self, register: int, pin: int) -> int:
        return self.ports[pin >> 3][register] >> (pin & 7) & 1

    def driven(self, pin: int) -> "int | None":
        if self._bit(self.IODIR, pin):
            return 1 if self._bit(self.GPPU, pin) else None
        return self._bit(self.OLAT, pin)

    def _select(self) -> None:
        """Sets the port and register at the address pointer, and moves the pointer on."""
        address, control = self._address, self.ports[0][self.IOCON]
        is_banked = control & self.BANK
        self._port = address >> 4 & 1 if is_banked else address & 1
        self._register = address & 15 if is_banked else address >> 1
        if control & self.SEQOP:
            self._address = address if is_banked else address ^ 1
        else:
            self._address = 0 if address == (0x1A if is_banked else 0x15) else address + 1

    def write(self, byte: int) -> None:
        if self._is_first:
            self._address, self._is_first = byte, False
            return
        self._select()
        if self._register == self.IOCON:
            self.ports[0][self.IOCON] = self.ports[1][self.IOCON] = byte & 0xFE
        elif self._register <= self.OLAT and self._register != self.INTF and self._register != self.INTCAP:
            self.ports[self._port][self.OLAT if self._register == self.GPIO else self._register] = byte
        self._changed()

    def read(self) -> int:
        self._select()
        port = self.ports[self._port]
        if self._register != self.GPIO:
            return port[self._register] if self._register <= self.OLAT else 0
        levels = 0
        for bit in range(8):
            # A floating pin reads low here, which is the worst case: it passes for a closed contact.
            levels |= (self.level(8 * self._port + bit) or 0) << bit
        return levels ^ port[self.IPOL] & port[self.IODIR]


class Pcf857x(Chip):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__()

    def reset(self) -> None:
        self.latches = (1 << self.width) - 1

    def start(self, is_read: bool) -> None:
        self._shift = self._word = 0

    def driven(self, pin: int) -> "int | None":
        return self.latches >> pin & 1

    def write(self, byte: int) -> None:
        """A PCF8575 takes only whole pairs of bytes."""
        self._word |= byte << self._shift
        self._shift += 8
        if self._shift == self.width:
            self.latches = self._word
            self.start(False)
            self._changed()

    def read(self) -> int:
        levels = 0
        for bit in range(8):
            levels |= (self.level(self._shift + bit) or 0) << bit
        self._shift = (self._shift + 8) % self.width
        return levels


class Pca9685(Chip):
    MODE1, LED0, LAST_LED, ALL_LED, PRE_SCALE = 0x00, 0x06, 0x45, 0xFA, 0xFE
    AUTO_INCREMENT, SLEEP, FULL = 0x20, 0x10, 0x10

    def reset(self) -> None:
        self.registers = registers = bytearray(256)
        registers[:6] = b"\x11\x04\xe2\xe4\xe8\xe0"
        registers[self.PRE_SCALE] = 0x1E
        for pin in range(16):
            registers[self.LED0 + 4 * pin + 3] = self.FULL
        self._shown = bytearray(registers)
        # The data sheet promises nothing for such a channel, so here it stays off.
        self._written_in_sleep = bytearray(16)
        self._address = 0

    def _select(self) -> int:
        address = self._address
        if self.registers[self.MODE1] & self.AUTO_INCREMENT:
            self._address = 0 if address == self.LAST_LED or address >= self.PRE_SCALE else address + 1
        return address

    def write(self, byte: int) -> None:
        if self._is_first:
            self._address, self._is_first = byte, False
            return
        address = self._select()
        if self.LED0 <= address <= self.LAST_LED:
            pin = address - self.LED0 >> 2
            self._written_in_sleep[pin] = self.registers[self.MODE1] & self.SLEEP
        if self.ALL_LED <= address < self.PRE_SCALE:
            for pin in range(16):
                self.registers[self.LED0 + 4 * pin + address - self.ALL_LED] = byte
        elif address != self.PRE_SCALE or self.registers[self.MODE1] & self.SLEEP:
            self.registers[address] = byte & 0x7F if address == self.MODE1 else byte

    def read(self) -> int:
        return self.registers[self._select()]

    def stop(self) -> None:
        """The outputs change only now."""
        if self._shown != self.registers:
            for address in range(256):
                self._shown[address] = self.registers[address]
            self._changed()

    def _high_ticks(self, pin: int) -> int:
        shown, at = self._shown, self.LED0 + 4 * pin
        if shown[self.MODE1] & self.SLEEP or self._written_in_sleep[pin] or shown[at + 3] & self.FULL:
            return 0
        if shown[at + 1] & self.FULL:
            return 4096
        return (shown[at + 2] + 256 * shown[at + 3] - shown[at] - 256 * shown[at + 1]) % 4096

    def driven(self, pin: int) -> "int | None":
        """A pin that pulses counts as high."""
        return 1 if self._high_ticks(pin) else 0

    def pulse_us(self, pin: int) -> int:
        return self._high_ticks(pin) * (self._shown[self.PRE_SCALE] + 1) // 25

    def period_us(self) -> int:
        return 4096 * (self._shown[self.PRE_SCALE] + 1) // 25


MODELS: "dict[str, Callable[[], Chip]]" = {
    "MCP23017": Mcp23017,
    "PCF8574": lambda: Pcf857x(8),
    "PCF8575": lambda: Pcf857x(16),
    "PCA9685": Pca9685,
}
