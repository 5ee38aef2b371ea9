from pathlib import Path

import pytest

from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.problems import BadInput

RUNNER = Runner()


def test_a_scenario_of_single_cycles_passes():
    result = RUNNER.run(Path(__file__).with_name("point-contacts.scenario"))
    assert result.passed
    assert list(map(str, result.failures)) == []


def run(tmp_path, text):
    (tmp_path / "my.scenario").write_text(text, encoding="utf-8")
    return RUNNER.run(tmp_path / "my.scenario")


@pytest.mark.parametrize(
    ("line", "expected", "actual"),
    [
        ('expect bar L "Bílina L"', '"Bílina L"', '"Bílina L RC 0:22"'),
        ('expect bar L "Bílina L RC 0:22" white', "white", "yellow"),
        ("expect signal L stop", "stop", "proceed"),
        ("expect lamps L red", "red", "yellow"),
        ("expect locked V1 2K", "2K locked", "2K released"),
        ("expect released V1", "V1 released", "V1 locked"),
        ("expect point 1 -", "-", "+"),
        ("expect colour V1 flashing", "flashing", "green"),
        ("expect output L.red on", "on", "off"),
        ("expect reply REFUSED", "REFUSED", '"OK"'),
        ("expect reply has 1K", '"1K"', '"OK"'),
        ("expect reply lacks OK", '"OK"', '"OK"'),
    ],
)
def test_a_wrong_expectation_fails_with_its_line(tmp_path, line, expected, actual):
    (failure,) = run(tmp_path, f"station bilina\n# A comment.\nVC L 1K  # Another.\n{line}").failures
    assert failure.line == 4
    assert f"{expected}, actual" in failure.cause
    assert failure.cause.endswith(actual)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ocupy W1", "Did you mean 'occupy'?"),
        ("occupy W9", "there is no section 'W9'"),
        ("VC L 9K", "there is no 9K"),
        ("wait soon", "'soon' is not a time"),
        ("wait -1", "not a time"),
        ("wait 100000", "over the limit"),
        ("expect signal L green", "Use one of: stop, proceed"),
        ("expect bar L", "wrong number of words"),
        ('expect bar L "Bílina', "a quote is not closed"),
        ("expect reply OK", "no reply yet"),
        ("unplug W1", "possession plug"),
        ("expect reply lacks ‚is locked‘", "single quotes"),
        ("NUZ" + " 1K" * 100, "longer than 240 bytes"),
        ("station bilina timing={clear_delay=0,5}", "decimal comma in 0,5"),
        ("station etcs=false", "wrong number of words"),
        ("station nowhere.toml", "no such file"),
        ("station bilina speed=300", "above 200 km/h"),
    ],
)
def test_a_line_that_makes_no_sense_is_bad_input(tmp_path, line, words):
    with pytest.raises(BadInput) as caught:
        run(tmp_path, f"station bilina\n{line}")
    assert "my.scenario:2: " in str(caught.value)
    assert words in str(caught.value)


def test_the_pairs_of_a_station_may_be_spaced_as_in_its_file(tmp_path):
    start = 'station bilina etcs = FALSE name="Bílá Hora" timing = { train_cancel = 20, nuz = 30 }'
    assert run(tmp_path, f'{start}\nVC L 1K\noccupy W1\nexpect bar L "Bílá Hora L RC 0:20"').passed == 1


def test_mending_sound_barriers_changes_nothing(simulated_board):
    board = simulated_board("lhota")
    board.command("UZ P1")
    board.wait(20)
    board.before_cycle.append(lambda: seen.append(board.indications.holds("P1", "barriers_down")))
    seen = []
    board.mend("P1")
    assert seen == [True] * 3


def test_a_restart_forgets_the_routes_but_not_the_track_side(tmp_path):
    lines = [
        "station bilina; VC L 2K; wait 3; occupy W1; expect signal L proceed; restart",
        'expect signal L stop; expect bar L "Bílina L"; scan; wait 2; expect released 2K; expect point 1 -',
        "expect colour W1 red; expect colour LK grey; VC L 2K; expect reply has starting; START; ASDF",
        "VC L 2K; expect signal L proceed",
    ]
    result = run(tmp_path, "; ".join(lines).replace("; ", "\n"))
    assert (result.passed, result.failures) == (9, [])


def test_an_error_may_be_expected(tmp_path):
    assert run(tmp_path, "station bilina\nGO\nexpect reply ERROR").passed == 1


def test_an_action_takes_exactly_three_cycles(simulated_board):
    board = simulated_board("bilina")
    board.command("VC L 1K")
    board.occupy("W1", "W2")
    board.wait(1.1)
    assert board.seconds == 1.7
