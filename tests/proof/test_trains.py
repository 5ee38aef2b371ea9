"""The physical properties alone find a rule that is missing, and show the accident with its trains."""

from dataclasses import replace

import pytest

from campaigns.mutation import is_replayed
from campaigns.mutation.mutants import with_table
from stavedlo.interlocking.logic.bits import FALSE, TRUE
from stavedlo.interlocking.rules import release, standstill
from stavedlo.proof import prover
from stavedlo.proof.prover import TRAINS, prove
from stavedlo.station.table import flank
from stavedlo.station.table.derive import derive_table
from support.stations import plan, station_from

BOTH_ENDS = plan("| AK Se1> BK <Se3 1K Se4> CK <Se2 DK |", more="timing = { clear_delay = 0 }")
GAUGE = plan(
    *("| AK Se1> 1", "1+ 1K |", "1- 3K |", "| 2K Se2> 2", "2+ 4K |", "2- 6K |"),
    points="1 2",
    more='fouling = [{ leg = "2+", fouls = "1+" }]\ntiming = { clear_delay = 0 }',
)
FORK = ("@W W1 L> 1", "1+ 1K |", "1- 2K |")
UNDETECTED = plan(
    *FORK, points="1", more='sections = { V1 = { detection = "none" } }\ntiming = { clear_delay = 0 }'
)
CROSSING = "crossings = {{ P = {{ sections = ['1K'], warning_time = {} }} }}"


def one_way_only(leg, layout):
    return [entry.leg for entry in layout.fouling if entry.fouls == leg]


def assert_an_accident_is_shown(station, text, said, tmp_path):
    finding = prove(station, topics=TRAINS).finding
    assert said in finding.text
    assert any(line.startswith("show train ") for line in finding.lines)
    (accident,) = (line for line in finding.lines if line.startswith(f'show accident "{finding.text}"'))
    assert said != "side on" or len(accident.rpartition('"')[2].split()) == 2
    (tmp_path / "my.toml").write_text(text)
    assert is_replayed(
        finding, replace(station, layout=replace(station.layout, file=str(tmp_path / "my.toml")))
    )


@pytest.mark.parametrize(
    ("text", "owner", "name", "mistake", "said"),
    [
        (BOTH_ENDS, standstill, "runs_against", lambda *_: FALSE, "sent against one that is still running"),
        (GAUGE, flank, "fouling_legs", one_way_only, "side on"),
        (UNDETECTED, release, "unseen_end_is_past", lambda *_: TRUE, "point 1 moves under"),
    ],
    ids=["standstill", "mutual fouling", "hold on an undetected point"],
)
def test_a_missing_rule_ends_in_an_accident(text, owner, name, mistake, said, monkeypatch, tmp_path):
    station = station_from(text)
    assert prove(station, topics=TRAINS).is_proved
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, mistake)
        station = with_table(station, derive_table(station.layout))
    assert_an_accident_is_shown(station, text, said, tmp_path)


@pytest.mark.parametrize(
    ("real", "compiled", "said"),
    [
        ("", "timing = { clear_delay = 0.5 }", "point 1 moves under"),
        ("", "timing = { train_cancel = 100, nuz = 180 }", "in front of a movement"),
        ("", "speed = 40", "too fast"),
        (CROSSING.format(5), CROSSING.format(4), "crossing P before it has closed"),
    ],
)
def test_the_image_of_a_laxer_station_ends_in_an_accident(real, compiled, said, tmp_path):
    text, laxer = plan(*FORK, points="1", more=real), station_from(plan(*FORK, points="1", more=compiled))
    assert_an_accident_is_shown(replace(station_from(text), image=laxer.image), text, said, tmp_path)


def test_the_parts_give_the_same_answers_in_processes_of_their_own(monkeypatch):
    station, laxer = (station_from(plan(*FORK, points="1", more=more)) for more in ("", "speed = 40"))
    monkeypatch.setattr(prover, "_WORTH_A_PROCESS_BYTES", 0)
    monkeypatch.setattr(prover.os, "cpu_count", lambda: 2)
    assert prove(station).is_proved
    assert "too fast" in prove(replace(station, image=laxer.image)).finding.text
