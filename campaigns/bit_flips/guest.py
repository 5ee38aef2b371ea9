"""The part that runs in MicroPython, on the viper kernels. It prints a verdict for each flip.

A leader replays the recording. For each flip, a victim and a healthy twin start as copies of it.
"""

import json
from array import array
from binascii import unhexlify

from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.interfaces import CYCLE_MS, Field

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Cycle: TypeAlias = tuple[bytes, tuple[int, ...]]


class _Board(Field):
    def __init__(self, image: Image) -> None:
        self.controller = Controller(image, self)
        self.channels = (self.controller.a, self.controller.b)
        self.outputs = b""
        self.misread: dict[int, tuple[int, int]] = {}
        """By channel: the input that it reads wrongly, and the value that it gets."""
        self._inputs = b""

    def read(self, inputs: bytearray) -> None:
        inputs[:] = self._inputs
        for channel, (index, value) in self.misread.items():
            if inputs is self.channels[channel].reading:
                inputs[index] = value

    def write(self, outputs: bytearray, now_ms: int) -> None:
        self.outputs = bytes(outputs[: self.controller.image.shape.outputs])

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self.write(safe_outputs, now_ms)

    def cycle(self, number: int, recorded: "Cycle") -> None:
        self._inputs, self.controller.command = recorded
        self.controller.cycle(number * CYCLE_MS)

    def become(self, other: "_Board") -> None:
        self.misread = {}
        a, b = other.channels
        for ours, theirs in (
            (self.controller, other.controller),
            (self.channels[0], a),
            (self.channels[1], b),
        ):
            for name, value in theirs.__dict__.items():
                if isinstance(value, (bytearray, array)):
                    getattr(ours, name)[:] = value
                elif isinstance(value, (int, str)):
                    setattr(ours, name, value)

    def memory(self, channel: int) -> "dict[str, bytearray | array[int]]":
        own = self.channels[channel]
        return {"state": own.cells, "timer": own.times, "program": own.program}


class _Trial:
    def __init__(self, image: Image, cycles: "list[Cycle]", patience: int) -> None:
        self._victim, self._twin = _Board(image), _Board(image)
        self._safe, self._cycles, self._patience = bytes(image.safe_outputs), cycles, patience

    def run(
        self, leader: _Board, start: int, place: str, channel: int, index: int, bit: int
    ) -> "tuple[str, int]":
        victim, twin = self._victim, self._twin
        victim.become(leader)
        twin.become(leader)
        if place == "timer" and index % 2:
            # Most timers are at rest, where a flip is simply overwritten.
            times = leader.controller.a.times
            running = [timer for timer in range(len(times)) if times[timer]] or [index]
            index = running[index // 2 % len(running)]
        if "input" in place:
            victim.misread = {channel: (index, self._cycles[start][0][index] ^ 1 << bit)}
        else:
            victim.memory(channel)[place][index] ^= -(1 << 31) if bit == 31 else 1 << bit
        for number in range(start, start + self._patience):
            recorded, taken = self._cycles[number], number - start + 1
            if victim.misread and victim.misread[channel][1] == recorded[0][index]:
                victim.misread = {}  # The input has come round to the stuck value, so the trial is over.
            # Readings that differ give both channels the restrictive value.
            twin.misread = {0: (index, 0), 1: (index, 0)} if victim.misread else {}
            victim.cycle(number, recorded)
            twin.cycle(number, recorded)
            if victim.outputs != (self._safe if victim.controller.fault else twin.outputs):
                return "wrong output", taken
            if victim.controller.fault:
                return "detected", taken
            if place == "input":
                victim.misread = {}
            if not victim.misread and victim.memory(channel) == twin.memory(channel):
                return "overwritten", taken
        return "undetected", self._patience


def main() -> None:
    with open("job") as file:
        job = json.load(file)
    cycles = [(unhexlify(inputs), tuple(command)) for inputs, command in job["cycles"]]
    with open("image", "rb") as image_file:
        image = Image(image_file)
        leader, trial, number = _Board(image), _Trial(image, cycles, job["patience"]), 0
        for flip in job["flips"]:
            while number < flip[0]:
                leader.cycle(number, cycles[number])
                number += 1
            assert not leader.controller.fault, leader.controller.fault
            print(json.dumps(trial.run(leader, *flip)))
