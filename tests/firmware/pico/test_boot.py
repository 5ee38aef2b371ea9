"""main.py and the boot, in real MicroPython."""

import struct

import pytest

from stavedlo.board.flash.bundle import STATION
from support import until
from support.first_station import AT_STOP, DETECTORS, L_YELLOW, LK, S1_RED, first, start_and_set_route
from support.unix_pico import UnixPico, as_installed

IMAGE, WIRING = f"{STATION}/image", f"{STATION}/wiring"


@pytest.fixture
def pico(tmp_path):
    with UnixPico(tmp_path, as_installed(*first()), closed=DETECTORS) as running:
        yield running


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def test_it_boots_at_stop_with_its_watchdog_running_and_obeys_its_pins(pico):
    with pico.terminal() as terminal:
        terminal.ask("STATUS")
        assert pico.ever_high == AT_STOP and until(lambda: pico.watchdog_ms) == 1000
        start_and_set_route(terminal)
        until(lambda: pico.high == {L_YELLOW, S1_RED})
        pico.close_contacts(*set(DETECTORS) - {LK})
        until(lambda: pico.high == AT_STOP)


def test_ctrl_c_puts_the_signals_to_stop_says_so_and_leaves_a_repl_without_a_watchdog(pico):
    with pico.terminal() as terminal:
        start_and_set_route(terminal)
        until(lambda: L_YELLOW in pico.high)
        assert "FAULT the safe state is latched until restart: stopped by Ctrl-C" in terminal.expect(
            "\3", ">>> "
        )
        assert (pico.high, pico.watchdog_ms) == (AT_STOP, None)
    pico.restart()
    with pico.terminal() as terminal:
        assert "before this start" not in terminal.ask("HEALTH")


def test_the_cause_of_a_fault_is_told_after_the_next_boot_only(pico):
    with pico.terminal() as terminal:
        terminal.ask("STATUS")
        pico.close_contacts(*DETECTORS, S1_RED)  # A short circuit.
        cause = terminal.expect("", "latched until restart: ") and terminal.expect("", "\r\n")
    assert "GP16" in cause
    pico.close_contacts(*DETECTORS)
    for is_told in (True, False):
        pico.restart()
        with pico.terminal() as terminal:
            health = terminal.ask("HEALTH")
        assert (f"@t   before this start: {cause}" in health) == is_told and "FAULT" not in health


def test_a_bite_of_the_watchdog_is_told_after_the_next_boot(pico):
    pico.restart(by_watchdog=True)
    with pico.terminal() as terminal:
        assert "before this start: the watchdog restarted the board" in terminal.ask("HEALTH")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda image: flipped(image, 1000), "the image is damaged: its checksum is wrong"),
        (lambda image: image[:-1], "the image is damaged: its checksum is wrong"),
        (lambda image: image[:4] + struct.pack("<I", 99) + image[8:], "the image has format 99"),
        (lambda image: b"", "this is not a station image"),
        (lambda image: first(name="Old")[0].image, "the pinmap was compiled for another station"),
    ],
    ids=["flipped", "cut", "unknown", "empty", "foreign"],
)
def test_a_bad_image_is_refused_to_whoever_asks_with_the_signals_at_stop(tmp_path, damage, cause):
    files = as_installed(*first())
    with UnixPico(tmp_path, files | {IMAGE: damage(files[IMAGE])}) as pico, pico.terminal() as terminal:
        for _ in range(3):
            terminal.expect("VC L 1K\r", f"FAULT the station cannot run: {cause}")
        assert pico.ever_high == pico.high == AT_STOP
        terminal.expect("\3", ">>> ")


def test_damaged_wiring_drives_no_pin(tmp_path):
    files = as_installed(*first())
    with (
        UnixPico(tmp_path, files | {WIRING: flipped(files[WIRING], 60)}) as pico,
        pico.terminal() as terminal,
    ):
        terminal.expect("\r", "FAULT the station cannot run: the compiled pinmap is damaged")
        terminal.expect("\r", "stanice nemůže běžet: soubor se zapojením je poškozen")
        assert not pico.ever_high
