import pytest

from stavedlo.interlocking.build import build
from stavedlo.trackside.aspects import ASPECTS, aspect_of, stand_in
from stavedlo.trackside.mqtt.aspects import aspect as published_aspect
from stavedlo.trackside.mqtt.aspects import in_czech


@pytest.fixture(scope="module")
def signals():
    return build("lhota").table.signals


@pytest.mark.parametrize(
    ("signal", "facts", "name"),
    [
        ("L", "proceed allows_40 allows_line expects_40 expects_line", "Volno"),
        ("L", "proceed allows_line expects_40", "Očekávej 40"),
        ("L", "proceed allows_40 expects_line", "Rychlost 40 a volno"),
        ("L", "proceed allows_40 allows_60 expects_80 expects_100", "Rychlost 60 a očekávej 80"),
        ("L", "allows_line expects_line", "Stůj"),
        ("L", "proceed", "Stůj"),
        ("L", "call_on", "Opatrně na přivolávací návěst"),
        ("L1", "shunt", "Posun dovolen"),
        ("OPrL1", "expects_line", "Opakovaná volno"),
        ("OPrL1", "expects_40 expects_60", "Opakovaná očekávej 60"),
    ],
)
def test_a_mast_is_sent_a_name_that_jmri_knows(signals, signal, facts, name):
    known = [aspect for word, aspect in ASPECTS.items() if "100" not in word]
    shown = stand_in(aspect_of(signals[signal], facts.split().__contains__), known)
    assert in_czech(signals[signal], shown) == name


@pytest.mark.parametrize("fact", ["dark", "unlit"])
def test_a_signal_without_a_light_is_published_as_dark(signals, fact):
    assert published_aspect(signals["L"], fact.__eq__) == "Zhasnuto"
