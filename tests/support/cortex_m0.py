"""Runs the functions of thumb_kernels.py, as mpy-cross assembles them, on an emulated Cortex-M0+."""

import re

from rp2040py.boards import build_rp2040

from stavedlo.board.flash import bundle

_SOURCE = bundle.FIRMWARE / "thumb_kernels.py"
_RAM, _RAM_BYTES = 0x20000000, 264 * 1024
_CODE, _BUFFERS = 0x100, 0x1000  # The stack is below the code.
_PROLOGUE = b"\xf2\xb5"  # push {r1, r4-r7, lr}, with which MicroPython starts each function.
_GUARD = b"\xa5" * 16
_KEPT_REGISTERS = range(4, 12)


class CortexM0:
    def __init__(self):
        self._chip = build_rp2040("pico")
        self.clocks = 0
        """That the last call took."""
        _, *functions = bundle.compiled(_SOURCE, bundle.PICO_ARCHITECTURE).split(_PROLOGUE)
        names = re.findall(r"^def (\w+)", _SOURCE.read_text(encoding="utf-8"), re.MULTILINE)
        self._functions = dict(zip(names, functions, strict=True))

    def call(self, name, *arguments):
        """Buffers are copied in and out. Writing anywhere else, or losing a register, fails the test."""
        core, ram, at, buffers = self._chip.core, bytearray(_RAM_BYTES), _BUFFERS, []
        code = _PROLOGUE + self._functions[name]
        ram[_CODE : _CODE + len(code)] = code
        for register, argument in enumerate(arguments):
            if isinstance(argument, int):
                core.registers[register] = argument
                continue
            view = memoryview(argument).cast("B")
            ram[at : at + len(view) + len(_GUARD)] = bytes(view) + _GUARD
            core.registers[register] = _RAM + at
            buffers.append((at, view))
            at += (len(view) + len(_GUARD) + 3) // 4 * 4
        self._chip.sram[:_RAM_BYTES] = ram
        for register in _KEPT_REGISTERS:
            core.registers[register] = register
        core.sp, core.lr, core.pc, self.clocks = _RAM + _CODE, _RAM + 1, _RAM + _CODE, 0
        while core.pc != _RAM:
            self.clocks += core.execute_instruction()

        after = bytes(self._chip.sram[:_RAM_BYTES])
        for at, view in buffers:
            ram[at : at + len(view)] = view[:] = after[at : at + len(view)]
        assert after[_CODE:] == ram[_CODE:], "it wrote outside its buffers"
        assert [core.registers[register] for register in _KEPT_REGISTERS] == list(_KEPT_REGISTERS)
        assert core.sp == _RAM + _CODE
        return core.registers[0]
