from pathlib import Path

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.station.files import shipped
from stavedlo.station.table.derive import derive_table
from stavedlo.station.warnings import warnings_of
from support.stations import layout_from, plan, shipped_text

SAMPLES = Path(__file__).parent / "samples"


def warnings(text):
    layout = layout_from(text)
    return [f"{doubt.cause}. {doubt.fix}" for doubt in warnings_of(layout, derive_table(layout))]


def check(*arguments):
    return CliRunner().invoke(stavedlo, ["check", *map(str, arguments)])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("terminus", {7: "track 1K: a train from L runs on to 1aK", 8: '"2K L2>"'}),
        ("three-lamps", {17: "L can never clear for VC L 2K: it lacks the lower yellow"}),
        ("two-words", {5: "write @Horní_Lhota"}),
    ],
)
def test_check_warns_a_beginner_at_the_line_and_still_succeeds(name, expected):
    file = SAMPLES / f"{name}.toml"
    result = check(file)
    *warned, last = result.output.splitlines()
    assert result.exit_code == 0 and last.startswith("OK")
    for text, (line, words) in zip(warned, expected.items(), strict=True):
        assert text.startswith(f"{file}:{line}: warning: ") and words in text


@pytest.mark.parametrize("name", shipped.names("stations"))
def test_a_sound_station_gets_no_warning(name):
    assert warnings(shipped_text(name)) == []


LOOP = ("@West W1 L> 1", "1+ <S1 1K L1> 2+", "1- <S2 2K L2> 2-", "2 <S E1 @East")
CASES = [
    (
        plan("@West W1 L> 1", "1+ 1K 2+", "1- 2K 2-", "2 AK |", points="1 2"),
        "no train route ends on track 2K",
    ),
    (
        plan("@West W1 L> LK <S1 1K |", more="sections.1K.detection = 'none'"),
        "a buffer stop but no detection",
    ),
    (plan("@West W1 L> LK <S1 1K L1> |"), "L1 starts no route: there is no track behind it"),
    (plan("@West W1 L> Se1> LK <S1 1K L1> Lc1> AK |"), "L1 starts no route: Lc1 stands right behind it"),
    (plan("@West W1 <L LK <S1 1K |"), "line West has no entry signal"),
    (plan("@West W1 L> LK Se 1> 1K |"), "write Se1>"),
    (plan("@West W1 L> LK <S 1 1K |"), "write <S1"),
    (plan("@West W1 L> LK <S1 1 K |"), "write 1K"),
    (plan("@West W1 L> LK <S1 Kolej 1 |"), "write Kolej1"),
    (plan("@West W1 L> LK <S1 Dlouhá kolej |"), "write Dlouhá_kolej"),
    (plan("@Ústí nad Labem W1 L> 1K |"), "write @Ústí_nad"),
    (plan("@Horní Lhota L> 1K |"), "a section called Lhota"),
    (plan("@West W1 L> LK Vk1 AK |"), "Vk1 is read as a section"),
    (plan("@West W2 PrL> W1 L> 1K |"), "PrL is read as a main signal. Say what it is"),
    (plan("@West W1 L> LK Sever> 1K |"), "Sever is read as a shunt signal"),
    (
        plan(*LOOP, points="1 2", more="signals.L.lamps = ['red', 'green', 'yellow2']"),
        "for VC L 2K: it lacks the yellow",
    ),
    (
        plan("@West W1 L> 1K |", more="signals.L.lamps = ['red', 'green']"),
        "lacks the yellow that announces a stop",
    ),
    (plan("@West W1 L> AK Se1> 1K |", more="signals.Se1.lamps = ['blue']"), "PC Se1 1K: it lacks the white"),
    (plan("@West W1 L> 1K |", more="signals.L.lamps = ['yellow']"), "signal L is dark at Stop"),
]


@pytest.mark.parametrize(("text", "words"), CASES, ids=[words for _, words in CASES])
def test_each_kind_of_doubt_names_its_element_and_the_mend(text, words):
    assert any(words in warning for warning in warnings(text)), warnings(text)


@pytest.mark.parametrize(
    "track",
    ["@West Approach L> Platform |", "@West W1 L> Tunnel Bridge <S1 Platform |", "@A A1 L> V0 <S E1 @B"],
)
def test_plain_words_are_good_names(track):
    assert warnings(plan(track)) == []


@pytest.mark.parametrize(
    ("file", "words"),
    [("pinmaps/first-pico.toml", "this is a pinmap"), ("stations/lines/valley.toml", "this is a line file")],
)
def test_check_says_what_another_kind_of_file_is(file, words):
    result = check(shipped.ROOT / file)
    (line,) = result.output.splitlines()
    assert result.exit_code == 2 and words in line


def test_a_format_in_quotes_is_explained(tmp_path):
    file = tmp_path / "my.toml"
    file.write_text(shipped_text("first").replace("format = 1", 'format = "1"'), encoding="utf-8")
    assert "format is a number, and takes no quotes. Write format = 1" in check(file).output
