"""Each property of the block, AB, annulment and the alarm fails when its rule is weakened in the source."""

import inspect

import pytest

from stavedlo.interlocking.rules import ab, alarm, block_direction, block_faults, blocks, crossing_approach
from stavedlo.proof.prover import RULES, prove
from support.stations import plan, station_from

_SIGNALS = 'signals = { A.kind = "block", B.kind = "block" }\ntiming.clear_delay = 0\n'
INNER = plan("| 1K L1> <S T1 <B A> T2 L> <S2 2K |", more=f"{_SIGNALS}ab = false")
LINKED = plan("| 1K L1> SK <S T1 <B A> T2 @E", more=f"{_SIGNALS}ab = false\nlines.E.consent = true")
WITH_AB = plan("@W W1 L> 1K <S E1 @E", more="ab = true\nalarm = true\ntiming.clear_delay = 0")
CROSSING = plan("| 1K L1> SK <S E1 E2 @E", more='crossings.P.sections = ["E1"]\ntiming.clear_delay = 0')


@pytest.mark.parametrize(
    ("station", "module", "right", "wrong", "said"),
    [
        (INNER, blocks, "~held, ", "", "STUJ holds it"),
        (INNER, block_direction, "route.barred.when(~may_enter)", "pass", "against the direction"),
        (INNER, block_faults, "[going, is_there, ~source.seen]", "[~source.seen]", "has vanished"),
        (LINKED, blocks, ".open_beyond if line", ".open_beyond if False", "the neighbour's part"),
        (WITH_AB, ab, "section.reserved.when(route.automatic.was)", "pass", "while AB has reserved it"),
        (WITH_AB, ab, "fails, signal.cancelling", "fails", "stays under AB"),
        (WITH_AB, alarm, "~signal.permits.was,", "", "with no signal passed at Stop"),
        (WITH_AB, alarm, "past.local.was,", "TRUE,", "with no alarm"),
        (CROSSING, crossing_approach, "_departure(line, station), near", "near", "may be coming to it"),
        (CROSSING, crossing_approach, "comes_back, time.done", "comes_back", "may be coming to it"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_weakened_rule_is_refuted(station, module, right, wrong, said, monkeypatch):
    source, weakened = inspect.getsource(module), {}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), weakened)
    for name, value in weakened.items():
        if inspect.isfunction(value) and hasattr(module, name):
            monkeypatch.setattr(module, name, value)
    monkeypatch.setattr("stavedlo.interlocking.rules.crossings.approaches", crossing_approach.approaches)
    assert said in prove(station_from(station), topics=RULES).finding.text
