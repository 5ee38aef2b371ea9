import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from support.workbench import pinmap_from, station_named

BILINA = (
    'board = "pico"\nsimulated = ["W2", "W1", "LK", "V1", "1K", "V2", "1aK", "V3", "2K", "SK", "E1", "E2", '
)
BILINA += '"1", "2", "3"]\n'
SIGNALS = ["L", "S1", "Lc1", "Sc1a", "L1a", "S2", "L2"]
CALL_ONS = "".join(
    f'signals.{name} = {{ red = "GP{2 * n}", white = "GP{2 * n + 1}" }}\n' for n, name in enumerate(SIGNALS)
)
FIRST = 'board = "pico"\nsimulated = ["W1", "LK", "V1", "1K", "2K", "1"]\n'
CHIP = 'i2c.0 = { sda = "GP4", scl = "GP5" }\nchips.A = { kind = "MCP23017", address = 0x20 }\n'


def test_only_lamps_that_can_be_lit_together_are_added_up():
    pinmap = pinmap_from("first-pico", station_named("first"))
    assert pinmap.loads == [("the Pico", 12, 50)] and not pinmap.warnings


def test_check_warns_of_too_many_leds_and_its_advice_ends_that(tmp_path):
    (tmp_path / "map.toml").write_text(BILINA + CALL_ONS)
    done = CliRunner().invoke(stavedlo, ["check", "bilina", "--pinmap", str(tmp_path / "map.toml")])
    assert done.exit_code == 0 and "LEDs on the Pico: at most 56 mA of the 50 mA allowed" in done.output
    assert "map.toml:9: warning: 14 LEDs can be lit at once on the Pico" in done.output
    assert "write led_ma = 3.5" in done.output
    for mended in (BILINA + "led_ma = 3.5\n", BILINA.replace("pico", "pico2")):
        assert not pinmap_from(mended + CALL_ONS, station_named("bilina")).warnings


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('signals.S1 = { red = "GP2", green = "A.GPA0" }', "a chip that cannot be reached keeps its outputs"),
        ('outputs."S1.proceed" = "A.GPA0"', "so S1 could stay at proceed"),
        ('signals.S1.scom = "GP2"', "an S-COM decoder keeps its aspect"),
    ],
)
def test_a_signal_that_could_stay_at_proceed_wants_the_enable_output(entry, words):
    [warning] = pinmap_from(FIRST + CHIP + entry, station_named("first")).warnings
    assert warning.line == 5 and words in warning.cause
    assert not pinmap_from(FIRST + CHIP + entry + '\nenable = "GP22"', station_named("first")).warnings


def test_a_red_lamp_alone_on_a_chip_does_not():
    text = FIRST + CHIP + 'signals.S1 = { red = "A.GPA0", green = "GP2" }'
    assert not pinmap_from(text, station_named("first")).warnings


@pytest.mark.parametrize("name", ["bilina-pico", "bilina-pi", "junction-pico"])
def test_a_shipped_pinmap_has_no_warning(name):
    assert not pinmap_from(name, station_named(name.partition("-")[0])).warnings
