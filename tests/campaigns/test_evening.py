from campaigns.evening import evening
from stavedlo.interlocking.build import build


def test_short_circuits_and_dirty_wheels_need_no_risky_command():
    outcome = evening(build("boosted", {"sections": {}}), seed=0, trains=3, engines_only=False)
    assert outcome.flaws == [] and outcome.counts["short circuits"] >= 3


def test_nor_do_unseen_wagons():
    station = build("boosted", {"sections": {}, "timing": {"tail_time": 20}})
    outcome = evening(station, seed=1, trains=3, engines_only=True)
    assert outcome.flaws == [] and outcome.counts["short circuits"] >= 3


def test_unseen_wagons_derail_on_a_station_that_has_no_tail_time():
    outcome = evening(build("boosted", {"sections": {}}), seed=1, trains=5, engines_only=True)
    assert "moved under train" in outcome.flaws[0]
