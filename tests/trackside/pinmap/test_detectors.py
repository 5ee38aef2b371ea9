"""Several detectors for a section, shared detectors, and counting heads."""

from pathlib import Path

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap import listing
from support import counting
from support.workbench import Workbench, pinmap_from, station_named

STATION = Path(__file__).with_name("detectors.toml")
AS_WRITTEN = STATION.with_suffix(".pinmap.toml").read_text(encoding="utf-8")
SEVERAL = AS_WRITTEN.replace(
    'clear = ["GP2 high", "GP3 high"]',
    'detectors = [{ clear = "GP2 high" }, { occupied = "GP3" }, { clear = "GP5", occupied = "GP6" }]',
)


def occupied(bench):
    bench.step(2)
    return {name for name in ("V1", "1K", "2K") if bench.readings(f"{name}.clear") == [0, 0]}


def problems(text, station=STATION):
    with pytest.raises(BadInput) as failure:
        pinmap_from(text, station_named(station))
    return [f"{problem.line}: {problem.cause}. {problem.fix}" for problem in failure.value.problems]


def test_a_shared_detector_occupies_both_sections_and_is_listed_for_both():
    bench = Workbench(STATION, AS_WRITTEN).start()
    bench.set("GP4", False)
    assert occupied(bench) == {"1K", "2K"}
    assert "1K.clear, 2K.clear" in [leg.goes_to for leg in listing.sheets(bench.pinmap)[0].legs]
    assert any("1K and 2K share the detector on GP4" in note for note in bench.pinmap.notes)


def test_a_list_of_two_pins_is_still_two_contacts_and_a_warning_says_how_to_write_two_detectors():
    bench = Workbench(STATION, AS_WRITTEN).start()
    bench.set("GP3", False)
    bench.wait(1.5)
    assert "the two contacts of V1.clear go on disagreeing" in bench.fault
    [warning] = bench.pinmap.warnings
    assert warning.line == 5
    mended = AS_WRITTEN.replace('clear = ["GP2 high", "GP3 high"]', warning.fix.partition("write ")[2])
    assert not pinmap_from(mended, bench.station).warnings


@pytest.mark.parametrize("changes", [{"GP2": False}, {"GP3": True}, {"GP5": False, "GP6": True}])
def test_any_one_of_several_detectors_occupies_the_section_for_as_long_as_it_likes(changes):
    bench = Workbench(STATION, SEVERAL).start()
    for is_train_there in (True, False):
        for pin, is_on in changes.items():
            bench.set(pin, is_on == is_train_there)
        bench.wait(3)
        assert occupied(bench) == ({"V1"} if is_train_there else set()) and not bench.fault


def test_the_contacts_of_one_of_several_detectors_must_agree():
    bench = Workbench(STATION, SEVERAL).start()
    bench.set("GP6", True)
    bench.wait(1.5)
    assert "the two contacts of V1.clear go on disagreeing" in bench.fault
    assert bench.command("TEST ON").startswith("OK") and "GP6 V1.occupied = 1" in bench.command("TEST")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('{ clear = "GP4" }', "GP4 is used twice"),
        ('{ occupied = "GP4" }', "GP4 is used twice"),
        ('{ detectors = [{ clear = "GP7" }, { clear = "GP7" }] }', "GP7 is used twice"),
        ("{ detectors = [{}] }", "a detector of 2K has no pin"),
        ('{ detectors = [{ clear = "GP99" }] }', "has no pin 'GP99'"),
        ('{ clear = ["GP7", "GP8"], occupied = "GP9" }', "Several detectors are written"),
    ],
)
def test_a_mistake_in_a_detector_is_told_with_its_line(entry, words):
    [problem] = problems(AS_WRITTEN.replace('2K = { clear = "GP4 high" }', f"2K = {entry}"))
    assert problem.startswith("7: ") and words in problem


H3 = 'H3 = { between = ["A", "B"], sensors = ["GP8 high", "GP9 high"] }'
CHIP = 'i2c.0 = { sda = "GP0", scl = "GP1" }\nchips.X = { kind = "MCP23017", address = 0x20 }\n'


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (H3, "", "a train could enter A from B without being counted"),
        (H3, H3 + '\nX = { between = ["B", "A"], sensors = ["GP18", "GP19"] }', "8: there are more heads"),
        ('["A", "B"]', '["A", "C"]', "7: A and C do not meet. A meets W1, B"),
        ('["A", "B"]', '["A", "A"]', "7: A and A do not meet"),
        ('["A", "B"]', '["West", "West"]', "7: West and West do not meet"),
        ('["A", "B"]', '["A", "Q"]', "7: Osy has no section 'Q'"),
        ('["A", "B"]', '"A"', "give the two sections that meet at the head"),
        ('"GP8 high", "GP9 high"', '"GP8 high"', "give a list of two pins"),
        ('"GP8 high"', '"GP9 high"', "7: GP9 is used twice"),
        ('"GP8 high"', '"X.GPA0"', "X.GPA0 is read only once a cycle"),
        ("[heads]", 'simulated = ["A", "B"]\n[heads]', "8: head H3 counts for neither A nor B"),
    ],
)
def test_a_mistake_in_a_head_is_told_with_its_line(tmp_path, old, new, words):
    text = CHIP * ("X." in new) + counting.PINMAP.replace(old, new)
    assert any(words in problem for problem in problems(text, counting.station(tmp_path)))


def test_two_tracks_between_the_same_sections_need_a_head_each(tmp_path):
    (tmp_path / "loop.toml").write_text(
        'name = "Loop"\ndetection = "PCN"\ntracks = ["@West W L> 1", "1+ 2+", "1- 2-", "2 K |"]\n'
        'points = { 1.section = "V1", 2.section = "V2" }\n'
    )
    text = (
        'board = "pico"\nsimulated = ["W", "V2", "K", "1", "2"]\n[heads]\n'
        'A = { between = ["W", "V1"], sensors = ["GP2", "GP3"] }\n'
        'B = { between = ["V1", "V2"], sensors = ["GP4", "GP5"] }\n'
    )
    [problem] = problems(text, tmp_path / "loop.toml")
    assert "on each track that joins them" in problem
    text += 'C = { between = ["V1", "V2"], sensors = ["GP6", "GP7"] }'
    assert (
        "could pass its head uncounted" in pinmap_from(text, station_named(tmp_path / "loop.toml")).notes[0]
    )
