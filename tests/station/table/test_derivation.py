import pytest

from stavedlo.sim.board import SimulatedBoard
from stavedlo.station.files.problems import BadInput
from stavedlo.station.table.derive import derive_table
from support.stations import layout_from, plan, routes_of, shipped_text, station_from


def words(legs):
    return " ".join(map(str, legs))


def test_bilina_has_exactly_these_routes():
    assert {name: " ".join(route.sections) for name, route in routes_of(shipped_text("bilina")).items()} == {
        "VC L 1K": "LK V1 1K",
        "VC L 2K": "LK V1 2K",
        "VC Lc1 1aK": "V2 1aK",
        "VC L1a East": "V3 SK",
        "VC L2 East": "V3 SK",
        "VC S 1aK": "SK V3 1aK",
        "VC S 2K": "SK V3 2K",
        "VC Sc1a 1K": "V2 1K",
        "VC S1 West": "V1 LK",
        "VC S2 West": "V1 LK",
        "PC Se1 1K": "V1 1K",
        "PC Se1 2K": "V1 2K",
        "PC Lc1 1aK": "V2 1aK",
        "PC Se3 1aK": "V2 1aK",
        "PC L1a SK": "V3 SK",
        "PC L2 SK": "V3 SK",
        "PC Se2 1aK": "V3 1aK",
        "PC Se2 2K": "V3 2K",
        "PC Sc1a 1K": "V2 1K",
        "PC Sc1a 4K": "V2 4K",
        "PC S1 LK": "V1 LK",
        "PC S2 LK": "V1 LK",
    }


def test_the_default_path_has_the_fewest_minus_legs():
    routes = routes_of(shipped_text("junction"))
    assert len(routes) == 128
    assert (words(routes["VC 2L 2K"].legs), routes["VC 2L 2K"].speed) == ("2+ 4+ 6+", 160)
    assert (words(routes["VC 2L 1K"].legs), routes["VC 2L 1K"].speed) == ("2- 1- 3+ 5+", 40)


def test_flank_protection_ends_at_a_point_or_a_signal():
    route = routes_of(shipped_text("junction"))["VC 1L 1K"]
    assert words(route.flank) == "2+ 4+"
    assert sorted(route.flank_signals) == ["S3", "S5", "S7"]
    assert {hazard.section: hazard.deciding is not None for hazard in route.hazards} == {
        "V2": True,
        "V4": True,
        "V7": False,
        "V9": False,
    }


def test_a_point_that_cannot_turn_both_ways_is_passed_on_to_a_signal():
    text = plan("@A A1 L> 1", "1+ AK 2+", "2 BK |", "1- 3+", "2- 3-", "3 <Se1 CK |", points="1 2 3")
    route = routes_of(text)["VC L BK"]
    assert (words(route.flank), route.flank_signals) == ("3+", ("Se1",))


def test_an_oval_without_points_closes_on_a_repeated_section():
    routes = routes_of(plan("AK L1> BK CK L2> DK AK"))
    assert routes["VC L1 CK"].sections == ["BK", "CK"]
    assert routes["VC L2 AK"].sections == ["DK", "AK"]


def test_a_reversing_loop_has_a_route_each_way_round():
    routes = routes_of(plan("@A A1 L> AK 1", "1+ <S1 BK S2> 1-", points="1"))
    assert [words(routes[name].legs) for name in ("VC S1 A", "VC S2 A")] == ["1+", "1-"]
    assert routes["VC L BK"].end_signal == "S2"
    assert routes["VC L BK VIA 1-"].end_signal == "S1"


def test_a_signal_with_no_section_beyond_it_starts_no_route():
    assert list(routes_of(plan("@A A1 L> AK L1> |"))) == ["VC L AK"]


def test_a_departure_right_at_the_line_takes_its_first_section():
    board = SimulatedBoard(station_from(plan("@A A2 A1 L> <S1 1K |", more="[timing]\nclear_delay = 0")))
    board.occupy("1K")
    assert board.command("VC S1 A").word == "OK"
    assert (board.signal("S1"), board.locked("A1"), board.locked("A2")) == ("proceed", True, False)
    board.occupy("A1", "A2")
    board.vacate("1K", "A1")
    assert not board.locked("A1")


def test_a_main_signal_out_on_the_line_divides_the_departure():
    text = plan("| 1K L1> SK <S E1 B> E2 @East")
    assert routes_of(text)["VC L1 E1"].sections == ["SK", "E1"]
    board = SimulatedBoard(station_from(text))
    board.occupy("E1")
    board.command("VC B East")
    assert board.signal("B") == "proceed"


@pytest.mark.parametrize("kind", ["VC", "PC"])
def test_a_signal_into_track_without_detection_drops_when_the_section_before_it_clears(kind):
    more = "[sections]\n2K = { detection = 'none' }\n[timing]\nclear_delay = 0"
    board = SimulatedBoard(station_from(plan("@W W1 L> 1K L1> 2K L2> 3K |", more=more)))
    board.occupy("1K")
    board.command(f"{kind} L1 2K")
    assert board.signal("L1") != "stop"
    board.vacate("1K")
    assert (board.signal("L1"), board.locked("2K")) == ("stop", True)


def test_a_line_without_sections_is_track_without_detection():
    board = SimulatedBoard(station_from(plan("@A L> AK |")))
    board.command("VC L AK")
    assert board.bar("L").text == "X L RC 3:00"


def test_coupled_points_that_a_path_needs_both_ways_give_no_route():
    text = plan("| AK Se1> 1", "1+ BK |", "1- 2", "2+ CK |", "2- DK |", points="2")
    assert list(routes_of(text + '1 = { section = "V1", coupled = "2" }')) == ["PC Se1 BK", "PC Se1 DK"]


@pytest.mark.parametrize(
    ("first", "last", "way"), [("| AK L>", "BK |", "a route"), ("| AK", "BK L> CK |", "the approach area")]
)
def test_an_endless_row_of_points_is_refused(first, last, way):
    tracks = [f"{first} 0", *(f"{n}+ {n + 1}" for n in range(259)), f"259+ {last}"]
    tracks += [f"{n}- |" for n in range(260)]
    with pytest.raises(BadInput, match=f"my.toml:2: {way} of signal L is over the limit of 250"):
        derive_table(layout_from(plan(*tracks, points=" ".join(map(str, range(260))))))


@pytest.mark.long
def test_a_ladder_of_crossovers_is_refused_for_its_paths():
    tracks, joints = [], ["@A A1 L> AK", "| BK"]
    for rung in range(60):
        here, there = rung % 2, 1 - rung % 2
        tracks += [f"{joints[here]} {rung}a", f"{rung}a- {rung}b-", f"{joints[there]} {rung}b+"]
        joints[here], joints[there] = f"{rung}a+", f"{rung}b"
    tracks += [f"{joints[0]} CK |", f"{joints[1]} DK |"]
    layout = layout_from(plan(*tracks, points=" ".join(f"{n}a {n}b" for n in range(60))))
    with pytest.raises(BadInput, match=r"my.toml:2: too many paths at signal L"):
        derive_table(layout)
