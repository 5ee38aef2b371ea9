"""Stands in for a Pico's `machine` module: its pins, PWM and I2C. It also runs on MicroPython."""

_GPIO_IN = 0xD0000004


class Bus:
    """The methods of machine.I2C that do not allocate on a Pico, with its errors."""

    def __init__(self):
        self.chips = {}
        self.spoilt_transfers = 0
        """So many of the next ones are not acknowledged."""
        self.cut_transfers = 0
        """In so many of the next ones, only the address is acknowledged. That raises nothing."""
        self.stuck_for_clocks = 0
        """SDA is held low until so many clocks have come by other means. -1 is for ever."""
        self.transfers = self.timeouts = 0

    def chip(self, address):
        self.transfers += 1
        if self.stuck_for_clocks:
            self.timeouts += 1
            raise OSError(110, "ETIMEDOUT")
        if self.spoilt_transfers or address not in self.chips:
            self.spoilt_transfers = max(0, self.spoilt_transfers - 1)
            raise OSError(5, "EIO")
        return self.chips[address]

    def _is_cut(self):
        is_cut, self.cut_transfers = self.cut_transfers > 0, max(0, self.cut_transfers - 1)
        return is_cut

    def writeto(self, address, data):
        chip = self.chip(address)
        if self._is_cut():
            return 0
        chip.start(False)
        for byte in data:
            chip.write(byte)
        chip.stop()
        return len(data)

    def readfrom_into(self, address, into):
        self._read(self.chip(address), into)

    def readfrom_mem_into(self, address, register, into):
        chip = self.chip(address)
        if self._is_cut():
            return
        chip.start(False)
        chip.write(register)
        self._read(chip, into)

    def _read(self, chip, into):
        chip.start(True)
        for at in range(len(into)):
            into[at] = chip.read()
        chip.stop()


class Board:
    """Looks like a chip of stavedlo.sim.chips."""

    def __init__(self):
        self.external = {}
        self.buses = {0: Bus(), 1: Bus()}
        self.on_change = None
        self.now_us = 0
        self.reset()

    def reset(self):
        self.modes, self.pulls, self.latches = [Pin.IN] * 30, [None] * 30, [0] * 30
        self.widths_us, self.hertz = [0] * 30, [0] * 30
        self.handlers, self.heard, self.timers = {}, {}, []

    def run_timers(self, duration_ms):
        self.now_us += 1000 * duration_ms
        for timer in self.timers:
            for _ in range(duration_ms // timer.period_ms):
                timer.callback(timer)

    def interrupt(self):
        """Calls the handler of each pin whose level has changed."""
        for pin, handler in list(self.handlers.items()):
            if handler and self.level(pin) != self.heard[pin]:
                self.heard[pin] = self.level(pin)
                handler(Pin(pin))

    def driven(self, pin):
        if self.modes[pin] == Pin.OUT or (self.modes[pin] == Pin.OPEN_DRAIN and not self.latches[pin]):
            return self.latches[pin]
        return 1 if self.pulls[pin] == Pin.PULL_UP else None

    def level(self, pin):
        return self.external.get(pin, self.driven(pin))

    def pulse_us(self, pin):
        return self.widths_us[pin]

    def changed(self):
        if self.on_change:
            self.on_change()


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP = 1

    def __init__(self, number, mode=None, pull=None, *, value=None):
        self.number = number
        if mode is not None:
            board.latches[number] = board.latches[number] if value is None else value
            board.modes[number], board.pulls[number] = mode, pull
            board.changed()

    def value(self, level=None):
        # Only a driver that frees a bus works its pins as open drains.
        bus = board.buses[self.number >> 1 & 1] if board.modes[self.number] == Pin.OPEN_DRAIN else None
        if level is None:
            return 0 if bus and bus.stuck_for_clocks else board.level(self.number) or 0
        if bus and bus.stuck_for_clocks > 0 and self.number & 1 and level > board.latches[self.number]:
            bus.stuck_for_clocks -= 1
        board.latches[self.number] = level
        board.changed()
        return None

    def irq(self, handler, *, hard=False):
        assert hard or not handler
        board.handlers[self.number], board.heard[self.number] = handler, board.level(self.number)


class Timer:
    def __init__(self, *, period, callback, hard):
        assert hard
        self.period_ms, self.callback = period, callback
        board.timers.append(self)


class PWM:
    def __init__(self, pin, *, freq, duty_ns):
        self._number = pin.number
        board.hertz[pin.number] = freq
        self.duty_ns(duty_ns)

    def duty_ns(self, width_ns):
        board.widths_us[self._number] = width_ns // 1000
        board.changed()


def I2C(number, *, sda, scl, freq, timeout):
    if sda.number % 4 != 2 * number or scl.number % 4 != 2 * number + 1:
        raise ValueError("bad SDA or SCL pin")
    return board.buses[number]


class _Memory:
    def __getitem__(self, address):
        assert address == _GPIO_IN
        levels = 0
        for pin in range(30):
            levels |= (board.level(pin) or 0) << pin
        return levels


board = Board()
mem32 = _Memory()
