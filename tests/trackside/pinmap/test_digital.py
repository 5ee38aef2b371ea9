import re

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.shipped import ROOT
from stavedlo.trackside.pinmap.digital.keys import DccExKeys, JmriKeys, MtbKeys, Z21Keys
from stavedlo.trackside.pinmap.digital.listing import as_grid
from support.buses import STATION, on, pinmap


@pytest.mark.parametrize(
    ("bus", "old", "new", "message"),
    [
        ("z21", '"1.1"', '"21.1"', 'Write "1.1" to "20.8", or "loconet 1" to "loconet 4096"'),
        ("z21", '"1.1"', "1.1", "put the address in quotes"),
        ("z21", '"1.1"', "[]", "at least 1 item"),
        ("z21", '"127.0.0.1"', '"127.0.0.1:21105"', "The port has a key of its own"),
        ("z21", "address = 5", "address = 0", "Write 1 to 2048"),
        ("z21", "address = 5", "adress = 5", "Did you mean 'address'?"),
        ("z21", "travel = 0.5", 'travel = 0.5, sensors = ["2.1", "2.2"]', "only one of sensors and travel"),
        ("z21", "travel = 0.5", "travel = 9", "given up after 8 s"),
        ("z21", "address = 5", "address = 30", "turnout 30 is used for both"),
        ("z21", '"P1.close"', '"P1.clse"', "Did you mean 'P1.close'?"),
        ("z21", "L = 10", "L = 2044", "Write 1 to 2043"),
        ("z21", "caution = 2", "cauton = 2", "Did you mean 'caution'?"),
        ("z21", 'stop = "21+", ', "", "signal L1 cannot show stop"),
        ("z21", '"21- 22+"', '"21 22"', "is not a set of turnout addresses"),
        ("z21", '"21- 22+"', '"21- 21+"', "has an address twice"),
        ("z21", '"21- 22+"', '"21+ 22+"', "for caution also gives stop"),
        ("z21", '"21- 22+"', "2", "A number needs the signal's own address"),
        ("dccex", "caution = 2", "caution = 32", "a number from 0 to 31"),
        ("mtb", '"4.15"', '"4.16"', 'Write "1.0" to "255.15"'),
        ("mtb", 'L = "1.2"', 'L = "1.1"', "1.1 is used for both 1 and L"),
        ("mtb", 'L = "1.2"', 'L = { address = "1.2", aspects = { stop = 17 } }', "a number from 0 to 16"),
        ("mtb", '["1.0", "1.1"]', '["1.0", "1.0"]', "one output cannot drive it to both"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(bus, old, new, message):
    text = on(bus, old, new)
    line = next(
        n
        for n, pair in enumerate(zip(text.split("\n"), on(bus).split("\n"), strict=True), 2)
        if len(set(pair)) > 1
    )
    with pytest.raises(BadInput) as refusal:
        pinmap(text)
    assert any(message in str(each) and each.line == line for each in refusal.value.problems), refusal.value


@pytest.mark.parametrize(
    ("text", "station", "message"),
    [
        (on("dccex") + 'serial = "COM3"', STATION, "give either host or serial"),
        (on("z21") + "offset = -8", STATION, "no turnout 5 with an offset of -8"),
        (on("z21") + 'stop_trains_on = ["@.alarm"]', STATION, "has no output '@.alarm'"),
        (on("z21") + '\n[mtb]\nsensors.W1 = "1.0"', STATION, "W1.clear is given twice"),
        (on("mtb"), STATION + 'power.B1.sections = ["V1"]', "left unbound: B1.powered"),
    ],
)
def test_what_does_not_fit_together_is_refused(text, station, message):
    with pytest.raises(BadInput, match=message):
        pinmap(text, station)


def test_what_is_perhaps_not_meant_gets_a_note():
    assert pinmap(on("z21", ", travel = 0.5", "", ", 40_caution = 6", "")).notes == [
        "point 1 has neither sensors nor travel, so it is taken to arrive in 3 s",
        "signal L lacks 40_caution, and shows Stop in its place",
        "signal L1 lacks shunt, and shows Stop in its place",
    ]


def test_an_address_may_be_spelt_loosely():
    (bus,) = pinmap(on("z21", '"loconet 17"', '"LocoNet  017"', '"can 1.1"', '"CAN1.1"')).buses
    assert {("sensor", "loconet 17"), ("sensor", "can 1.1")} <= bus.sensed


@pytest.mark.parametrize("keys", [Z21Keys, DccExKeys, MtbKeys, JmriKeys])
def test_every_key_is_in_the_manual(keys):
    text = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("buses.md", "mqtt.md"))
    schema = keys.model_json_schema()
    named = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    assert [key for key in named if not re.search(rf"`{key}`|\b{key} = ", text)] == []


def test_the_wiring_list_has_every_address_in_order():
    (bus,) = pinmap(on("z21")).buses
    addresses, uses = ([str(cell) for cell in column.cells] for column in as_grid(bus).columns)
    assert set(addresses) == set(map(str, bus.sensed | bus.driven))
    assert addresses[-4:] == ["turnout 5", "turnout 21", "turnout 22", "turnout 30"]
    assert uses[-4:] == ["throws 1 to +; throws 1 to -", "signal L1", "signal L1", "P1.close"]
