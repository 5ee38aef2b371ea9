import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.station.warnings import warnings_of
from support.stations import layout_from, plan, routes_of, station_from


def text(*tracks, more="", points="", **signals):
    """Signals whose names start with A or B are block signals."""
    tokens = (token.strip("<>") for track in tracks for token in track.split() if token != token.strip("<>"))
    keys = {name: 'kind = "block"' for name in tokens if name[0] in "AB"}
    keys |= {name: ", ".join(filter(None, [keys.get(name), own])) for name, own in signals.items()}
    entries = ", ".join(f"{name} = {{ {own} }}" for name, own in keys.items())
    return plan(*tracks, points=points, more=f"signals = {{ {entries} }}\n{more}")


def test_a_block_signal_is_no_entry_signal():
    line = layout_from(text("@W W3 A1> W2 <B1 W1 L> 1K |")).lines["W"]
    assert (line.entry_signal, line.sections, line.first_block) == ("L", ("W1", "W2", "W3"), ("W1",))


@pytest.mark.parametrize(
    "track", ["| 1K L1> SK <S E1 A1> E2 @E", "| 1K L1> <S E1 A1> E2 @E", "| 1K L1> E1 A1> E2 @E"]
)
def test_a_departure_onto_a_line_is_named_after_the_line(track):
    (route,) = (route for words, route in routes_of(text(track)).items() if words.startswith("VC L1"))
    assert (route.target, route.line, route.end_signal) == ("E", "E", None)


def test_where_no_entry_signal_marks_the_limit_the_line_begins_one_section_before_the_first_block_signal():
    (line,) = layout_from(text("| 1K L1> 1+", "| 2K 1-", "1 SK T1 A1> T2 L> 3K |", points="1")).block_lines
    assert line.usual.sections == ("T1", "T2")


@pytest.mark.parametrize(
    ("station", "said"),
    [
        (text("| 1K L1> T1 A1> T2 |"), "A1 has no block signal, entry signal or line ahead"),
        (text("| 1K L1> T1 A1> T2 1", "1+ 2K |", "1- 3K |", points="1"), "A1 has no block signal"),
        (text("| 1K L1> T1 A1> T2 <S T3 L> 2K |"), "A1 has no block signal"),
        (text("| 1K L1> T1 A1> L> 2K |"), "A1 has no section in its block"),
        (text("| 1K L1> A1> T1 L> 2K |"), "A1 has no section of line before it"),
        (text("| 1K L1> T1 A1> T2 Se1> T3 L> 2K |"), "Se1 stands on a line with block signals"),
        (text("T1 A1> T2 <B1 T3 T1"), "no station to turn the line"),
        (text("T1 A1> T2 A2> T1", more="sections.T2.detection = 'none'"), "T2 is in a block"),
        (text("T1 A1> T2 A2> T1", A1='lamps = ["red", "yellow", "white"]'), "only a block post"),
        (text("T1 A1> T2 A2> T1", A1='ab = "T2"'), "A1 starts no train route"),
        (text("@W A1> W1 L> 1K |", more="lines.W.consent = true"), "A1 has no section of line before it"),
        (text("@W W1 L> 1K |", more="lines.W.block = true"), "block needs the neighbour's link"),
        (text("@W W1 L> 1K |", L='ab = "2K"'), "L has no train route to '2K'"),
        (text("@W W1 L> 1K |", L='ab = "1K"', more="ab = false"), "this station has ab = false"),
        (text("@W W1 L> 1K <S E1 @E", L='ab = "E"', S='ab = "W"'), "both need 1K"),
    ],
)
def test_a_mistake_is_named(station, said):
    with pytest.raises(BadInput) as raised:
        station_from(station)
    assert said in str(raised.value)


@pytest.mark.parametrize(
    ("keys", "count"), [("consent = true", 1), ("consent = true, next_signal = true", 0)]
)
def test_a_last_block_signal_that_announces_nothing_gets_a_warning(keys, count):
    station = station_from(text("| 1K L1> SK <S E1 A1> E2 @E", more=f"lines.E = {{ {keys} }}"))
    assert (
        sum("A1 shows green" in str(doubt) for doubt in warnings_of(station.layout, station.table)) == count
    )


def test_a_station_pays_nothing_for_what_it_does_not_use():
    image = station_from(text("@W W1 L> 1K L1> 2K <S E1 @E", more="ab = false")).open_image()
    names = [
        name
        for kind in ("inputs", "outputs", "timers", "states", "commands")
        for name in image.catalogue[kind]
    ]
    words = ("block", "holds_train", "automatic", "ab_", "AB>", "RBP", "alarm", "passed", "annul", "runs_")
    assert [name for name in names if any(word in name for word in words)] == []
