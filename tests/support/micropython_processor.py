"""The simulated board's processor, with the firmware, compiled as for a board, in real MicroPython."""

import struct
import subprocess

from stavedlo.board.bench.samples import Traffic
from stavedlo.board.flash.bundle import firmware_files
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo_board.interfaces import Field
from support.micropython import SUPPORT, environment, micropython, write_files


class _Copy(Field):
    inputs = outputs = b""

    def read(self, inputs):
        inputs[:] = self.inputs

    def write(self, outputs, now_ms):
        self.outputs = bytes(outputs)

    shut_down = write


class MicroPythonProcessor:
    """A twin in CPython gets the same input, and must give the same bytes in every cycle. Whenever the
    twin's console has no traffic, MicroPython runs that cycle with its heap locked."""

    def __init__(self, image, field, image_file, start_ms):
        self.locked_cycles = 0
        self._field, self._shape, self._copy = field, image.shape, _Copy()
        self._twin = LocalProcessor(image, self._copy)
        self._twin.clock.time_ms = start_ms
        self._traffic = Traffic()
        self._cells = b""
        self.guest = subprocess.Popen(
            [micropython(), SUPPORT / "micropython_guest.py", image_file, str(start_ms)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment(image_file.parent),
        )

    def cycle(self, typed):
        inputs = self._copy.inputs = bytearray(self._shape.inputs)
        self._field.read(inputs)
        expected = self._twin.cycle(typed)
        # A command of the route stack is traffic too, though nobody has typed it.
        is_locked = not (self._traffic.is_there(typed, expected) or self._twin.console.job)
        self.locked_cycles += is_locked

        self.guest.stdin.write(struct.pack("<BI", is_locked, len(typed)) + inputs + typed)
        self.guest.stdin.flush()
        header = self.guest.stdout.read(4)
        assert header, "MicroPython ended; its traceback is on standard error"
        answer = self.guest.stdout.read(struct.unpack("<I", header)[0])
        first_cell, cells = self._shape.outputs, self._twin.cells()
        outputs, self._cells = answer[:first_cell], answer[first_cell : first_cell + len(cells)]
        printed = answer[first_cell + len(cells) :]
        assert (printed, outputs, self._cells) == (expected, self._copy.outputs[:first_cell], cells)
        self._field.write(bytearray(outputs), self._twin.clock.now_ms())
        return printed

    def cells(self):
        return self._cells

    def aids_state(self):
        return self._twin.aids_state()


class MicroPythonBoards:
    """Makes boards, one at a time: a new one ends the one before."""

    def __init__(self, folder):
        self._image_file, self._guest = folder / "image", None
        write_files(folder, firmware_files([], "x64"))

    def new(self, station, start_ms=0):
        self.close()
        self._image_file.write_bytes(station.image)

        def processor(image, field):
            made = MicroPythonProcessor(image, field, self._image_file, start_ms)
            self._guest = made.guest
            return made

        return SimulatedBoard(station, processor=processor)

    def close(self):
        if self._guest:
            self._guest.communicate()
            self._guest = None
