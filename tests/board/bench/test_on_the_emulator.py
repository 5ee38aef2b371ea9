"""An emulated RP2040 with the MicroPython image that PICO_UF2 names. Each test takes minutes."""

import os
import select
import socket
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from stavedlo.board.bench.pico import measure_pico
from stavedlo.board.bench.wired_pico import WiredPico
from stavedlo.board.flash import bundle, fit
from stavedlo.interlocking.build import build
from stavedlo.interlocking.wording.printed import without_colour
from stavedlo.trackside.pinmap.reader import read_pinmap
from support.command_line import stavedlo
from support.unix_pico import as_installed

UF2 = os.environ.get("PICO_UF2")
pytestmark = pytest.mark.skipif(not UF2, reason="needs PICO_UF2")

WATCHDOG_LOAD = 0x04
PINMAP = """
board = "pico"
simulated = ["V1", "1K", "2K", "1"]
i2c.0 = { sda = "GP4", scl = "GP5" }
chips.A = { kind = "MCP23017", address = 0x20 }
sections.W1.clear = "GP2"
sections.LK.clear = "A.GPA0"
signals.L = { red = "GP13", yellow = "GP14", yellow2 = "GP15" }
signals.S1 = { red = "A.GPB0", green = "A.GPB1" }
"""
# It has a watchdog running, and nothing stops that.
BEFORE = b'''"""Stavedlo starts here."""
import machine, time
watchdog = machine.WDT(timeout=2000)
while True:
    watchdog.feed()
    time.sleep_ms(50)
'''


@contextmanager
def on_a_socket(pico):
    """Runs it in a thread, never faster than real time, with its USB port on a socket."""

    def carry():
        host = None
        while not is_over.is_set():
            pico.step()
            for ready in select.select([server, *filter(None, [host])], [], [], 0.001 * (not pico.typed))[0]:
                if ready is server:
                    host = server.accept()[0]
                    continue
                with suppress(OSError):
                    data = b""
                    data = ready.recv(4096)
                pico.typed += data
                if not data:
                    host = None if ready is host else host
                    ready.close()
            if host and pico.printed:
                with suppress(OSError):
                    host.sendall(pico.printed)
            pico.printed.clear()

    is_over, thread = threading.Event(), threading.Thread(target=carry)
    with socket.create_server(("127.0.0.1", 0)) as server:
        thread.start()
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            is_over.set()
            thread.join()


def expect(pico, typed, text, limit_s=2):
    pico.printed.clear()
    pico.typed += typed.encode()
    pico.run_until(lambda: text in without_colour(pico.printed.decode(errors="replace")), limit_s)


def wait(pico, seconds):
    end_s = pico.seconds + seconds
    pico.run_until(lambda: pico.seconds >= end_s, 2 * seconds)


@pytest.fixture
def pinmap(tmp_path):
    (tmp_path / "map.toml").write_text(PINMAP)
    return read_pinmap(tmp_path / "map.toml", build("first"))


def test_a_flashed_station_answers_its_pins_and_its_expander(tmp_path, pinmap):
    pico = WiredPico(Path(UF2), {"main.py": BEFORE, "notes.txt": b"mine"}, pinmap)
    pico.show({"W1.clear": 1, "LK.clear": 1})
    wait(pico, 0.2)
    with on_a_socket(pico) as port:
        arguments = ("flash", "first", "--pinmap", pinmap.file, "--port", port)
        done = stavedlo(*arguments, timeout_s=3600, XDG_CACHE_HOME=str(tmp_path))
    assert done.returncode == 0 and "OK First runs" in done.stdout, done.stderr
    assert pico.boots == 2, "only the restart at the end: the watchdog never bit"
    assert (pico.lit("L"), pico.lit("S1")) == ({"red"}, {"red"})

    wait(pico, 1.1)
    expect(pico, "START\rASDF\rVC L 1K\r", "VC L 1K\r\nOK")
    pico.run_until(lambda: pico.lit("L") == {"yellow"}, 1)
    pico.show({"W1.clear": 0})
    expect(pico, "", "First L RC 0:15")
    pico.show({"LK.clear": 0})
    pico.run_until(lambda: pico.lit("L") == {"red"}, 0.2)
    expect(pico, "\3", ">>> ")
    expect(pico, "print(open('notes.txt').read() + '!')\r", "mine!")


def test_a_fault_outlasts_ctrl_c_and_a_restart(pinmap):
    pico = WiredPico(Path(UF2), as_installed(build("first"), pinmap, bundle.PICO_ARCHITECTURE), pinmap)
    expect(pico, "HEALTH\r", "late cycles: 0", limit_s=4)
    chip = pico.buses[0].chips.pop(0x20)
    expect(pico, "", "until restart: chip A does not answer at address 0x20")
    pico.buses[0].chips[0x20] = chip
    expect(pico, "\3", ">>> ")
    wait(pico, 3)
    assert pico.boots == 1 and pico.lit("L") == {"red"}, "Ctrl-C stops the watchdog, and leaves the pins safe"

    pico.typed += b"import machine; machine.reset()\r"
    pico.run_until(lambda: pico.boots == 2, 1)
    expect(pico, "HEALTH\r", "before this start: chip A does not answer", limit_s=4)

    wait(pico, 0.2)
    pico.chip.watchdog.write_uint32(WATCHDOG_LOAD, 2)  # As if it had not been fed for a second.
    pico.run_until(lambda: pico.boots == 3, 1)
    expect(pico, "HEALTH\r", "before this start: the watchdog restarted the board", limit_s=4)


@pytest.mark.parametrize("name", ["bilina", "junction"])
def test_what_flash_reckons_is_a_little_more_than_is_measured(name):
    station = build(name)
    pinmap = read_pinmap(f"{name}-pico", station)
    figures, board = measure_pico(station, pinmap, Path(UF2)), fit.NEW_BOARDS["pico"]
    needs = fit.needs_of(station, pinmap, bundle.station_files(station, pinmap, bundle.PICO_ARCHITECTURE))
    assert (figures["alloc_per_cycle"], figures["input_to_stop_cycles"]) == (0, 2)
    assert 1 <= needs.heap_bytes / (board.heap_bytes - figures["heap_free"]) < 1.1
    assert 1 <= needs.cycle_ms(board.megahertz) / figures["cycle_ms_max"] < 1.4
