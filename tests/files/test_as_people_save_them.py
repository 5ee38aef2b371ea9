import codecs
import unicodedata

import pytest

from stavedlo.build import build
from stavedlo.files.problems import BadInput
from stavedlo.files.text import FILE_BYTES_MAX
from stavedlo.scenario.runner import Runner
from support.stations import shipped_text

STATION = shipped_text("reversal")
SCENARIO = 'station můj nádraží.toml\nS- 1\nwait 2.5\nexpect point 1 -\nexpect bar L "Úvrať L"\n'

SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1250": lambda text: text.encode("cp1250"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" = ", "\t=\t").replace(" 1", "\t1").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "typographic minus": lambda text: text.replace("-", "\u2212").encode(),
    "letter case": lambda text: (
        text.replace('detection = "PCN"', 'Detection = "pcn"')
        .replace("[points]", "[POINTS]")
        .replace("section =", "Section =")
        .replace("expect point", "EXPECT Point")
        .replace("S-", "s-")
        .encode()
    ),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_station_and_its_scenario_mean_the_same(saving, tmp_path):
    station, scenario = tmp_path / "můj nádraží.toml", tmp_path / "zkouška 1.scenario"
    station.write_bytes(SAVINGS[saving](STATION))
    scenario.write_bytes(SAVINGS[saving](SCENARIO))
    assert build(station).image == build("reversal").image
    result = Runner().run(scenario)
    assert (result.passed, result.failures) == (2, [])


def test_a_scenario_takes_curly_quotes_and_a_decimal_comma(tmp_path):
    scenario = tmp_path / "a.scenario"
    scenario.write_text(
        "station reversal\nS- 1\nwait 2,5\nexpect point 1 -\nexpect bar L „Úvrať L“\n", "utf-8"
    )
    assert Runner().run(scenario).passed == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (STATION.replace('"Úvrať"', "„Úvrať“").encode(), ":3: curly quote „"),
        (STATION.replace("clear_delay = 0", "clear_delay = 0,5").encode(), ":20: decimal comma in 0,5"),
        (STATION.encode() + b"# \xff\n", ":21: this is not valid utf-8"),
        (b"PK\x03\x04" + b"x" * 50, ":1: control character U+0003"),
        (b"a = " + b"[" * 5000, ":1: nested deeper than the limit"),
        (b"a" + b".a" * 5000 + b" = 1", ":1: nested deeper than the limit"),
        (b"#" * (FILE_BYTES_MAX + 1), "over the limit of 1,000,000 bytes"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_named(data, message, tmp_path):
    (tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(BadInput) as caught:
        build(tmp_path / "a.toml")
    assert message in str(caught.value)
