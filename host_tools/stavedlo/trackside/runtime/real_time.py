"""The firmware's loop on this computer's clock, until a signal ends it."""

import gc
import io
import os
import signal
import sys
from binascii import crc32
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from stavedlo.proof.record import remembered
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.plan.ends import plain_name
from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.buses.field import BusField
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo.trackside.runtime.consoles import HostPort
from stavedlo.trackside.runtime.guardian import Guardian
from stavedlo.trackside.runtime.pi import PiHardware
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.fault_log import FaultLog
from stavedlo_board.interfaces import Fault, Field
from stavedlo_board.io.field import WiredField
from stavedlo_board.io.pins import Pins
from stavedlo_board.io.verbs import add_verbs
from stavedlo_board.loop import Loop
from stavedlo_board.notebook import FileNotebook

# Not every system has each. SIGBREAK is Windows' Ctrl-Break.
_STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGINT", "SIGHUP", "SIGBREAK")]
# One is on every Pi, and is the same for every user. The second is the Pi 5's.
PIN_DEVICES = (Path("/dev/gpiomem"), Path("/dev/gpiomem0"))


class _Stopped(BaseException):
    """As with Ctrl-C on a Pico, being told to stop is no fault to keep."""

    def __repr__(self) -> str:
        return str(self)


class _Clock(RealClock):
    """A signal takes effect at the end of a cycle, so not even a second one can cut the safe state short."""

    def __init__(self) -> None:
        self.guardian: Guardian | None = None
        self._stop = ""

    def note_signal(self, number: int, frame: object) -> None:
        self._stop = signal.Signals(number).name

    def feed_watchdog(self) -> None:
        if self._stop:
            stop, self._stop = self._stop, ""
            raise _Stopped(f"stopped by {stop}")
        if self.guardian and not self.guardian.beat():
            self.guardian = None
            raise Fault("the guardian process has gone")


def run(
    pinmap: Pinmap,
    port: HostPort,
    wrap: Callable[[Field], Field] = lambda field: field,
    jmri: Driver | None = None,
) -> str:
    """Ends with the outputs safe, and returns the cause of the fault if there was one. Raises BadInput."""
    station = pinmap.station
    clock, image = _Clock(), station.open_image()
    with ExitStack() as stack:
        stack.callback(port.close)
        if pinmap.uses and pinmap.board != "pi":
            fix = 'Install it there with stavedlo flash. To run here, it needs board = "pi"'
            raise BadInput(Problem(pinmap.file, 0, "this pinmap uses the pins of a Pico", fix))
        # A proof at power-up would leave the pins undriven for minutes, so an earlier answer must do.
        if (proof := remembered(station)) == "failed":
            cause = "its proof has FAILED, so it may not work real signals"
            raise BadInput(Problem(station.layout.file, 0, cause, "See why with: stavedlo prove"))
        for number in _STOP_SIGNALS:
            stack.callback(signal.signal, number, signal.signal(number, clock.note_signal))
        fault_file = str(_state_folder() / f"fault-{crc32(os.fsencode(Path(pinmap.file).resolve())):08x}")
        lock = stack.enter_context(_sole_use_of_pins()) if pinmap.uses else None
        hardware = PiHardware()
        stack.callback(hardware.finish)
        wired = WiredField(image, Pins(io.BytesIO(pinmap.wiring), hardware))
        drivers = [jmri if jmri and bus is jmri.bus else driver_for(bus) for bus in pinmap.buses]
        field = BusField(wired.with_extensions(), station, drivers)
        controller = Controller(image, wrap(field))
        notebook = FileNotebook(str(_state_folder() / f"labels-{plain_name(station.table.name)}"))
        console = Console(controller, port, clock, echo=port.echo, colour=port.colour, notebook=notebook)
        add_verbs(console, controller, wired)
        loop = Loop(controller, console, clock, FaultLog(fault_file), is_proved=proof == "proved")
        field.attach(controller, console)
        # Looking for garbage among all that a large station is made of would take longer than a cycle.
        gc.collect()
        gc.freeze()
        stack.callback(gc.unfreeze)
        stack.enter_context(field.opened())
        if lock is not None:
            clock.guardian = Guardian(pinmap.wiring, fault_file, lock)
        try:
            loop.run()
        except (_Stopped, Fault) as end:
            if clock.guardian:
                clock.guardian.dismiss()
            if isinstance(end, _Stopped) and controller.fault == repr(end):
                return ""
    return controller.fault


def _state_folder() -> Path:
    folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "stavedlo"
    with suppress(OSError):  # On a read-only card the station still runs, and keeps no cause.
        folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def _sole_use_of_pins() -> Iterator[int]:
    """Nothing in I2C keeps two programs from driving the same signals."""
    if sys.platform == "win32":
        raise BadInput(Problem("GPIO", 0, "this computer is not a Raspberry Pi"))
    import fcntl

    places = (*PIN_DEVICES, _state_folder(), Path(__file__).parent)
    lock = os.open(next(place for place in places if os.access(place, os.R_OK)), os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            fix = "Stop it first; a service with sudo systemctl stop stavedlo"
            raise BadInput(Problem("GPIO", 0, "another station is using the pins", fix)) from error
        yield lock
    finally:
        os.close(lock)
