import pytest

from stavedlo.station.files.problems import BadInput
from support.stations import plan, station_from


def built(more):
    return station_from(plan("@W W1 L> LK Se1> 1", "1+ 1K |", "1- 2K |", points="1", more=more))


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ('power = { B = { sections = ["1k2"] } }', "1k2"),
        ("power = { B = { sections = [] } }", "sections"),
        ('power = { A = { sections = ["1K"] }, B = { sections = ["1K"] } }', "1K is in both A and B"),
        ("timing = { occupy_filter = 6 }", "occupy_filter"),
        ("sections = { 1K = { tail_time = -1 } }", "tail_time"),
        ('signals = { Se1 = { train_stop = "abc" } }', "trains pass Se1"),
        ('signals = { L = { train_stop = "abc" } }\ndetection = "none"', "when a whole train has passed L"),
    ],
)
def test_a_mistake_is_reported_with_its_line(more, said):
    with pytest.raises(BadInput) as failure:
        built(more)
    [problem] = failure.value.problems
    assert problem.line == 3 and said in problem.cause


@pytest.mark.parametrize(
    ("timing", "own", "seconds"),
    [("", "", 10), ("tail_time = 4", "", 4), ("tail_time = 4", ", tail_time = 0", 0)],
)
def test_the_tail_time_of_track_without_detection(timing, own, seconds):
    station = built(f'timing = {{ {timing} }}\nsections = {{ V1 = {{ detection = "none"{own} }} }}')
    assert station.table.sections["V1"].tail_time == seconds
