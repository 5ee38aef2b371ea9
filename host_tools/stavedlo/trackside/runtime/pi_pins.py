"""A Raspberry Pi's own pins, through Linux's GPIO device, which is the same on every model.

The kernel queues each edge with its time, so none is missed while Python is busy.
"""

import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import gpiod
from gpiod.line import Bias, Direction, Edge, Value

from stavedlo_board.interfaces import TICKS_MASK
from stavedlo_board.io.scom import FRAME_BITS, FRAMES_TO_SETTLE, GAP_MS

if TYPE_CHECKING:
    from stavedlo_board.io.hardware import Listener

_CONSUMER = "stavedlo"
_DEVICES = [f"/dev/gpiochip{number}" for number in range(16)]
_QUEUE_EDGES = 1024  # The most that Linux gives.
# An edge gets its time at once, but joins its queue later. So the youngest wait for the next cycle.
_QUEUEING_NS = 2_000_000
# Which of two edges this close came first is not known.
_SIMULTANEOUS_NS = 20_000
# Twice a Pico's: a decoder allows an edge to be a quarter of a bit late, and Linux keeps time less well.
_SCOM_BIT_S = 0.02
_SWITCH_INTERVAL_S = 0.001


def header_chip() -> gpiod.Chip:
    """Its number depends on the model and the kernel. Raises OSError."""
    for device in filter(gpiod.is_gpiochip_device, _DEVICES):
        chip = gpiod.Chip(device)
        if chip.get_info().label.startswith(("pinctrl-bcm", "pinctrl-rp1")):
            return chip
        chip.close()
    raise OSError("this computer is not a Raspberry Pi")


def _input(pull_up: bool, edges: Edge) -> gpiod.LineSettings:
    bias = Bias.PULL_UP if pull_up else Bias.DISABLED
    return gpiod.LineSettings(direction=Direction.INPUT, bias=bias, edge_detection=edges)


def _output(level: int) -> gpiod.LineSettings:
    return gpiod.LineSettings(direction=Direction.OUTPUT, output_value=Value(level))


class _Edge(NamedTuple):
    time_ns: int
    pin: int
    level: int


class PiPins:
    """Raspberry Pi's kernels leave an output as it is when the program ends, so red lamps stay lit."""

    def __init__(self) -> None:
        self._chip = header_chip()
        self._lines: dict[int, gpiod.LineRequest] = {}
        self._pull_ups: dict[int, bool] = {}
        self._listeners: dict[int, Listener] = {}
        """By the mask of its pins."""
        self._rations: dict[int, int] = {}
        self._edges_heard: dict[int, int] = {}
        self._waiting: list[_Edge] = []
        self._told_levels = self._told_until_ns = 0
        self._sender: _Sender | None = None

    def claim_input(self, pin: int, pull_up: bool) -> None:
        if pin not in self._lines:
            self._pull_ups[pin] = pull_up
            self._lines[pin] = self._chip.request_lines(
                {pin: _input(pull_up, Edge.NONE)}, _CONSUMER, _QUEUE_EDGES
            )

    def claim_output(self, pin: int, level: int) -> None:
        if pin in self._lines:
            self.drive(pin, level)
        elif not (self._sender and pin in self._sender.frames):
            self._lines[pin] = self._chip.request_lines({pin: _output(level)}, _CONSUMER)

    def levels(self) -> int:
        return sum(line.get_value(pin).value << pin for pin, line in self._lines.items())

    def drive(self, pin: int, level: int) -> None:
        self._lines[pin].set_value(pin, Value(level))

    def watch(self, pins: int, listener: "Listener", edges_max: int) -> None:
        self._listeners[pins] = listener
        for pin in (pin for pin in self._lines if pins >> pin & 1):
            self._lines[pin].reconfigure_lines({pin: _input(self._pull_ups[pin], Edge.BOTH)})
            self._rations[pin], self._edges_heard[pin] = edges_max, 0
            self._told_levels |= self._lines[pin].get_value(pin).value << pin

    def catch_up(self) -> int:
        if self._sender and self._sender.trouble:
            raise self._sender.trouble
        until_ns = time.monotonic_ns() - _QUEUEING_NS
        lost = sum(1 << pin for pin in self._rations if not self._collect(pin))
        self._waiting.sort()
        for edges in self._due(until_ns):
            for edge in edges:
                self._told_levels = self._told_levels & ~(1 << edge.pin) | edge.level << edge.pin
            for pins, listener in self._listeners.items():
                if any(pins >> edge.pin & 1 for edge in edges):
                    listener(self._told_levels & pins, edges[0].time_ns // 1000 & TICKS_MASK)
        return lost

    def _collect(self, pin: int) -> bool:
        """Takes a pin's edges from the kernel. Returns whether all of them can be told, in their order."""
        line = self._lines[pin]
        if not line.wait_edge_events(0):
            return True
        events = line.read_edge_events()
        count, self._edges_heard[pin] = events[-1].line_seqno - self._edges_heard[pin], events[-1].line_seqno
        is_whole = len(events) == count <= self._rations[pin]
        for event in events if is_whole else events[-1:]:
            self._waiting.append(
                _Edge(event.timestamp_ns, pin, int(event.event_type is event.Type.RISING_EDGE))
            )
        return is_whole and events[0].timestamp_ns >= self._told_until_ns

    def _due(self, until_ns: int) -> Iterator[list[_Edge]]:
        """Takes the waiting edges in order, those of one moment together."""
        waiting, first = self._waiting, 0
        while first < len(waiting) and waiting[first].time_ns < until_ns:
            end = first + 1
            while end < len(waiting) and waiting[end].time_ns - waiting[first].time_ns < _SIMULTANEOUS_NS:
                end += 1
            self._told_until_ns = waiting[end - 1].time_ns
            yield waiting[first:end]
            first = end
        del waiting[:first]

    def repeat(self, pin: int, frame: int) -> None:
        self._sender = self._sender or _Sender(self._chip)
        if pin in self._lines:
            self._lines.pop(pin).release()
            self._sender.add(pin, frame)
        self._sender.frames[pin] = frame

    def finish(self) -> None:
        if self._sender:
            self._sender.finish()


class _Sender:
    """Sends S-COM frames from a thread. All wires are one request, so one call sets them all."""

    def __init__(self, chip: gpiod.Chip) -> None:
        self.frames: dict[int, int] = {}
        self.trouble: OSError | None = None
        self._chip = chip
        self._lines: gpiod.LineRequest | None = None
        self._between_frames = threading.Lock()
        self._frames_left: int | None = None
        # By default a thread may wait 5 ms for its turn.
        sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_INTERVAL_S))
        self._thread = threading.Thread(target=self._run, name="S-COM", daemon=True)
        self._thread.start()

    def add(self, pin: int, frame: int) -> None:
        with self._between_frames:
            if self._lines:
                self._lines.release()
            self.frames[pin] = frame
            self._lines = self._chip.request_lines(
                {each: _output(levels >> FRAME_BITS & 1) for each, levels in self.frames.items()}, _CONSUMER
            )

    def finish(self) -> None:
        self._frames_left = FRAMES_TO_SETTLE
        self._thread.join()

    def _run(self) -> None:
        while self._frames_left != 0:
            time.sleep(GAP_MS / 1000)
            with self._between_frames:
                try:
                    self._send(dict(self.frames))
                except OSError as error:
                    self.trouble = error
            if self._frames_left:
                self._frames_left -= 1

    def _send(self, frames: dict[int, int]) -> None:
        """A decoder times every bit by the first, so the rest follow that one's length as it turned out."""
        if not self._lines:
            return
        start_s, bit_s = time.monotonic(), _SCOM_BIT_S
        for bit in range(FRAME_BITS + 1):
            if bit:
                time.sleep(max(0, start_s + bit * bit_s - time.monotonic()))
            if bit == 1:
                bit_s = time.monotonic() - start_s
            self._lines.set_values({pin: Value(frame >> bit & 1) for pin, frame in frames.items()})
