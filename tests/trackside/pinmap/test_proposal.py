import tomllib
from functools import cache
from itertools import product

import pytest
from click.testing import CliRunner

from campaigns.stations import random_station
from stavedlo.cli import stavedlo
from stavedlo.interlocking.build import build
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.proposal import propose
from stavedlo.trackside.pinmap.reader import pinmap_of, read_pinmap
from support.stations import shipped_text, station_from

built = cache(build)
GROWN = (
    shipped_text("first")
    .replace('"1- <S2 2K |",', '"1- 2", "2+ <S2 2K |", "2- <S3 3K |",')
    .replace('1 = { section = "V1" }', '1 = { section = "V1" }\n2 = { section = "V2" }')
)


def checked(text, station):
    return pinmap_of(Document(text, "map.toml"), station)


def wires(pinmap):
    return {(use.name, use.written, use.level) for use in pinmap.uses}


def assert_whole(station, proposal):
    pinmap = checked(proposal.text, station)
    names = {use.name for use in pinmap.uses}
    lamps = {f"{name}.{lamp}" for name, signal in station.table.signals.items() for lamp in signal.lamps}
    assert lamps <= names and not pinmap.notes and not pinmap.warnings
    assert all(name in station.table.lines for name in pinmap.keys.simulated)
    return pinmap


@pytest.mark.parametrize(
    ("name", "board", "machine"),
    [
        *product(["first", "lhota"], ["pico2", "pi"], ["servo", "stall_motor", "solenoids"]),
        ("junction", "pi", "solenoids"),
    ],
)
def test_everything_is_wired_and_check_has_nothing_to_say(name, board, machine):
    pinmap = assert_whole(built(name), propose(built(name), board, machine=machine))
    assert all(
        getattr(point, machine) and point.plus and point.minus for point in pinmap.keys.points.values()
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_random_station_is_wired(seed):
    station = station_from(random_station(seed))
    assert_whole(station, propose(station, "pico", has_contacts=False))


def test_a_small_station_needs_no_chip_and_its_parts_are_counted():
    assert propose(built("first"), "pico").parts == [
        "1 × Pico",
        "2 × green LED, with a 330 Ω resistor",
        "3 × red LED, with a 330 Ω resistor",
        "1 × servo, with a 10 kΩ resistor",
        "2 × switch or contact",
        "5 × track detector",
        "3 × yellow LED, with a 330 Ω resistor",
        "1 × 5 V supply for the servos",
    ]


def test_a_computer_simulates_everything():
    assert not checked(propose(built("lhota"), "computer").text, built("lhota")).uses


HAND_WRITTEN = {
    "shipped": (shipped.ROOT / "pinmaps/first-pico.toml").read_text(encoding="utf-8"),
    "dotted keys": """board = "pico"  # Červená – vlevo
i2c.0 = { sda = "GP4", scl = "GP5" }
chips.A = { kind = "MCP23017", address = 0x20 }
sections.W1.clear = "GP2"
signals.l = { common = "anode", red = "GP13" }
points.1 = { stall_motor = ["A.GPA0", "A.GPA1"] }""",
    "inline tables": """Board = "pico"
Simulated = ["1"]
Sections = { W1 = { clear = "GP2" } }
""",
    "sub-tables": """board = "pi"
[signals.L]
red = "GPIO17"
[sections.LK]
clear = "GPIO4"

# The lamps of the exit.
[signals.S1]
red = "GPIO18"
""",
}


@pytest.mark.parametrize("style", HAND_WRITTEN)
def test_an_existing_pinmap_keeps_its_pins_and_comments_and_gets_the_rest(style, tmp_path):
    file, text, station = tmp_path / "map.toml", HAND_WRITTEN[style], station_from(GROWN)
    file.write_text(text, encoding="utf-8")
    proposal = propose(station, existing=file)
    assert_contains(tomllib.loads(proposal.text), tomllib.loads(text))
    assert all(line[line.index("#") :] in proposal.text for line in text.splitlines() if "#" in line)
    assert {"S3", "3K", "2", "V2"} <= set(proposal.added)
    assert "S3.red" in {use.name for use in checked(proposal.text, station).uses}

    file.write_text(proposal.text, encoding="utf-8")
    again = propose(station, existing=file)
    assert (again.text, again.added, again.parts) == (proposal.text, [], [])


def assert_contains(whole, part):
    for key, value in part.items():
        if isinstance(value, dict):
            assert_contains(whole[key], value)
        else:
            assert whole[key] == value


def test_new_elements_are_wired_as_the_others_are(tmp_path):
    (tmp_path / "map.toml").write_text(HAND_WRITTEN["dotted keys"], encoding="utf-8")
    keys = tomllib.loads(propose(station_from(GROWN), existing=tmp_path / "map.toml").text)
    assert keys["signals"]["S3"]["common"] == "anode" and "stall_motor" in keys["points"]["2"]


def test_a_comment_stays_with_its_table():
    text = propose(station_from(GROWN), existing=shipped.ROOT / "pinmaps/first-pico.toml").text
    assert "}\n\n# A push button from each pin to GND.\n[buttons]" in text


def test_a_second_bus_is_opened_for_chips_that_never_named_theirs(tmp_path):
    (tmp_path / "map.toml").write_text(
        'board = "pico"\ni2c.0 = { sda = "GP4", scl = "GP5" }\n'
        'chips.A = { kind = "MCP23017", address = 0x20 }'
    )
    pinmap = checked(propose(built("junction"), existing=tmp_path / "map.toml").text, built("junction"))
    assert (pinmap.chips["A"].bus, set(pinmap.bus_khz)) == (0, {0, 1})


def test_a_mistake_in_the_existing_pinmap_is_reported_at_its_line(tmp_path):
    (tmp_path / "map.toml").write_text('board = "pico"\n[sections]\n9K = { clear = "GP2" }')
    with pytest.raises(BadInput, match=r"map\.toml:3: First has no section '9K'"):
        propose(built("first"), existing=tmp_path / "map.toml")


def run(*arguments):
    return CliRunner().invoke(stavedlo, ["pinmap", *map(str, arguments)])


def test_the_command_prints_nothing_but_the_pinmap_on_its_output():
    done = run("bilina", "--board", "pico")
    assert done.exit_code == 0 and "× MCP23017" in done.stderr
    assert checked(done.stdout, built("bilina")).chips


def test_the_command_writes_a_file_and_later_adds_to_it_as_windows_saved_it(tmp_path):
    file, grown = tmp_path / "map.toml", tmp_path / "grown.toml"
    grown.write_text(GROWN, encoding="utf-8")
    assert run("first", "--pinmap", file).exit_code == 2 and not file.exists()
    assert "Wrote" in run("first", "--board", "pico", "--pinmap", file).stdout
    before = wires(read_pinmap(file, built("first")))
    text = file.read_text(encoding="utf-8") + "# Návěstidla – žlutá\n"
    file.write_text(text, encoding="cp1250", newline="\r\n")

    assert "not for a pi" in run(grown, "--board", "pi", "--pinmap", file).stderr
    assert "1 × MCP23017" in run(grown, "--pinmap", file).stdout
    assert before < wires(read_pinmap(file, build(grown)))
    assert "# Návěstidla – žlutá\r\n" in file.read_bytes().decode("cp1250")
    assert "unchanged" in run(grown, "--pinmap", file.with_suffix("")).stdout
    assert {path.name for path in tmp_path.iterdir()} == {"map.toml", "grown.toml"}


def test_a_shipped_pinmap_is_printed_and_never_written():
    file = shipped.ROOT / "pinmaps/bilina-pico.toml"
    assert run("bilina", "--pinmap", "bilina-pico").stdout == file.read_text(encoding="utf-8")
