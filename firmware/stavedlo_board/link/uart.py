"""Links between two Picos, each over one UART."""

import machine

from stavedlo_board.image import Image
from stavedlo_board.interfaces import Field
from stavedlo_board.link.field import BYTES_A_CYCLE_MAX, Link, LinkedField, Transport
from stavedlo_board.pico.clock import PicoClock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Slow, for long wires. A telegram takes 23 ms, so the send buffer is empty again by the next cycle.
BAUD = 38400


class UartTransport(Transport):
    def __init__(self, number: int, tx: int, rx: int) -> None:
        # With its pull-up, an unplugged wire is silent.
        receiving = machine.Pin(rx, machine.Pin.IN, machine.Pin.PULL_UP)
        self._uart = machine.UART(number, BAUD, tx=machine.Pin(tx), rx=receiving, rxbuf=BYTES_A_CYCLE_MAX)

    def receive(self, into: bytearray) -> int:
        # Asked for more than it has, a UART waits for as long as bytes go on coming.
        count = min(self._uart.any(), len(into))
        return (count and self._uart.readinto(into, count)) or 0

    def send(self, line: bytearray) -> None:
        self._uart.write(line)


def extend(field: Field, image: Image, settings: "list[Any]", hardware: object) -> Field:
    """`settings` has, for each link: the line, our identity and theirs, and the UART with its two pins."""
    links = [
        Link(image, line, ours, theirs, UartTransport(*uart), PicoClock())
        for line, ours, theirs, uart in settings
    ]
    return LinkedField(field, links)
