import io

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo_board.io.pins import Pins
from support import fake_machine, scom
from support.workbench import Workbench, pinmap_from, station_named

STATION = """
name = "Kód"
tracks = [
  "@West W2 PrL> W1 L> LK 1",
  "1+ 1K L1> 2+",
  "1- 2K L2> 2-",
  "2 SK Lc> 3K Se1> 4K |",
  "@East E1 S> EK 3",
  "3+ 5K S5> 4+",
  "3- 6K S6> 4-",
  "4 N1 @North",
]
signals.PrL.kind = "distant"
points = { 1.section = "V1", 2.section = "V2", 3 = { section = "V3", speed = 80 }, 4.section = "V4" }
"""
SIMULATED = "W2 W1 LK V1 1K 2K V2 SK 3K 4K E1 EK V3 5K 6K V4 N1 1 2 3 4"
PINMAP = f"""
board = "pico"
simulated = {SIMULATED.split()}
signals = {{ L.scom = "GP10", S.scom = "GP11", Se1.scom = "GP12" }}
"""


def listen(bench, pin=10, is_inverted=False):
    """The codes of the next second's frames."""
    [timer], wire = bench.board.timers, []
    for tick in range(130):
        timer.callback(timer)
        wire.append((tick * timer.period_ms / 1000, bench.board.driven(pin) ^ is_inverted))
    in_a_gap = next(at for at in range(len(wire)) if all(level for _, level in wire[at : at + 10]))
    return {frame.code for frame in scom.decode(wire[in_a_gap:])}


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    file = tmp_path_factory.mktemp("station") / "kod.toml"
    file.write_text(STATION, encoding="utf-8")
    return file


@pytest.mark.parametrize(
    ("commands", "pin", "code"),
    [
        ("", 10, 0),
        ("VC L 1K, VC L1 SK", 10, 1),
        ("VC L 1K", 10, 2),
        ("VC L 2K", 10, 6),
        ("VC L 2K, VC L2 SK", 10, 7),
        ("VC S 5K, VC S5 North", 11, 1),
        ("VC S 6K", 11, 6),
        ("PN L 1K, ASDF", 10, 8),
        ("", 12, 0),
        ("PC Se1 4K", 12, 9),
        ("VC L 1K, OCCUPY LK", 10, 0),
        ("TEST ON, TEST L.proceed", 10, 2),
    ],
)
def test_each_aspect_has_its_code_whatever_the_flasher_does(station, commands, pin, code):
    bench = Workbench(station, PINMAP).start()
    for command in filter(None, commands.split(", ")):
        assert not bench.command(command).startswith(("REFUSED", "ERROR")), bench.log
        bench.wait(2.5)
    for _ in range(4):
        bench.step(3)
        assert listen(bench, pin) == {code}


def test_stop_is_sent_before_any_image_is_read_and_after_a_fault():
    bench = Workbench("first", scom.PINMAP)
    Pins(io.BytesIO(bench.pinmap.wiring), bench.hardware())
    assert (bench.board.driven(10), bench.board.driven(11)) == (1, 0)
    assert listen(bench) == listen(bench, 11, is_inverted=True) == {0}
    bench.start().command("VC L 1K"), bench.step(3)
    assert listen(bench) == {2}
    bench.set("enable", False), bench.wait(1)
    assert bench.fault and listen(bench) == {0}


def test_a_micropython_without_hard_timers_is_named(monkeypatch):
    monkeypatch.setattr(fake_machine, "Timer", lambda *, period, callback: None)
    bench = Workbench("first", scom.PINMAP).power_up()
    bench.step(2)
    assert "S-COM needs MicroPython 1.26" in bench.fault


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('PrL.scom = "GP2"', "Join its decoder to the wire of L"),
        ('L1.scom = "A.GPA0"', "A.GPA0 cannot keep the time of S-COM"),
        ('L1.scom = "GP10"', "GP10 is used twice"),
        ('L1.scom = "GP2 no-pull"', "'no-pull' cannot follow GP2"),
    ],
)
def test_a_mistake_is_told_with_its_line(station, entry, words):
    text = PINMAP.replace("Se1.scom", f"{entry}, Se1.scom")
    text += 'i2c.0 = { sda = "GP4", scl = "GP5" }\nchips.A = { kind = "MCP23017", address = 0x20 }'
    with pytest.raises(BadInput, match=f"^map.toml:4: .*{words}"):
        pinmap_from(text, station_named(station))
