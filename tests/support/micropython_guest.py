"""Runs inside MicroPython: the firmware, one cycle for each request of support.micropython_processor."""

import struct
import sys

import micropython

from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.interfaces import TICKS_MASK, Clock, Field, Port
from stavedlo_board.kernels import copy
from stavedlo_board.loop import Loop


class World(Field):
    def __init__(self, shape):
        self.inputs, self.outputs = bytearray(shape.inputs), bytearray(shape.outputs)

    def read(self, inputs):
        copy(self.inputs, inputs, len(inputs), 0)

    def write(self, outputs, now_ms):
        copy(outputs, self.outputs, len(self.outputs), 0)

    shut_down = write


class Terminal(Port):
    typed = printed = b""

    def read(self):
        if not self.typed:
            return -1
        byte, self.typed = self.typed[0], self.typed[1:]
        return byte

    def write(self, data):
        self.printed += data
        return len(data)


class SteppedClock(Clock):
    def __init__(self, time_ms):
        self.time_ms = time_ms

    def now_ms(self):
        return self.time_ms

    def sleep_ms(self, duration_ms):
        self.time_ms = (self.time_ms + duration_ms) & TICKS_MASK


def serve(image_file, start_ms):
    image = Image(open(image_file, "rb"))  # noqa: SIM115
    world, terminal, clock = World(image.shape), Terminal(), SteppedClock(start_ms)
    controller = Controller(image, world)
    loop = Loop(controller, Console(controller, terminal, clock, echo=False, colour=True), clock)
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    while header := requests.read(5):
        is_locked, typed_bytes = struct.unpack("<BI", header)
        request = requests.read(len(world.inputs) + typed_bytes)
        world.inputs[:] = request[: len(world.inputs)]
        terminal.typed += request[len(world.inputs) :]
        if is_locked:
            micropython.heap_lock()
        loop.cycle()
        if is_locked:
            micropython.heap_unlock()
        answer = world.outputs + controller.a.cells + terminal.printed
        answers.write(struct.pack("<I", len(answer)) + answer)
        terminal.printed = b""


serve(sys.argv[1], int(sys.argv[2]))
