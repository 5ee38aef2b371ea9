"""The shipped oval on an emulated Pico, with nothing typed at its console."""

import os
from pathlib import Path

import pytest

from stavedlo.board.bench.wired_pico import WiredPico
from stavedlo.board.flash import bundle
from stavedlo.interlocking.build import build
from stavedlo.trackside.pinmap.reader import read_pinmap
from support.unix_pico import as_installed

UF2 = os.environ.get("PICO_UF2")
pytestmark = pytest.mark.skipif(not UF2, reason="needs PICO_UF2")

PINMAP = """
board = "pico"
simulated = ["1", "2", "T3", "T4", "T5", "T6", "LK", "V1", "2K"]
outputs."@.alarm" = "GP22"

[sections]
1K.clear = "GP2"
V2.clear = "GP3"
SK.clear = "GP4"
T1.clear = "GP5"
T2.clear = "GP6"

[signals]
L1 = { red = "GP10", yellow = "GP11", green = "GP12" }
A1 = { red = "GP13", yellow = "GP14", green = "GP15" }
"""
WAY = ("1K", "V2", "SK", "T1", "T2")


def test_block_ab_and_the_alarm_need_no_computer(tmp_path):
    station = build("circuit", {"timing": {"nuz": 0.3, "clear_delay": 0, "point_timeout": 0.5}})
    (tmp_path / "map.toml").write_text(PINMAP)
    pinmap = read_pinmap(tmp_path / "map.toml", station)
    pico = WiredPico(Path(UF2), as_installed(station, pinmap, bundle.PICO_ARCHITECTURE), pinmap)

    def occupy(*sections):
        pico.show({f"{name}.clear": name not in sections for name in WAY})
        end_s = pico.seconds + 0.25
        pico.run_until(lambda: pico.seconds >= end_s, 1)

    occupy()
    pico.run_until(lambda: pico.lit("L1") == pico.lit("A1") == {"green"}, 6)
    for place in range(len(WAY) - 1):
        occupy(WAY[place])
        occupy(*WAY[place : place + 2])
        assert pico.lit("L1") == {"red"}
    occupy("T2")
    pico.run_until(lambda: pico.lit("L1") == {"yellow"}, 1)
    assert (pico.lit("A1"), pico.lit("@")) == ({"red"}, set())

    occupy()
    assert pico.lit("A1") == {"red"}, "the train has vanished"
    occupy("1K", "T1")
    occupy("1K", "V2", "T1")
    assert (pico.lit("L1"), pico.lit("@")) == ({"red"}, {"alarm"})
