import pytest

from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.problems import BadInput


def play(tmp_path, *lines):
    file = tmp_path / "my.scenario"
    file.write_text("\n".join(["station fouling timing={clear_delay=0,nuz=1}", *lines]))
    return Runner().run(file)


def test_a_scan_is_one_cycle_and_needs_no_confirmation(tmp_path):
    result = play(
        tmp_path,
        *("scan VC S 1K", "expect locked BK 1K", "expect signal S stop", "scan", "expect signal S proceed"),
        *("scan BK.clear=off", "expect signal S stop", "scan nuz BK 1K", "wait 1.2", "expect released BK 1K"),
    )
    assert (result.passed, result.failures) == (5, [])


def test_after_a_scan_the_track_side_changes_no_input(tmp_path):
    result = play(
        tmp_path, "scan S- 1", "wait 3", "expect output 1.drive_minus on", "expect point 1 undetected"
    )
    assert (result.passed, result.failures) == (2, [])


@pytest.mark.parametrize("line", ["scan VC L nowhere", "scan V9.clear=on", "scan V1.clear=maybe", "scan NUZ"])
def test_a_mistake_in_a_scan_is_named_with_its_line(tmp_path, line):
    with pytest.raises(BadInput, match=r"my\.scenario:2: "):
        play(tmp_path, line)
