import math
from itertools import pairwise

import pytest

from campaigns.stations import large_station, layout_from, random_station
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import End, Kind
from stavedlo.station.plan.reader import read_layout
from stavedlo.workplace.relief.drawing import draw
from support import long
from support.relief_checks import check_relief
from support.relief_stations import WITH_BENDS, WITHOUT_BENDS, plan, tangle


def places(drawing):
    return {label.element.name: label.at for label in drawing.labels}


def from_the_top(drawing, names):
    return sorted(names.split(), key=lambda name: places(drawing)[name][1])


def verticals(drawing):
    return {a[0] for arm in drawing.arms.values() for a, b in pairwise(arm) if a[0] == b[0]}


@pytest.mark.parametrize("name", shipped.names("stations"))
def test_a_shipped_station_is_sound_and_has_no_bridge(name):
    drawing = draw(read_layout(name))
    assert check_relief(drawing) == 0
    assert len(verticals(drawing)) == (2 if name in ("oval", "loop", "circuit") else 0)


@pytest.mark.parametrize("name", WITHOUT_BENDS)
def test_an_open_plan_needs_only_horizontals_and_slants(name):
    drawing = draw(WITHOUT_BENDS[name]())
    assert check_relief(drawing) == 0
    assert not verticals(drawing)


@pytest.mark.parametrize("name", WITH_BENDS)
def test_ovals_and_loops_close_without_a_bridge(name):
    drawing = draw(WITH_BENDS[name]())
    assert check_relief(drawing) == 0
    assert verticals(drawing)


@pytest.mark.parametrize("seeds", [range(20), long(range(20, 120))], ids=str)
def test_random_stations_are_sound(seeds):
    for seed in seeds:
        check_relief(draw(layout_from(random_station(seed))))


@pytest.mark.parametrize("count", [16, long(80)])
def test_plans_that_fit_no_plane_get_bridges(count):
    bridges = []
    for seed in [*range(count), 163, 398, 406]:
        try:
            layout = tangle(seed)
        except BadInput:
            continue
        bridges.append(check_relief(draw(layout)))
    assert len(bridges) > count * 3 / 4 and sum(map(bool, bridges)) > count / 8


def test_a_station_ten_times_junction_has_no_bridge():
    assert check_relief(draw(layout_from(large_station(10)))) == 0


def test_junction_has_its_tracks_in_czech_order_and_is_legible_at_1600_pixels():
    drawing = draw(read_layout("junction"))
    order = "7K 5K 3K 1K 2K 4K 6K 8K"
    assert from_the_top(drawing, order) == order.split()
    assert 14 * 1600 / drawing.width > 12


def test_the_points_of_a_ladder_lie_on_one_slant():
    at = {symbol.element.name: symbol.at for symbol in draw(read_layout("junction")).symbols}
    assert len({sum(at[name]) for name in ("5", "7", "9")}) == 1


def test_a_scissors_crossing_is_a_plain_x():
    drawing = draw(WITHOUT_BENDS["scissors"]())
    arms = [arm for end, arm in drawing.arms.items() if end.node.kind is Kind.DIAMOND]
    assert len(arms) == 4 and all(len({y for _, y in arm}) == len(arm) for arm in arms)


def test_lines_reach_the_margins():
    at = places(draw(WITHOUT_BENDS["double junction"]()))
    assert {at[name][0] for name in ("B1", "B2", "C1", "C2")} == {max(x for x, _ in at.values())}


def test_an_oval_keeps_its_station_in_front_as_written_and_runs_back_above_it():
    at = places(draw(read_layout("oval")))
    assert at["L"][0] < at["1K"][0] < at["S"][0] and at["L"][1] == at["S"][1]
    assert at["T2"][0] < at["T1"][0] and at["T1"][1] < at["L"][1]


def test_a_string_that_begins_inside_a_section_still_reads_from_the_left():
    at = places(draw(plan(["A L> B 1", "1+ C M> A", "1- D |"])))
    assert at["L"][0] < at["1"][0] < at["D"][0]


def test_a_movement_follows_an_unbroken_line_round_the_oval():
    layout = read_layout("oval")
    drawing, spots = draw(layout), []
    entered = first = layout.signals["L"].behind
    while not spots or entered != first:
        out = layout.moves(entered)[0].out
        path = drawing.path(entered, out)
        assert not spots or spots[-1] == path[0]
        spots += path
        entered = layout.joints[out]
    assert spots[0] == spots[-1]
    assert sum(map(math.dist, spots, spots[1:])) > 1.8 * drawing.width


def test_a_piece_knows_which_positions_lead_to_it():
    text = 'name = "A"\ntracks = ["@A 1", "1+ |", "1- V 2", "2+ |", "2- |"]\n'
    layout = layout_from(text + 'points = { 1 = { section = "V" }, 2 = { section = "V" } }')
    drawing = draw(layout)
    blades = {str(piece.blade): set(map(str, piece.when)) for piece in drawing.pieces if piece.blade}
    assert blades == {"1+": {"1+"}, "1-": {"1-"}, "2+": {"1-", "2+"}, "2-": {"1-", "2-"}}
    middle = drawing.arms[End(layout.point_nodes["1"], "tip")][0]
    assert [piece.when for piece in drawing.pieces if middle in piece.spots and not piece.blade] == [()]


def test_a_section_ends_at_the_main_signal_and_not_at_its_repeater():
    drawing = draw(read_layout("lhota"))
    right = max(x for piece in drawing.pieces if piece.section == "1K" for x, _ in piece.spots)
    assert places(drawing)["OPrL1"][0] < right < places(drawing)["L1"][0]
