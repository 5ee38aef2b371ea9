import pytest

from stavedlo.sim.scenario.runner import Runner
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.sim.scenario.syntax import split, without_comment


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("VC L 1K\noccupy V1\nexpect signal L proceed", "section V1 is occupied"),
        ("occupy 1K\nVC L 1K\nexpect locked V1", "VC L 1K got REFUSED section 1K is occupied"),
        ("VC L 1K\nwait 1\nfail 1\nexpect released LK V1", "the lock of section V1 is faulty"),
        ("fail 1\nexpect point 1 +", "point 1 has no detection"),
        ("occupy 1K\nVLAK 1K 5\nexpect train 2K 5", "train 5 is in 1K"),
    ],
)
def test_a_failed_line_gives_the_cause(tmp_path, lines, cause):
    (tmp_path / "my.scenario").write_text(f"station bilina\n{lines}")
    (failure,) = Runner().run(tmp_path / "my.scenario").failures
    assert cause in str(failure).partition("Why: ")[2]


@pytest.mark.parametrize(
    ("pairs", "overrides"),
    [
        ('name="12"', {"name": "12"}),
        ("name = „Dolní {Lhota“ etcs=false", {"name": "Dolní {Lhota", "etcs": False}),
        ('"name=Dolní Lhota"', {"name": "Dolní Lhota"}),
        ('detection=PCN name="a=b # c"', {"detection": "PCN", "name": "a=b # c"}),
        ('signals={ L = { lamps = ["red", "green"] } }', {"signals": {"L": {"lamps": ["red", "green"]}}}),
    ],
)
def test_quotes_in_a_station_line_s_pairs_are_kept(pairs, overrides):
    line = StationLine.of(split(f'station "my file.toml" {pairs}')[1:])
    assert (line.file, line.overrides) == ("my file.toml", overrides)


def test_a_hash_in_quotes_starts_no_comment():
    assert without_comment('STIT 1K "a # b" # c') == 'STIT 1K "a # b" '
