"""What real clubs have. `club/club.scenario` works each station; here are tables, mistakes and proofs."""

import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.proof.prover import prove
from stavedlo.sim.trains import Traffic
from stavedlo.station.files.problems import BadInput
from stavedlo.station.table.derive import derive_table
from stavedlo.station.warnings import warnings_of
from support.stations import layout_from, plan, routes_of, station_from

CLUB = Path(__file__).parent / "club"
NAMES = sorted(file.stem for file in CLUB.glob("*.toml"))
FORK = ("@W W1 L> LK 1", "1+ <S1 1K |", "1- <S2 2K |")
TWO_WAYS = ("@W W1 L> 1", "1+ 2+", "1- 2-", "2 1K |")


def club(name):
    return (CLUB / f"{name}.toml").read_text(encoding="utf-8")


def words(things):
    return " ".join(sorted(map(str, things)))


def test_each_works_as_its_comment_says():
    result = CliRunner().invoke(stavedlo, ["test", str(CLUB / "club.scenario")])
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("name", NAMES)
def test_none_gets_a_warning(name):
    layout = layout_from(club(name))
    assert warnings_of(layout, derive_table(layout)) == []


@pytest.mark.parametrize("name", ["group-signal", "locked-motor-point", "shunt-ends-on-point", "signal-drop"])
def test_each_new_rule_is_proved(name):
    verdict = prove(station_from(club(name)))
    assert verdict.is_proved, verdict.finding


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("extra-condition", ('needs = ["EZ1", "Vk1+"]', 'needs = ["EZ1"]')),
        ("locked-motor-point", (', key_lock = "EZ1", motor = true', "")),
        ("speed-route", (", plus_speed = 40", "")),
        ("unwanted-route", ("unsecured = true", "unsecured = false")),
    ],
)
def test_an_image_that_ignores_a_key_is_refuted(name, left_out):
    laxer = station_from(club(name).replace(*left_out))
    assert prove(replace(station_from(club(name)), image=laxer.image)).finding


@pytest.mark.parametrize(
    ("straight", "across", "middle", "held"),
    [("+", "-", "diamonds", "2+ 3+"), ("-", "+", "diamonds", "2- 3-"), ("+", "-", "slips", "2+ 3+")],
)
def test_an_uncoupled_scissors_crossover_turns_its_other_half_away(straight, across, middle, held):
    tracks = ["@A A1 L> 1", "3 <C 1K |", "@B B1 M> 2", "4 <D 2K |"]
    tracks += [f"1{straight} 3{straight}", f"2{straight} 4{straight}"]
    tracks += [f"1{across} X 4{across}", f"2{across} X 3{across}"]
    route = routes_of(plan(*tracks, points="1 2 3 4", more=f'{middle}.X.section = "VX"'))["VC L 2K"]
    assert (words(route.flank), words(route.flank_signals)) == (held, "C M")


def test_one_way_track_needs_no_flank_protection_and_takes_no_route_against_it():
    routes = routes_of(club("one-way"))
    assert routes["VC L 1K"].flank == [] and not any(route.start == "S" for route in routes.values())


@pytest.mark.parametrize(
    ("corrections", "left"),
    [
        ('"PC" = { remove = true }', "VC L 1K, VC L 2K, VC S1 W, VC S2 W"),
        ('"* s*" = { remove = true }', "VC L 1K, VC L 2K"),
        ('"* * *" = { remove = true }, "vc l 2k" = { remove = false }', "VC L 2K"),
    ],
)
def test_a_correction_covers_a_kind_of_routes_and_a_later_one_overrules_it(corrections, left):
    assert ", ".join(routes_of(plan(*FORK, points="1", more=f"routes = {{ {corrections} }}"))) == left


def test_removing_the_default_path_makes_another_the_default():
    text = plan(*TWO_WAYS, points="1 2", more='routes."VC L 1K VIA 1+".remove = true')
    assert words(routes_of(text)["VC L 1K"].legs) == "1- 2-"


@pytest.mark.parametrize("more", ["sections.LK.speed = 60", 'routes."VC L 1K".speed = 60'])
def test_a_section_or_a_route_has_a_speed(more):
    routes = routes_of(plan(*FORK, points="1", more=more))
    assert (routes["VC L 1K"].speed, routes["VC L 2K"].speed) == (60, 40)


def test_a_new_pinmap_has_lamps_for_a_group_signal_but_not_for_the_signals_that_it_serves():
    output = (
        CliRunner().invoke(stavedlo, ["pinmap", str(CLUB / "group-signal.toml"), "--board", "pico"]).stdout
    )
    assert list(tomllib.loads(output)["signals"]) == ["S", "L12"]


def test_a_simulated_driver_obeys_the_board_at_a_curve_below_40(simulated_board):
    board = simulated_board(CLUB / "speed-low.toml")
    board.command("VC L 2K")
    train = Traffic(board).enter("West")
    board.wait(150)
    assert (train.sections, train.is_wrecked) == (["2K"], False)


def test_the_table_marks_what_was_corrected():
    runner = CliRunner(env={"COLUMNS": "200"})
    output = runner.invoke(stavedlo, ["table", str(CLUB / "unwanted-route.toml")]).output
    line = club("unwanted-route").split("\n").index("[routes]") + 2
    rows = {" ".join(row.split()[:3]): row for row in output.splitlines()}
    assert f"line {line}: removed" in rows["VC L1 3K"] and f"line {line + 2}: unsecured" in rows["PC L1 3K"]
    assert "line" not in rows["VC L 1K"]


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('routes."L 1K".remove = true', "does not name a route"),
        ('routes."VC L 9K".remove = true', "there is no section or line '9K'"),
        ('routes."VC S1 2K".speed = 40', "offers no route 'VC S1 2K'"),
        ('routes."VC L 1K VIA 7+".remove = true', "there is no point leg '7+'"),
        ('routes."VC L 1K".needs = ["1"]', "'1' needs its position"),
        ('routes."VC L 1K".needs = ["EZ"]', "there is no point position or key lock 'EZ'"),
        ('routes."VC L".needs = ["1-"]', "VC L 1K cannot have 1-"),
        ('routes."VC L".drops_at = "1K"', "1K is not a detected section of VC L 2K"),
        ('routes."VC L".drops_at = "V1"\nsections.W1.detection = "none"', "has wholly passed L"),
        ('routes."PC S1".speed = 40', "speed is for train routes only"),
        ('sections.V1.one_way = "left"', "V1 is not written in the tracks"),
        ('signals.S1 = { kind = "group", lamps = ["red"] }', "has the lamps of the signals that it serves"),
        ("accessories.L = {}", "the name 'L' is used twice"),
        ('accessories.A.section = "9K"', "there is no section '9K'"),
    ],
)
def test_a_wrong_entry_is_reported(entry, said):
    with pytest.raises(BadInput) as caught:
        station_from(plan(*FORK, points="1", more=entry))
    assert any(said in problem.cause and problem.line in (2, 3) for problem in caught.value.problems), (
        caught.value
    )


def test_points_cannot_be_coupled_both_alike_and_opposite():
    points = '1 = { section = "V1", coupled = "2" }\n2 = { section = "V2", coupled = "1-" }'
    with pytest.raises(BadInput, match="coupled both alike and opposite"):
        layout_from(plan(*TWO_WAYS) + points)
