"""Each image here is wrong for its track plan, in a way that one kind of property must catch."""

from dataclasses import replace

import pytest

from campaigns.mutation import is_replayed
from campaigns.mutation.mutants import with_step, with_table, with_words
from stavedlo.interlocking.logic.bits import TRUE
from stavedlo.interlocking.rules import elements, points, reversal, routes
from stavedlo.proof.prover import RULES, prove
from stavedlo.station.table.model import Reversal
from support.stations import plan, station_from

FORK = ("@W W1 L> LK 1", "1+ <S1 1K |", "1- 2K |")
THROUGH = ("@W W1 L> 1K L1> 2K <S E1 @E",)
CROSSOVER = ("@W W1 L> 1", "1+ 1K |", "1- 2-", "| 3K 2+", "2 4K |")
TURN = ("@W W1 L> LK <S1 1K L1> AK BK <S E1 @E",)
FOULING = 'fouling = [{ leg = "2-", fouls = "1+" }]'
CROSSING = 'crossings = {{ P = {{ sections = ["1K"], warning_time = {}, feedback = {} }} }}'


def built(tracks, more=""):
    return station_from(plan(*tracks, points={FORK: "1", CROSSOVER: "1 2"}.get(tracks, ""), more=more))


def assert_refuted(station, said, tmp_path):
    verdict = prove(station, topics=RULES)
    assert not verdict.is_proved
    assert said in verdict.finding.text
    # The scenario names a file, though the board is then given the wrong image.
    file = tmp_path / "my.toml"
    file.write_text(plan(*THROUGH))
    assert is_replayed(verdict.finding, replace(station, layout=replace(station.layout, file=str(file))))


@pytest.mark.parametrize(
    ("tracks", "real", "compiled", "said"),
    [
        (THROUGH, "", "timing = { clear_delay = 0.9 }", "before its detector has said so"),
        (THROUGH, "", "timing = { train_cancel = 179, nuz = 180 }", "before its approach lock's time"),
        (THROUGH, "", "timing = { shunt_cancel = 59 }", "RC releases the shunt route"),
        (THROUGH, "etcs = true", "etcs = true\ntiming = { etcs_delay = 21, nuz = 202 }", "RC releases"),
        (THROUGH, "", "signals = { L1 = { approach = ['1K'] } }", "from L1 before its approach lock's time"),
        (THROUGH, "", "sections = { W1 = { detection = 'PCN' } }", "before its approach lock's time"),
        (THROUGH, "timing = { call_on = 100 }", "", "a call-on that does not end"),
        (THROUGH, CROSSING.format(5, "false"), CROSSING.format(4, "false"), "crossing P is not closed"),
        (THROUGH, CROSSING.format(5, "true"), CROSSING.format(5, "false"), "crossing P is not closed"),
        (FORK, "", "speed = 40", "shows too high a speed for VC"),
        (CROSSOVER, FOULING, "", "V2 is occupied and may foul it"),
        (CROSSOVER, "speed = 121", "speed = 120", "V2 in its flank area is occupied"),
    ],
)
def test_the_image_of_a_laxer_station_is_refuted(tracks, real, compiled, said, tmp_path):
    assert_refuted(replace(built(tracks, real), image=built(tracks, compiled).image), said, tmp_path)


@pytest.mark.parametrize(
    ("tracks", "section", "change", "said"),
    [
        (CROSSOVER, "V1", {"flank": ()}, "its flank is not protected by 2+"),
        (FORK, "V1", {"legs": ()}, "L "),
        (FORK, "LK", {"witness": None}, "LK"),
    ],
)
def test_a_mistake_in_the_table_is_refuted(tracks, section, change, said, tmp_path):
    station = built(tracks)
    step = next(step for step in station.table.routes[0].steps if step.section == section)
    assert_refuted(
        with_table(station, with_step(station.table, step, replace(step, **change))), said, tmp_path
    )


@pytest.mark.parametrize(
    ("timer", "said"), [("1K.nuz_time", "the whole time of NUZ"), ("@.start_up_time", "during start-up")]
)
def test_a_timer_that_is_a_little_short_is_refuted(timer, said, tmp_path):
    station = built(THROUGH)
    image = station.open_image()
    at = image.shape.presets_at + image.catalogue["timers"].index(timer)
    assert_refuted(with_words(station, {at: image.program(0)[at] - 1}), said, tmp_path)


def rewired(station, output, like):
    """`output` is driven from the same cell as another output."""
    image = station.open_image()
    outputs, first = image.catalogue["outputs"], image.shape.outputs_at
    cell = image.program(0)[first + outputs.index(like)]
    return with_words(station, {first + outputs.index(output): cell})


@pytest.mark.parametrize(
    ("tracks", "output", "like", "said"),
    [
        (THROUGH, "L.green", "L.proceed", "which the next signal does not allow"),
        (THROUGH, "L.red", "S.red", "L "),
        (THROUGH, "S.proceed", "L1.proceed", "S "),
        (THROUGH, "L.call_on", "L1.call_on", "call-on without PN"),
        (FORK, "1.drive_minus", "L.proceed", "point 1 is driven other than"),
        (FORK, "1.drive_plus", "1.drive_minus", "point 1 is driven other than"),
    ],
)
def test_an_output_from_the_wrong_cell_is_refuted(tracks, output, like, said, tmp_path):
    assert_refuted(rewired(built(tracks), output, like), said, tmp_path)


def test_a_missing_route_is_found_though_it_is_safe():
    station = built(FORK)
    routes = tuple(route for route in station.table.routes if route.words != "L 2K")
    verdict = prove(with_table(station, replace(station.table, routes=routes)))
    assert verdict.finding.text == "VC L 2K over 1- cannot be set, or does not clear its signal"


def test_a_signal_that_never_clears_is_found_though_it_is_safe(tmp_path):
    no_white = built(FORK, "signals = { S1 = { lamps = ['red', 'yellow', 'green'] } }")
    assert_refuted(replace(built(FORK), image=no_white.image), "PC S1 LK over 1+ cannot be set", tmp_path)
    assert prove(no_white).notes == ["PC S1 LK over 1+ can be set, but S1 lacks a lamp for it"]


@pytest.mark.parametrize(
    ("place", "said"),
    [
        (lambda shape: 4, "is not the dual"),
        (lambda shape: 0, "is not the dual"),
        (lambda shape: shape.runs_at, "in a result"),
        (lambda shape: shape.outputs_at, "in a result"),
        (lambda shape: shape.presets_at, "in a time"),
    ],
)
def test_any_difference_in_channel_b_is_found(place, said):
    station = built(THROUGH)
    at = place(station.open_image().shape)
    word = station.open_image().program(0)[at]
    assert said in prove(with_words(station, {at: word ^ 1}, channels=[1])).finding.text


def test_a_gate_that_reads_ahead_is_refused():
    station = built(THROUGH)
    broken = with_words(station, {0: station.open_image().shape.first_gate})
    assert "not yet worked out" in prove(broken).finding.text


def without_start_up(station, words, *needs, **warning):
    return station.circuit.command(words, needs=list(needs), **warning)


def throws_the_wrong_way(machine, *arguments, real=points._commands):
    ordered, by_force = real(machine, *arguments)
    return {"+": ordered["-"], "-": ordered["+"]}, by_force


def never_mind_the_destination(route, station):
    return [step.free for step in route.steps]


def is_left_whatever_the_rear(reversal, station):
    return station.steps[reversal.steps[0]].locked.was


@pytest.mark.parametrize(
    ("tracks", "owner", "name", "mistake", "said"),
    [
        (FORK, elements.Station, "command", without_start_up, "during start-up"),
        (FORK, points, "_commands", throws_the_wrong_way, "unasked"),
        (FORK, routes, "conditions", never_mind_the_destination, "accepted although it is occupied"),
        (FORK, routes, "can_have", lambda *_: TRUE, "has a point that stays the other way"),
        (TURN, reversal, "_being_released", is_left_whatever_the_rear, "without a passage, a reversal"),
        (TURN, Reversal, "must_clear", [], "release"),
    ],
)
def test_a_mistake_in_a_rule_is_refuted(tracks, owner, name, mistake, said, monkeypatch, tmp_path):
    station = built(tracks)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, mistake)
        station = with_table(station, station.table)
    assert_refuted(station, said, tmp_path)


def test_a_signal_that_clears_without_its_yellow_gets_no_note():
    assert prove(built(THROUGH, "signals = { L1 = { lamps = ['red', 'green', 'white'] } }")).notes == []


@pytest.mark.parametrize("words", ["L BK", "L BK VIA 1-"])
def test_a_missing_one_of_two_paths_gets_a_scenario(words, tmp_path):
    tracks = ("@W W1 L> 1", "1+ 1K 2+", "1- 2K 2-", "2 BK |")
    station = station_from(plan(*tracks, points="1 2", more="path_choice = true"))
    routes = tuple(route for route in station.table.routes if route.words != words)
    assert_refuted(with_table(station, replace(station.table, routes=routes)), "cannot be set", tmp_path)
