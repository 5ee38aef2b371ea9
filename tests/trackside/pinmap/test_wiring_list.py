"""The shipped pinmaps, `check --pinmap`, and the list and picture of `wiring`."""

from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.station.files import shipped
from stavedlo.trackside.pinmap import listing, picture
from support.pinmaps import EVERY_CHIP, EVERY_PART
from support.workbench import Workbench, pinmap_from, station_named


def run(*arguments):
    return CliRunner().invoke(stavedlo, list(map(str, arguments)), env={"COLUMNS": "120"})


@pytest.mark.parametrize("name", shipped.names("pinmaps"))
def test_a_shipped_pinmap_passes_without_a_note(name):
    done = run("check", name.rpartition("-")[0], "--pinmap", name)
    assert done.exit_code == 0 and done.output.count("OK") == 2 and "NOTE" not in done.output


@pytest.mark.parametrize(
    ("station", "route", "lit"),
    [
        ("first", "VC L 1K", {"L.yellow"}),
        ("bilina", "VC L 2K", {"L.yellow", "L.yellow2"}),
        ("junction", "VC 1L 1K", {"1L.yellow"}),
    ],
)
def test_each_shipped_pico_pinmap_clears_a_signal(station, route, lit):
    bench = Workbench(station, f"{station}-pico").start()
    assert bench.command(route) == "OK"
    bench.wait(3)
    assert bench.on(route.split()[1] + ".") == lit and not bench.fault


def test_check_gives_status_2_and_no_ok_for_the_pinmap_of_another_station():
    done = run("check", "first", "--pinmap", "bilina-pico")
    assert done.exit_code == 2 and "First has no section 'W2'" in done.stderr and not done.stdout


def test_the_list_gives_leg_numbers_and_how_to_set_each_address():
    rows = [
        " ".join(line.split()) for line in run("wiring", "bilina", "--pinmap", "bilina-pi").output.split("\n")
    ]
    assert "37 GPIO26 enable watchdog relay" in rows
    chip = rows[rows.index("Chip C: MCP23017 at 0x22") : rows.index("Chip D: MCP23017 at 0x23")]
    assert {"15 A0 GND", "16 A1 3V3", "17 A2 GND", "18 RESET 3V3", "13 SDA GPIO2"} <= set(chip)
    assert "21 GPA0 Se3.blue LED and resistor to GND" in chip


@pytest.mark.parametrize(
    ("station", "text"), [("first", EVERY_CHIP), ("lhota", EVERY_PART)], ids=["chips", "parts"]
)
def test_the_picture_labels_every_wire_inside_its_frame(station, text):
    pinmap = pinmap_from(text, station_named(station))
    svg = ElementTree.fromstring(picture.render("A & <B>", listing.sheets(pinmap)))
    texts = svg.findall("{*}text")
    assert {"A & <B>", *(use.name for use in pinmap.uses)} <= {each.text for each in texts}
    assert all(0 < float(each.get("x")) < float(svg.get("width")) for each in texts)
    assert all(0 < float(each.get("y")) < float(svg.get("height")) for each in texts)


def test_the_picture_is_saved_but_never_over_another_kind_of_file(tmp_path):
    assert run("wiring", "first", "--pinmap", "first-pico", "--svg", tmp_path / "a.svg").exit_code == 0
    assert "L.yellow2" in (tmp_path / "a.svg").read_text()
    for name in ("map.toml", "missing/a.svg"):
        assert run("wiring", "first", "--pinmap", "first-pico", "--svg", tmp_path / name).exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]
