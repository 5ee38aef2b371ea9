"""A Pico in rp2040py, running a MicroPython image. It runs only when asked to, in emulated time."""

from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import cast

from littlefs import LittleFS
from rp2040py.boards import build_rp2040
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from stavedlo.board.flash.fit import BLOCK_BYTES, NEW_BOARDS

_FLASH_START = 0x10000000
_FLASH_BYTES = 2 * 1024 * 1024
_FILES_BYTES = NEW_BOARDS["pico"].flash_bytes
_STEP_S = 0.001
_CONTROL_ENDPOINT = 0
_INSTRUCTIONS_A_TICK = 64


class EmulatedPico:
    def __init__(self, uf2: Path, files: Mapping[str, bytes]) -> None:
        """`files` are in its file system from the start."""
        self.chip = chip = build_rp2040("pico")
        self.printed = bytearray()
        self.typed = bytearray()
        """What is still to go to its USB port."""
        self.boots = 0
        self._simulator = Simulator(rp2040=chip)
        self._end_of_step = chip.clock.create_alarm(self._simulator.stop)
        self._open_request: tuple[int, int] | None = None
        chip.logger = ConsoleLogger(LogLevel.ERROR)
        chip.load_bootrom(BOOTROM_B1)
        load_uf2(uf2, chip)
        chip.flash[_FLASH_BYTES - _FILES_BYTES : _FLASH_BYTES] = _file_system(files)
        self._usb = USBCDC(chip.usb_ctrl)
        self._usb.on_serial_data = self.printed.extend
        self._usb.on_device_connected = self._connected
        self._answer_control = cast(Callable[[int, int], None], chip.usb_ctrl.on_endpoint_read)
        chip.usb_ctrl.on_endpoint_read = self._asked_for_data
        chip.core.pc = _FLASH_START

    @property
    def seconds(self) -> float:
        return float(self.chip.clock.nanos / 1e9)

    def _connected(self) -> None:
        self.boots += 1

    def _asked_for_data(self, endpoint: int, size: int) -> None:
        """A real host stays silent until it has data. rp2040py's would answer with an empty packet every
        10 µs, and those interrupts would steal the processor's time and never let it sleep."""
        if endpoint == _CONTROL_ENDPOINT:
            self._answer_control(endpoint, size)
        else:
            self._open_request = (endpoint, size)
            self._deliver()

    def _deliver(self) -> None:
        if self.typed and self._open_request and self._usb.dtr:
            (endpoint, size), self._open_request = self._open_request, None
            self.chip.usb_ctrl.endpoint_read_done(endpoint, self.typed[:size])
            del self.typed[:size]

    def step(self) -> None:
        """Runs for a millisecond."""
        self._deliver()
        self._end_of_step.schedule(_STEP_S * 1e9)
        self._simulator.stopped = False
        while not self._simulator.stopped:
            execute_batch(self._simulator, _INSTRUCTIONS_A_TICK)

    def run_until(self, condition: Callable[[], object], limit_s: float) -> None:
        """Raises TimeoutError after `limit_s` of emulated time."""
        end_s = self.seconds + limit_s
        while not condition():
            if self.seconds > end_s:
                raise TimeoutError(self.printed[-500:].decode(errors="replace"))
            self.step()


def _file_system(files: Mapping[str, bytes]) -> bytes:
    """Formatted as MicroPython's rp2 port does it."""
    system = LittleFS(block_size=BLOCK_BYTES, block_count=_FILES_BYTES // BLOCK_BYTES, prog_size=256)
    for name, content in files.items():
        if "/" in name:
            system.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
        with system.open(name, "wb") as file:
            file.write(content)
    return bytes(system.context.buffer)
