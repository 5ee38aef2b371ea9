"""The examples on the pages about pinmaps and wiring."""

import re

import pytest
from click.testing import CliRunner

from illustrations.wiring import station_for
from stavedlo.cli import stavedlo
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.shipped import ROOT
from stavedlo.trackside.pinmap import listing
from stavedlo.trackside.pinmap.keys import PinmapKeys
from support.workbench import Workbench, pinmap_from, station_named


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.S)


def test_the_example_pinmap_is_whole():
    assert not pinmap_from(blocks("pinmap", "toml")[0], station_named("first")).notes


RECIPES = [block for name in ("wiring", "axle-counters", "scom") for block in blocks(name, "toml")]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda text: re.search(r"\[(\w+)", text)[1])
def test_a_recipe_lacks_only_the_rest_of_the_station(recipe):
    with pytest.raises(BadInput) as failure:
        pinmap_from('board = "pico"\n' + recipe, station_for(recipe))
    assert [problem.cause.partition(":")[0] for problem in failure.value.problems] == [
        "vital inputs are left unbound"
    ]


def test_every_key_is_described():
    schema = PinmapKeys.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model.get("properties", ())}
    described = page("pinmap") + page("lines") + page("mqtt") + page("buses")
    assert [key for key in keys if not re.search(rf"[`\[\s.]{key}(`|\]| =)", described)] == []


@pytest.mark.parametrize("guide", ["guide", "guide.cs"])
def test_the_guides_table_of_legs_is_the_wiring_of_a_new_station(guide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(stavedlo, ["new", "mini"]).exit_code == 0
    [sheet] = listing.sheets(pinmap_from("mini-pico.toml", station_named("first")))
    rows = re.findall(r"^\| (\d+) \| (GP\d+) \| `(.*?)`", page(guide), re.M)
    assert set(rows) == {(str(leg.number), leg.name, leg.goes_to) for leg in sheet.legs if leg.way}


def test_the_guides_train_runs_as_told():
    bench = Workbench("first", "first-pico").power_up()

    def work(*changes):
        for name, is_on in changes:
            bench.set(name, is_on)
            bench.wait(0.5)
        return bench.on()

    bench.wait(15.2)
    assert work(("GP6", True), ("GP6", False)) == {"L.yellow", "S1.red"}
    assert bench.command("VC S1 West").startswith("REFUSED")
    work(("W1.clear", False))
    assert bench.log[-1] == "First L RC 0:15"
    assert work(("LK.clear", False)) == {"L.red", "S1.red"}
    work(("W1.clear", True), ("V1.clear", False), ("LK.clear", True), ("1K.clear", False), ("V1.clear", True))
    bench.wait(1)
    assert bench.command("VC S1 West") == "OK" and work(("GP7", False)) == {"L.red", "S1.green"}
    assert bench.command("RC S1") == "OK"
    bench.wait(15.3)
    assert bench.command("VC L 2K") == "OK"
    bench.wait(2.5)
    assert bench.on() == {"L.yellow", "L.yellow2", "S1.red"}
    assert work(("GP7", True)) == {"L.red", "S1.red"}
