import pytest

from stavedlo.trackside.aspects import ASPECTS, STOP, stand_in


@pytest.mark.parametrize(
    ("wanted", "has", "shown"),
    [
        ("clear", "stop caution clear", "clear"),
        ("expect_80", "stop caution expect_40 clear", "expect_40"),
        ("80_clear", "stop caution clear 40_caution 40_clear", "40_clear"),
        ("60_expect_60", "stop 40_expect_60 60_caution", "60_caution"),
        ("40_caution", "stop caution clear", "stop"),
        ("caution", "stop clear", "stop"),
        ("call_on", "stop shunt 40_caution", "stop"),
        ("40_caution", "stop shunt call_on dark", "stop"),
        ("dark", "stop clear", "stop"),
    ],
)
def test_a_missing_aspect_falls_back_to_the_nearest_that_allows_no_more(wanted, has, shown):
    assert str(stand_in(ASPECTS[wanted], [ASPECTS[name] for name in has.split()])) == shown


def test_only_stop_stands_in_for_stop():
    assert stand_in(STOP, ASPECTS.values()) == STOP
