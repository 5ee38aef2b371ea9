"""What a bus sends. A driver must outlive any of it, and then understand the next sound reports."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

from campaigns.fuzz.damage import damaged_bytes, damaged_text, odd_word
from campaigns.fuzz.files import shipped_station
from campaigns.fuzz.verdict import Target, Unclear, must_be_clear
from stavedlo.trackside.buses.drivers import z21_records
from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.buses.drivers.line_driver import LineDriver
from stavedlo.trackside.mqtt.jmri.driver import Jmri
from stavedlo.trackside.mqtt.jmri.topics import SENSOR_WORDS, TURNOUT_WORDS, Topics
from stavedlo.trackside.pinmap.digital.keys import JmriKeys
from stavedlo.trackside.pinmap.reader import Pinmap, read_pinmap
from stavedlo.trackside.stand_ins.board import StandInBoard
from stavedlo.trackside.stand_ins.jmri import JmriPeer

_ODD_VALUES: list[object] = [
    None,
    True,
    -1,
    1.5,
    10**30,
    float("nan"),
    [],
    {},
    [[]],
    [None] * 16,
    {"type": []},
]
_Spoil = Callable[[bytes, Random], bytes]


@cache
def _pinmap(bus: str) -> Pinmap:
    return read_pinmap(f"wayside-{bus}", shipped_station("wayside"))


@cache
def _traffic(bus: str) -> list[bytes]:
    """All that the stand-in says while a route is set and entered."""
    kind = type(driver_for(_pinmap(bus).buses[0]))
    assert issubclass(kind, LineDriver)
    with patch.object(kind, "hear", autospec=True, side_effect=kind.hear) as hear:
        board = StandInBoard(_pinmap(bus))
        board.command("VC L 2K")
        board.wait(3)
        board.occupy("LK")
        board.close()
    return [call.args[1] for call in hear.call_args_list if call.args[1]]


def _after(bus: str, pieces: list[bytes], *, is_finding: bool) -> dict[Any, object]:
    """What a driver believes, which has no line open."""
    driver = driver_for(_pinmap(bus).buses[0])
    assert isinstance(driver, LineDriver)
    driver.tell = lambda lines: must_be_clear(" ".join(lines))
    driver.reports.listener = (lambda address, value: None) if is_finding else None
    for piece in pieces:
        driver.hear(piece)
    driver.reports.prove_alive(driver.now)
    return {address: driver.reports.says(address) for address in driver.bus.sensed}


def _on_a_line(bus: str, *spoils: _Spoil) -> Target:
    def target(random: Random, folder: Path) -> bool:
        """It counts as accepted if it changed what the driver believes."""
        traffic, is_finding = _traffic(bus), random.random() < 0.2
        at = random.randrange(len(traffic))
        spoilt = [*traffic[:at], random.choice([damaged_bytes, *spoils])(traffic[at], random)]
        if _after(bus, [*spoilt, b"\n", *traffic], is_finding=is_finding) != _after(
            bus, traffic, is_finding=False
        ):
            raise Unclear(f"it never recovers from {spoilt[-1][:300]!r}")
        return _after(bus, spoilt, is_finding=False) != _after(bus, traffic[:at], is_finding=False)

    return target


def _as_text(data: bytes, random: Random) -> bytes:
    return damaged_text(data.decode(), random)


def _resealed(data: bytes, random: Random) -> bytes:
    """With a right length and check byte, damage gets past the framing."""
    header, body = next(z21_records.records(data))
    body = damaged_bytes(body, random) or b"\0"
    return z21_records.x_bus(*body) if header == z21_records.X_BUS else z21_records.record(header, body)


def _other_value(data: bytes, random: Random) -> bytes:
    """Sound JSON of the wrong shape."""

    def spoilt(tree: Any) -> object:
        if not (tree and isinstance(tree, dict | list)) or random.random() < 0.15:
            return random.choice([*_ODD_VALUES, odd_word(random)])
        key = random.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
        tree[key] = spoilt(tree[key])
        return tree

    lines = data.split(b"\n")
    for at, line in enumerate(lines):
        with suppress(ValueError):  # A piece of the stream may begin or end within a line.
            lines[at] = json.dumps(spoilt(json.loads(line))).encode()
    return b"\n".join(lines)


def jmri(random: Random, folder: Path) -> bool:
    """Nothing but its two words may count as a sensor's state."""
    pinmap = _pinmap("jmri")
    bus, table = pinmap.buses[0], pinmap.station.table
    assert isinstance(bus.keys, JmriKeys)
    peer = JmriPeer(bus, table)
    driver, address = (
        Jmri(bus, table, peer.connect(), peer.connect),
        random.choice(sorted(bus.sensed | bus.driven)),
    )
    words = SENSOR_WORDS if address.kind == "sensor" else TURNOUT_WORDS
    text = damaged_text(random.choice(words), random).decode(errors="replace")
    driver.poll(0)
    peer.carry(Topics(bus.keys).of(address), text)
    driver.poll(0.1)
    is_accepted = driver.reports.says(address) in (0, 1)
    if is_accepted and text not in words:
        raise Unclear(f"{text[:300]!r} passes for a state")
    return is_accepted


z21 = _on_a_line("z21", _resealed)
dccex = _on_a_line("dccex", _as_text)
mtb = _on_a_line("mtb", _as_text, _other_value, _other_value)
