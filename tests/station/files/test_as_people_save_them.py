import codecs
import unicodedata

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.scenario.runner import Runner
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import FILE_BYTES_MAX, decode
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
    "non-breaking spaces in Windows-1250": lambda text: text.replace(" ", "\u00a0").encode("cp1250"),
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


@pytest.fixture(scope="module")
def image():
    return build("reversal").image


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_station_and_its_scenario_mean_the_same(saving, image, tmp_path):
    station, scenario = tmp_path / "můj nádraží.toml", tmp_path / "zkouška 1.scenario"
    station.write_bytes(SAVINGS[saving](STATION))
    scenario.write_bytes(SAVINGS[saving](SCENARIO))
    runner = Runner()
    assert runner.start(tmp_path, StationLine.of([station.name])).station.image == image
    result = runner.run(scenario)
    assert (result.passed, result.failures) == (2, [])


def test_the_parts_of_a_table_may_differ_in_letter_case(tmp_path):
    (tmp_path / "a.toml").write_text(STATION + "[TIMING]\nconfirm = 10\n", "utf-8")
    timing = build(tmp_path / "a.toml").table.timing
    assert (timing.clear_delay, timing.confirm) == (0, 10)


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
        (
            STATION.encode("iso8859-2"),
            ":3: the code page is in doubt: 'Úvra»' in Windows-1250 is 'Úvrať' in ISO",
        ),
        (STATION.replace('"PCN"', "PCN").encode(), 'PCN needs quotes. Write "PCN"'),
        (STATION.encode() + "[sections]\nČ1 = {}".encode(), ':22: Č1 needs quotes. Write "Č1"'),
        (STATION.encode() + b"[TIMING]\nclear_delay = 1", "'TIMING' is given twice"),
        (STATION.encode() + b"# \xff\n", ":21: this is not valid utf-8"),
        (b"PK\x03\x04" + b"x" * 50, ":1: control character U+0003"),
        (b"a = " + b"[" * 5000, ":1: nested deeper than the limit"),
        (b"a" + b".a" * 5000 + b" = 1", ":1: nested deeper than the limit"),
        (b"#" * (FILE_BYTES_MAX + 1), "over the limit of 1,000,000 bytes"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_is_named(data, message, tmp_path):
    (tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(BadInput) as caught:
        build(tmp_path / "a.toml")
    assert message in str(caught.value)


NAMES = ["Bílina", "Lipová", "Žatec", "Lužná", "Aš", "Šumperk", "Úžice", "Úštěk", "Náměšť", "KŘÍŽ", "Dvůr"]
NAMES += ["Kanál", "Přerov", "Suchý", "Krkonošů", "JINÁ"]


@pytest.mark.parametrize("name", [*NAMES, "Müller", "Košice-Veľká Ida", "Praha – „střed“…", "Bílá\u00a0Hora"])
def test_a_name_in_windows_1250_is_read_right(name):
    text = f'name = "{name}"  # © 2026, § 3\n'
    assert decode(text.encode("cp1250"), "a.toml") == decode(text.encode(), "a.toml")


@pytest.mark.parametrize("code_page", ["ISO-8859-2", "CP852"])
@pytest.mark.parametrize("name", NAMES)
def test_a_name_in_another_czech_code_page_is_never_garbled(name, code_page):
    text = f'format = 1\nname = "{name}"\n'
    if text.encode(code_page) == text.encode("cp1250"):
        assert decode(text.encode(code_page), "a.toml") == text
    else:
        with pytest.raises(BadInput, match=f"a.toml:2: .* is '{name}' in {code_page}. Save it"):
            decode(text.encode(code_page), "a.toml")


def test_another_code_page_does_no_harm_in_a_comment():
    assert decode('name = "Bílina"  # nádraží\n'.encode("iso8859-2"), "a.toml").startswith('name = "Bílina"')


@pytest.mark.parametrize("name", ["Praha – Smíchov", unicodedata.normalize("NFD", "Úvrať")])
def test_a_scenario_finds_a_file_whose_name_is_not_plain(name, tmp_path):
    (tmp_path / name).mkdir()
    (tmp_path / name / f"{name}.toml").write_text(STATION, "utf-8")
    (tmp_path / "a.scenario").write_text(f'station "{name}/{name}.toml"\nexpect point 1 +', "utf-8")
    assert Runner().run(tmp_path / "a.scenario").passed == 1
