from itertools import permutations, product

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.aspects import ASPECTS
from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.signals import Signal
from support.buses import on, pinmap

USUAL = '{ stop = "21+", caution = "21- 22+", clear = "21- 22-" }'
NAMES = ["stop", "40_caution", "caution", "clear"]
CODINGS = list(permutations(f"21{one} 22{other}" for one, other in product("+-", repeat=2)))


class Decoder(Driver):
    """It takes every command at once."""

    def __init__(self, table):
        super().__init__(pinmap(on("z21", USUAL, table)).buses[0], "decoder")
        self.state, self.passed = {}, []

    open = close = None

    def _exchange(self):
        self.reports.prove_alive(self.now)

    def _send(self, setting):
        self.state[setting.address] = setting.value
        self.reports.hear(*setting)
        table = self.bus.signals["L1"]
        spelt = [a for a in table if setting in table[a] and set(table[a]) <= self.state.items()]
        self.passed += spelt
        return True

    def show(self, signal, aspect, cycles=6):
        self.passed = []
        for _ in range(cycles):
            self.poll(self.now + 0.1)
            signal.aim(aspect)
            signal.carry_out()


def check_every_change(decoder):
    signal = Signal("L1", decoder)
    for old, new in permutations(decoder.bus.signals["L1"], 2):
        decoder.show(signal, old)
        decoder.show(signal, new)
        assert decoder.passed[-1] == new
        assert all(each.allows_no_more_than(old) or each.allows_no_more_than(new) for each in decoder.passed)


def test_every_coding_on_two_addresses_is_either_refused_or_never_passes_through_more():
    refused = 0
    for coding in CODINGS:
        try:
            decoder = Decoder(
                "{" + ", ".join(f'{a} = "{c}"' for a, c in zip(NAMES, coding, strict=True)) + "}"
            )
        except BadInput as error:
            refused += "without passing through" in str(error)
        else:
            check_every_change(decoder)
    # Those in which Stop and 40_caution differ in both addresses.
    assert refused == len(CODINGS) // 3


@pytest.mark.parametrize(
    "table",
    [
        USUAL,
        '{ stop = "21+", clear = "21-", caution = "22+", shunt = "22-" }',
        '{ stop = "21+ 22+", shunt = "21- 22+", caution = "21+ 22-" }',
        '{ stop = "21- 22+ 23+", caution = "21+ 22- 23+", clear = "21+ 22+ 23-" }',
    ],
)
def test_the_usual_decoders_change_safely(table):
    check_every_change(Decoder(table))


def test_a_change_that_is_called_off_half_way_ends_at_stop():
    decoder = Decoder(USUAL)
    signal = Signal("L1", decoder)
    decoder.show(signal, ASPECTS["stop"])
    decoder.show(signal, ASPECTS["clear"], cycles=1)
    assert decoder.passed == []
    decoder.show(signal, ASPECTS["stop"])
    assert set(map(str, decoder.passed)) <= {"stop"} and decoder.state["turnout", "21"] == 0


def test_the_trains_obey_the_aspect_that_a_signal_falls_back_to(layout):
    halt = layout(on("z21", ", 40_caution = 6", ""))
    halt.set_route("L 1K")
    assert halt.shown("L") == "caution"
    halt.command("RC L")
    halt.command("VC L 2K")
    halt.wait(4)
    assert halt.indications.holds("L", "proceed") and halt.signal("L") == "stop"
