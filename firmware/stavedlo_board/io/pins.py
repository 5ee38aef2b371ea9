"""Every bank of a pinmap, kept in step with one array of cells."""

import errno
from array import array

from stavedlo_board.interfaces import Fault
from stavedlo_board.io import kernels, wiring
from stavedlo_board.io.bank import Bank
from stavedlo_board.io.hardware import Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, BinaryIO

# Every bank is checked within so many cycles. Those with inputs also prove themselves at each reading.
CHECK_CYCLES = 5
_UNSENT = -1
_CUT_OFF = "a write was cut off"


class Pins:
    """Making one puts every output in its safe state. That needs no image, so a board does it first:
    a chip keeps its outputs while the board restarts."""

    def __init__(self, file: "BinaryIO", hardware: Hardware) -> None:
        self.file, self.hardware = file, hardware
        wiring.open_records(file)
        self.tables: Any = wiring.next_record(file)
        """The field takes these away, to free their memory."""
        self.labels_at = file.tell()
        entries = self.tables["banks"]
        self.banks: list[Bank] = [wiring.load(entry[0]).Driver(*entry[3:]) for entry in entries]
        self.troubles = [""] * len(entries)
        """For each bank, why it cannot be trusted until it is set up again."""
        self.cells = bytearray(self.tables["cells"])
        for cell in self.tables["ones"]:
            self.cells[cell] = 1
        self._buses = [entry[1] for entry in entries]
        self._senses, self._drives = array("H", self.tables["senses"]), array("H", self.tables["drives"])
        self._words = array("i", [entry[2] for entry in entries])
        self._sent, self._levels = array("i", self._words), array("i", [0] * len(entries))
        self._with_inputs = [index for index, bank in enumerate(self.banks) if bank.inputs]
        # Banks with inputs take the longest to check, so they are dealt first, each to another cycle.
        dealt = self._with_inputs + [index for index, bank in enumerate(self.banks) if not bank.inputs]
        self._checks: list[list[int]] = [[] for _ in range(min(len(dealt), CHECK_CYCLES) or 1)]
        for place, index in enumerate(dealt):
            self._checks[place % CHECK_CYCLES].append(index)
        self._turn = 0
        for index in range(len(entries)):
            self._set_up(index)
            if self.troubles[index]:  # One spoilt transfer is forgiven here too.
                self._set_up(index)

    def read(self) -> None:
        """From the pins to the cells. Raises Fault."""
        levels, banks = self._levels, self.banks
        for index in self._with_inputs:
            try:
                levels[index] = banks[index].read()
            except (OSError, Fault):
                levels[index] = self._once_more(index, banks[index].read)
        kernels.unpack(levels, self._senses, len(self._senses), self.cells)

    def pulse(self, place: int, width_us: int) -> None:
        """Sets a servo's pulse, which goes out with the next write."""
        bank, pin = self.banks[place >> 6], place >> 1 & 31
        if bank.widths_us[pin] != width_us:
            bank.widths_us[pin] = width_us
            bank.stale |= 1 << pin
            self._sent[place >> 6] = _UNSENT

    def write(self) -> None:
        """From the cells to the pins that have changed; then the checks whose turn it is. Raises Fault."""
        count = len(self.banks)
        kernels.pack(self.cells, self._drives, len(self._drives), self._words, count)
        index = kernels.next_change(self._words, self._sent, 0, count)
        while index < count:
            self._send(index)
            index = kernels.next_change(self._words, self._sent, index + 1, count)
        self._turn = (self._turn + 1) % len(self._checks)
        for index in self._checks[self._turn]:
            self._check(index)

    def read_what_works(self) -> None:
        """As `read`, but a bank in trouble keeps its last levels."""
        for index in self._with_inputs:
            if not self.troubles[index]:
                try:
                    self._levels[index] = self._once_more(index, self.banks[index].read)
                except Fault:
                    pass
        kernels.unpack(self._levels, self._senses, len(self._senses), self.cells)

    def write_what_works(self, is_urgent: bool) -> None:
        """As `write`, but no bank's trouble keeps the others from their levels. A bank in trouble is set
        up again in its turn, or at once if it is urgent, so that a chip that comes back shows Stop."""
        count = len(self.banks)
        kernels.pack(self.cells, self._drives, len(self._drives), self._words, count)
        self._turn = (self._turn + 1) % max(count, 1)
        for index in range(count):
            is_due = is_urgent or index == self._turn
            if not self.troubles[index]:
                try:
                    if self._words[index] != self._sent[index]:
                        self._send(index)
                    if is_due:
                        self._check(index)
                except Fault:
                    pass
            if is_due and self.troubles[index]:
                self._set_up(index)

    def _set_up(self, index: int) -> None:
        bank, bus = self.banks[index], self._buses[index]
        try:
            bank.link = self.hardware.bus(*bus) if bus else self.hardware
            bank.set_up(self._words[index])
            self._sent[index], self.troubles[index] = self._words[index], ""
        except OSError as error:
            self.troubles[index] = self._describe(index, error)

    def _send(self, index: int) -> None:
        word = self._words[index]
        self.troubles[index] = _CUT_OFF  # Stays if Ctrl-C or a signal lands in the next lines.
        try:
            self.banks[index].write(word)
        except OSError:
            self._once_more(index, self.banks[index].write, word)
        self._sent[index] = word
        self.troubles[index] = ""

    def _check(self, index: int) -> None:
        try:
            self.banks[index].check()
        except (OSError, Fault):
            self._once_more(index, self.banks[index].check)

    def _once_more(self, index: int, action: "Callable[..., Any]", *arguments: int) -> "Any":
        """Track power puts spikes on a bus, so one spoilt transfer is forgiven. Two in a row are not."""
        try:
            return action(*arguments)
        except (OSError, Fault) as error:
            self.troubles[index] = self._describe(index, error)
        raise Fault(self.troubles[index])

    def _describe(self, index: int, error: "OSError | Fault") -> str:
        bank, bus = self.banks[index], self._buses[index]
        if isinstance(error, Fault):
            return str(error)
        if not bus:
            return "the board's own pins failed: %s" % error
        if error.errno == errno.ETIMEDOUT:
            return "I2C bus %d is stuck: SDA or SCL is held low" % bus[0]
        return "chip %s does not answer at address 0x%02x on I2C bus %d" % (bank.name, bank.address, bus[0])
