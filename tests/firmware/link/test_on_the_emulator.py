"""An emulated RP2040, with the MicroPython image that PICO_UF2 names, linked to a simulated board."""

import os
from pathlib import Path

import pytest

from stavedlo.board.flash import bundle
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor, SimulatedClock
from stavedlo.station.files.document import Document
from stavedlo.station.plan.ends import LineEnd
from stavedlo.trackside.pinmap.reader import pinmap_of
from stavedlo_board.interfaces import CYCLE_MS
from stavedlo_board.link.field import Link, LinkedField
from support.links import Wire
from support.stations import shipped_text, station_from

UF2 = os.environ.get("PICO_UF2")
PINMAP = """
board = "pico"
simulated = ["W1", "LK", "V1", "1K", "2K", "V2", "SK", "E1", "1", "2", "West"]
links.East = { station = "b", line = "West", tx = "GP0", rx = "GP1" }
signals.L1 = { red = "GP2", yellow = "GP3" }
"""
BYTES_A_MILLISECOND = 4


def emulated_pico(station):
    from stavedlo.board.bench.wired_pico import WiredPico

    pinmap = pinmap_of(Document(PINMAP, "my.toml"), station)
    files = bundle.station_files(station, pinmap, bundle.PICO_ARCHITECTURE)
    installed = {f"{bundle.STATION}/{name}": content for name, content in files.items()}
    pico = WiredPico(Path(UF2), installed | {bundle.MAIN: bundle.main_program()}, pinmap)
    uart = pico.chip.uart[0]
    # The emulator would raise the transmit interrupt again as soon as it is cleared, and for ever.
    uart.check_interrupts = lambda: pico.chip.set_interrupt(
        uart.irq, bool(uart._interrupt_status & uart._interrupt_mask)
    )
    return pico, uart


@pytest.mark.skipif(not UF2, reason="needs PICO_UF2")
def test_a_pico_gets_consent_over_its_uart_and_drops_its_signal_when_the_wire_is_cut():
    station, wire, clock = station_from(shipped_text("wayside")), Wire(), SimulatedClock()
    ends = LineEnd("b", "West").identity, LineEnd(station.table.name, "East").identity
    link = Link(station.open_image(), "West", *ends, wire, clock)
    neighbour = SimulatedBoard(
        station, processor=lambda image, field: LocalProcessor(image, LinkedField(field, [link]))
    )
    pico, uart = emulated_pico(station)
    uart.on_byte = wire.arrived.append

    def run(cycles, typed=b"", is_cut=False):
        pico.typed += typed
        for _ in range(cycles):
            line = b"" if is_cut else wire.sent[-1]
            for at in range(0, CYCLE_MS * BYTES_A_MILLISECOND, BYTES_A_MILLISECOND):
                for byte in line[at : at + BYTES_A_MILLISECOND]:
                    uart.feed_byte(byte)
                pico.step()
            clock.sleep_ms(CYCLE_MS)
            neighbour.step()
        return pico.lit("L1")

    run(15)
    run(15, b"START\rASDF\r")
    assert run(7, b"ZTS East\rVC L1 East\r") == {"red"}
    neighbour.type(b"UTS West\n")
    run(5)
    assert run(7, b"VC L1 East\r") == {"yellow"}
    assert run(16, is_cut=True) == {"red"} and b"FAULT" not in pico.printed
