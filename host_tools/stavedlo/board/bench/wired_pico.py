"""An emulated Pico with the chips and wires of a pinmap."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rp2040py.peripherals.i2c import R_TX_EMPTY, I2CMode

from stavedlo.board.bench.emulator import EmulatedPico
from stavedlo.sim.chips import MODELS, Chip
from stavedlo.trackside.pinmap.pins import BOARD, Use
from stavedlo.trackside.pinmap.reader import Pinmap

_CLOCKS_A_BYTE = 9
_NS_A_SYSTEM_CLOCK = 8
# What the RP2040's I2C block adds to the two counts that it is given (data sheet, 4.3.14).
_EXTRA_COUNTS = 8


class _Bus:
    """Takes as long over each byte as the wire would. By itself, rp2040py takes no time."""

    def __init__(self, controller: Any, clock: Any) -> None:
        self.chips: dict[int, Chip] = {}
        self._controller, self._clock = controller, clock
        self._chosen: Chip | None = None
        controller.on_connect, controller.on_stop = self._connect, self._stop
        controller.on_write_byte, controller.on_read_byte = self._write, self._read

    def _after(self, clocks: int, action: Callable[[], None]) -> None:
        period = self._controller.scl_low_period + self._controller.scl_high_period + _EXTRA_COUNTS
        self._clock.create_alarm(action).schedule(clocks * period * _NS_A_SYSTEM_CLOCK)

    def _connect(self, address: int, mode: I2CMode) -> None:
        chip = self._chosen = self.chips.get(address)
        if chip:
            chip.start(mode == I2CMode.READ)
        else:
            # The abort empties the FIFO. rp2040py does not flag that, and the SDK would time out on it.
            self._controller.int_raw |= R_TX_EMPTY
        self._after(1 + _CLOCKS_A_BYTE, lambda: self._controller.complete_connect(chip is not None))

    def _write(self, byte: int) -> None:
        if self._chosen:
            self._chosen.write(byte)
        self._after(_CLOCKS_A_BYTE, lambda: self._controller.complete_write(True))

    def _read(self, is_acknowledged: bool) -> None:
        byte = self._chosen.read() if self._chosen else 0xFF
        self._after(_CLOCKS_A_BYTE, lambda: self._controller.complete_read(byte))

    def _stop(self) -> None:
        if self._chosen:
            self._chosen.stop()
        self._after(1, self._controller.complete_stop)


class WiredPico(EmulatedPico):
    def __init__(self, uf2: Path, files: Mapping[str, bytes], pinmap: Pinmap) -> None:
        super().__init__(uf2, files)
        self.buses = [_Bus(controller, self.chip.clock) for controller in self.chip.i2c]
        self.models: dict[str, Chip] = {}
        for name, chip in pinmap.chips.items():
            self.models[name] = self.buses[chip.bus].chips[chip.address] = MODELS[chip.device.title]()
        self._uses = pinmap.uses
        self._held: dict[int, bool] = {}
        for use in pinmap.uses:
            if use.role == "input":
                self._hold(use, False)
            elif use.role == "output" and use.pin.chip == BOARD:
                self._let_read_back(self.chip.gpio[use.pin.number])

    @staticmethod
    def _let_read_back(pin: Any) -> None:
        """A real pad reads what it drives."""
        pin.add_listener(lambda *_: pin.set_input_value(pin.output_enable and pin.output_value))

    def _hold(self, use: Use, is_on: bool) -> None:
        level = is_on == (use.level == "high")
        if use.pin.chip == BOARD:
            if self._held.get(use.pin.number) != level:  # rp2040py takes every call for an edge.
                self._held[use.pin.number] = level
                self.chip.gpio[use.pin.number].set_input_value(level)
        else:
            self.models[use.pin.chip].external[use.pin.number] = int(level)

    def show(self, inputs: Mapping[str, int]) -> None:
        """Works the contacts that stand for these inputs of the image, such as `1K.clear`."""
        for use in self._uses:
            names = [name.replace(".occupied", ".clear") if use.inverted else name for name in use.names]
            if use.role == "input" and (given := [inputs[name] for name in names if name in inputs]):
                self._hold(use, all(given) != use.inverted)

    def lit(self, element: str) -> set[str]:
        """Which outputs of the element are on at their pins, such as `red`."""
        outputs = (use for use in self._uses if use.role == "output" and use.name.startswith(f"{element}."))
        return {use.name.rpartition(".")[2] for use in outputs if self._level(use) == (use.level == "high")}

    def _level(self, use: Use) -> int | None:
        if use.pin.chip != BOARD:
            return self.models[use.pin.chip].driven(use.pin.number)
        pin = self.chip.gpio[use.pin.number]
        return int(pin.output_value) if pin.output_enable else None
