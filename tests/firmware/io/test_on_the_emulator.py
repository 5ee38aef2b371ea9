"""The board's own pins, worked and watched from outside an emulated RP2040. Each test takes minutes."""

import os
import re
import struct
from functools import partial
from pathlib import Path

import pytest
from rp2040py.peripherals.usb import SIE_RESUME, SIE_SUSPENDED

from stavedlo.board.bench.emulator import EmulatedPico
from stavedlo.board.bench.wired_pico import WiredPico
from stavedlo.board.flash import bundle
from stavedlo.interlocking.wording.printed import without_colour
from stavedlo_board.image import FIRST_INPUT
from support import counting, scom
from support.unix_pico import as_installed
from support.workbench import pinmap_from, station_named

UF2 = os.environ.get("PICO_UF2")
pytestmark = pytest.mark.skipif(not UF2, reason="needs PICO_UF2")

RAM = 0x20000000
WATCHDOG_LOAD, WATCHDOG_SCRATCH4 = 0x04, 0x1C
PROBING = f"""
import sys
sys.path.insert(0, "{bundle.STATION}")
from stavedlo_board.pico.probe import run
run("{bundle.STATION}")
"""


class Pico(WiredPico):
    def __init__(self, station, pinmap, is_probed=False):
        station = station_named(station)
        self.pinmap = pinmap_from(pinmap, station)
        files = as_installed(station, self.pinmap, bundle.PICO_ARCHITECTURE)
        if is_probed:
            probe = bundle.compiled(bundle.PROBE, bundle.PICO_ARCHITECTURE)
            files |= {"main.py": PROBING.encode(), f"{bundle.STATION}/stavedlo_board/pico/probe.mpy": probe}
        super().__init__(Path(UF2), files, self.pinmap)

    def ask(self, *commands, limit_s=12):
        """Returns the reply to the last."""
        before = len(self.printed)
        self.typed += "".join(f"@t {command}\r" for command in commands).encode()
        self.run_until(lambda: self.printed.count(b"@t .\r", before) == len(commands), limit_s)
        last = without_colour(self.printed[before:].decode()).split("@t .\r")[-2]
        return "\n".join(re.findall(r"^@t (.*)\r", last, re.M))

    def wait(self, seconds):
        end_s = self.seconds + seconds
        self.run_until(lambda: self.seconds >= end_s, 2 * seconds)

    def play(self, edges):
        """Each is the microseconds from now, an input, and whether it is on."""
        uses = {use.name: use for use in self.pinmap.uses}
        for time_us, name, is_on in edges:
            self.chip.clock.create_alarm(partial(self._hold, uses[name], is_on)).schedule(1000 * time_us + 1)

    def record(self):
        """Cycles, the start of the last, its microseconds to the console and in all, and the heap."""
        return struct.unpack_from(
            "<5i", self.chip.sram, int(re.search(rb"PROBE (\d+)", self.printed)[1]) - RAM
        )

    def cycles(self, count):
        for _ in range(count):
            last = self.record()[0]
            self.run_until(lambda last=last: self.record()[0] > last, 1)
            yield self.record()


def test_eight_heads_lose_none_of_200_axles_a_second_to_the_console_and_allocate_nothing(tmp_path):
    pico = Pico(counting.station(tmp_path), counting.PINMAP, is_probed=True)
    pico.ask("START", "ASDF", *(word for name in counting.SECTIONS for word in (f"ZSKU {name}", "ASDF")))
    pico.ask("BAR OFF")
    pico.wait(0.2)
    # First with all heads in step, so that their interrupts queue up; then each at moments of its own.
    pico.play(counting.train(150))
    pico.play((800_000 + at, name, is_on) for at, name, is_on in counting.train(150, stagger_us=61))
    end_s = pico.seconds + 1.6
    _, *quiet = pico.cycles(5)
    assert len({heap for *_, heap in quiet}) == 1
    pico.ask('STIT A "painted"')
    while pico.seconds < end_s:
        pico.ask("HELP ZSKU", "STATUS", "WHY L")
    counts = dict(line.split() for line in pico.ask("AXLES").split("\n")[1:])
    assert counts == dict.fromkeys(counting.SECTIONS, "0") | {"F": "300"}
    assert b"FAULT" not in pico.printed
    print("cycle under load, ms:", max(vital for _, _, vital, _, _ in quiet) / 1000, pico.ask("HEALTH"))
    print("at rest:", max(vital for _, _, vital, _, _ in pico.cycles(3)) / 1000)


def test_every_millisecond_is_caught_wherever_it_falls_and_noise_does_not_stop_the_cycle():
    pico = Pico("first", "first-pico", is_probed=True)
    pico.show(dict.fromkeys(["W1.clear", "LK.clear", "V1.clear", "1K.clear"], 1))
    pico.ask("START", "ASDF")
    cells_at = int(re.search(rb"PROBE \d+ \d+ (\d+)", pico.printed)[1]) - RAM
    cell = FIRST_INPUT + station_named("first").open_image().catalogue["inputs"].index("LK.clear")

    def is_seen(edges, typed=b""):
        *_, (_, start_us, _, _, _) = pico.cycles(1)
        ahead_us = start_us + 100_000 - round(pico.seconds * 1e6)
        pico.play((ahead_us + at, "LK.clear", is_on) for at, is_on in edges)
        pico.typed += typed
        return 0 in [pico.chip.sram[cells_at + cell] for _ in pico.cycles(3)]

    for at_us in (-30_000, -1200, -400, 300, 900, 2000, 50_000):
        assert is_seen([(at_us, 0), (at_us + 1000, 1)], b"HELP\r" * (at_us == 50_000)), at_us
    assert not is_seen([(20_000, 0), (20_100, 1)])
    assert is_seen([(58 * half, half % 2) for half in range(2000)]), "a track signal, for more than a cycle"
    assert pico.chip.sram[cells_at + cell] or not is_seen([])
    assert "late cycles: 0" in pico.ask("HEALTH") and b"FAULT" not in pico.printed


def running(program, modules=(), **files):
    """Without a station, which takes most of an emulated run to load."""
    firmware = bundle.firmware_files(modules, bundle.PICO_ARCHITECTURE)
    return EmulatedPico(Path(UF2), firmware | files | {"main.py": program.encode()})


SENDING = """
import gc, time
from stavedlo_board.io.pico import PicoHardware
from stavedlo_board.io.pins import Pins
pins = Pins(open("wiring", "rb"), PicoHardware())
for cycle in range(12):
    pins.cells[%d] = cycle >= 6
    pins.write()
    gc.collect()
    time.sleep_ms(97)
pins.cells[%d] = 0
pins.write()
pins.hardware.finish()
"""


def test_scom_sends_stop_from_the_start_keeps_its_time_and_ends_on_stop():
    station, wires = station_named("first"), {10: [], 11: []}
    pinmap = pinmap_from(scom.PINMAP, station)
    proceed = station.open_image().catalogue["outputs"].index("L.proceed")
    pico = running(SENDING % (proceed, proceed), pinmap.modules, wiring=pinmap.wiring)

    def note(number, *_):
        pin = pico.chip.gpio[number]
        pin.set_input_value(pin.output_value)
        if pin.output_enable and number in wires:
            wires[number].append((pico.seconds, int(pin.output_value) ^ (number == 11)))

    for number in (*wires, 22):
        pico.chip.gpio[number].add_listener(partial(note, number))
    pico.run_until(lambda: b">>> " in pico.printed, 4)
    frames, others = scom.decode(wires[10]), scom.decode(wires[11])
    assert re.fullmatch("0{2,}2{2,}0{2,}", "".join(str(frame.code) for frame in frames)), pico.printed
    assert [frame.code for frame in others] == [0] * len(frames)
    assert frames[1].start_s + 0.1 < 2, "or else a decoder would show a call-on"
    assert all(abs(frame.bit_s - 0.01) < 0.0002 and frame.error_s < 0.001 for frame in frames + others)
    print("Stop after", frames[1].start_s + 0.1, "worst edge", max(frame.error_s for frame in frames))


WRITING = """
import time
from stavedlo_board.pico.usb_port import UsbPort
port, longest_ms = UsbPort(), 0
time.sleep_ms(100)
print("ready")
time.sleep_ms(20)
for _ in range(8):
    start_ms = time.ticks_ms()
    port.write(b"x" * 64)
    longest_ms = max(longest_ms, time.ticks_diff(time.ticks_ms(), start_ms))
time.sleep_ms(200)
print("longest", longest_ms, "ms")
"""


def test_a_computer_that_sleeps_with_the_port_open_holds_up_no_write_and_hears_again_when_it_wakes():
    pico = running(WRITING)
    pico.run_until(lambda: b"ready" in pico.printed, 1)
    usb, untaken = pico.chip.usb_ctrl, []
    take = usb._indicate_buffer_ready  # rp2040py has no host that sleeps.

    def signal(event):
        usb._sie_status |= event
        usb._sie_status_updated()

    usb._indicate_buffer_ready = lambda *packet: untaken.append(packet)
    signal(SIE_SUSPENDED)
    wakes_s = pico.seconds + 0.2
    pico.run_until(lambda: pico.seconds > wakes_s, 1)
    usb._indicate_buffer_ready = take
    signal(SIE_RESUME)
    for packet in untaken:
        take(*packet)
    pico.run_until(lambda: b" ms" in pico.printed, 1)
    assert int(re.search(rb"longest (\d+)", pico.printed)[1]) < 30
    assert pico.printed.count(b"x") < 8 * 64, "the queue was full"


def test_only_a_bite_is_blamed_on_the_watchdog():
    program = (
        "from stavedlo_board.pico.clock import *\n"
        "print('bitten:', watchdog_has_bitten())\n"
        "PicoClock().feed_watchdog()\n"
        "print('fed')\n"
    )
    pico = running(program)
    watchdog = pico.chip.watchdog

    def verdict():
        pico.printed.clear()
        pico.run_until(lambda: b"fed" in pico.printed, 1)
        return b"bitten: True" in pico.printed

    assert not verdict()
    watchdog.write_uint32(WATCHDOG_LOAD, 2)
    assert verdict()
    pico.typed += b"stop_watchdog()\r\4"  # Ctrl-C and Ctrl-D, after which the chip still gives that reason.
    assert not verdict()
    watchdog.write_uint32(WATCHDOG_SCRATCH4, 0)  # As the boot ROM restarts once MicroPython is installed.
    watchdog.write_uint32(WATCHDOG_LOAD, 2)
    assert not verdict()
