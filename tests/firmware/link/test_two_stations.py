"""Two whole boards, with real links, in simulated time."""

import random

import pytest

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor, SimulatedClock
from stavedlo_board.interfaces import CYCLE_MS, TICKS_MASK
from stavedlo_board.link.field import Link, LinkedField
from stavedlo_board.link.session import AGE_MAX_MS
from support.links import Wire
from support.stations import station_from

STATION = """
name = "End"
detection = "PCN"
tracks = ["| 1K L1> 1+", "| 2K L2> 1-", "1 <S TK @Line"]
points.1.section = "V1"
lines.Line = { consent = true, next_signal = true }
timing = { clear_delay = 0, train_cancel = 1 }
"""


class End:
    def __init__(self, station, ours, theirs):
        self._station, self._identities = station, (ours, theirs)
        # No two clocks agree, and each soon wraps.
        self.wire, self.clock = Wire(), SimulatedClock(TICKS_MASK - 3000 * ours)
        self.restart()

    def restart(self, occupied=""):
        def linked(image, field):
            field.set(f"{occupied}.clear", False)
            link = Link(image, "Line", *self._identities, self.wire, self.clock)
            return LocalProcessor(image, LinkedField(field, [link]))

        self.board = SimulatedBoard(self._station, processor=linked)
        self.board.trackside.neighbours.clear()

    def holds(self, fact):
        return self.board.indications.holds("Line", fact)

    @property
    def departs(self):
        return self.board.signal("L1") == "proceed"


class Pair:
    def __init__(self, station, identities=((1, 2), (2, 1))):
        self.a, self.b = self.ends = [End(station, *each) for each in identities]
        self.carry = lambda sender: sender.wire.sent[-1]
        self.wait(1)

    def wait(self, seconds):
        for _ in range(round(seconds * 1000 / CYCLE_MS)):
            for us, them in (self.ends, self.ends[::-1]):
                us.clock.sleep_ms(CYCLE_MS)
                us.board.step()
                them.wire.arrived += self.carry(us)
            assert not (self.a.departs and self.b.departs)

    def order(self, end, command, seconds=0.5):
        said = []
        end.board.listeners.append(said.append)
        end.board.type(f"{command}\n".encode())
        self.wait(seconds)
        end.board.listeners.pop()
        return " ".join(said)

    def set(self, end, section, is_clear):
        end.board.trackside.set(f"{section}.clear", is_clear)

    def depart(self, us, them):
        for end, command in ((us, "ZTS Line"), (them, "UTS Line"), (us, "VC L1 Line")):
            self.order(end, command)
        assert us.departs


@pytest.fixture(scope="module")
def station():
    return station_from(STATION)


def test_the_entry_signal_reaches_the_neighbours_departure_signal(station):
    pair = Pair(station)
    pair.depart(pair.a, pair.b)
    assert pair.a.board.lamps("L1") == {"yellow": "steady"}
    pair.order(pair.b, "VC S 2K", 3)
    assert pair.a.board.lamps("L1") == {"yellow": "slow"}
    pair.order(pair.b, "STUJ S")
    assert pair.a.board.lamps("L1") == {"yellow": "steady"}


@pytest.mark.parametrize("fault", ["silence", "repetition", "reflection", "safe state"])
def test_a_departure_signal_drops_within_the_age_limit(station, fault):
    pair = Pair(station)
    pair.depart(pair.a, pair.b)
    last = pair.b.wire.sent[-1]
    if fault == "safe state":
        pair.b.board.processor.controller.fail(ValueError())
    else:
        instead = {
            "silence": lambda: b"",
            "repetition": lambda: last,
            "reflection": lambda: pair.a.wire.sent[-1],
        }
        pair.carry = lambda sender: instead[fault]() if sender is pair.b else sender.wire.sent[-1]
    pair.wait(0.2 if fault == "safe state" else AGE_MAX_MS / 1000)
    assert not pair.a.departs and not pair.a.holds("their_alive")


def test_a_few_lost_telegrams_and_a_straggler_from_an_old_session_do_no_harm(station):
    pair = Pair(station)
    straggler = pair.b.wire.sent[-1]
    pair.b.restart()
    pair.wait(3)
    pair.depart(pair.a, pair.b)
    pair.carry = lambda sender: straggler
    pair.wait(1)
    assert pair.a.departs


@pytest.mark.parametrize("stranger", [(3, 1), (2, 3)])
def test_a_wrong_sender_or_a_wrong_receiver_is_never_heard(station, stranger):
    pair = Pair(station, [(1, 2), stranger])
    pair.wait(2)
    assert not pair.a.holds("their_alive") and not pair.b.holds("their_alive")


def test_when_both_ends_ask_one_must_refuse_before_the_other_can_have_the_line(station):
    pair = Pair(station)
    for end in pair.ends:
        pair.order(end, "ZTS Line")
    for end in pair.ends:
        assert "REFUSED our own request for line Line has no answer yet" in pair.order(end, "UTS Line")
    pair.order(pair.a, "OTS Line")
    pair.depart(pair.a, pair.b)


def test_an_end_that_restarts_with_its_train_in_the_throat_grants_nothing_until_it_has_gone(station):
    pair = Pair(station)
    pair.depart(pair.a, pair.b)
    pair.a.restart(occupied="V1")
    pair.wait(3)
    pair.order(pair.b, "ZTS Line")
    assert "has not been clear since start-up" in pair.order(pair.a, "UTS Line")
    pair.set(pair.a, "V1", True)
    pair.depart(pair.b, pair.a)


def test_no_second_train_follows_on_a_word_that_is_older_than_the_first_ones_arrival(station):
    pair = Pair(station)
    pair.order(pair.a, "ZTS Line")
    pair.order(pair.b, "UTS Line")
    pair.set(pair.a, "TK", False)
    pair.wait(1)
    pair.carry = lambda sender: b""
    pair.set(pair.b, "TK", False)
    pair.set(pair.a, "TK", True)
    for _ in range(20):
        pair.wait(0.1)
        assert not pair.a.holds("takes_departure")


def test_careless_operators_on_a_bad_link_never_both_depart_and_work_resumes(station):
    chance, pair, departed = random.Random(0), Pair(station), set()

    def carry(sender):
        line = chance.choice(sender.wire.sent[-chance.choice([1, 1, 1, 5, 20, 1000]) :])
        at = chance.randrange(len(line))
        return chance.choice([line, line, line, line * 2, b"", line[:at], line[:at] + b"0" + line[at + 1 :]])

    pair.carry = carry
    for _ in range(1200):
        end = chance.choice(pair.ends)
        if chance.random() < 0.005:
            end.restart()
        pair.order(
            end, chance.choice(["ZTS Line", "UTS Line", "VC L1 Line"] * 2 + ["OTS Line", "RC L1"]), 0.2
        )
        departed |= {each for each in pair.ends if each.departs}
    assert departed == set(pair.ends)


def test_a_train_s_number_reaches_the_next_station_through_losses_and_is_taken_back():
    pair, chance = Pair(station_from(STATION)), random.Random(1)
    a, b = pair.a.board, pair.b.board

    def carry(sender):
        lines, sender.wire.sent = sender.wire.sent, []
        return b"".join(line for line in lines if chance.random() < 0.5)

    def move(board, *changes):
        for change in changes:
            board.trackside.set(f"{change[1:]}.clear", change[0] == "-")
            pair.wait(0.2)
        pair.wait(3)
        return b.processor.aids_state().trains

    pair.carry = carry
    move(a, "+1K")
    pair.order(pair.a, "VLAK 1K 999999")
    assert move(a, "+V1", "-1K", "+TK") == {999999: ["Line"]}
    assert move(a, "-TK") == {}
    move(a, "+TK", "-V1")
    assert move(b, "+TK") == move(a, "-TK") == {999999: ["TK"]}
    assert a.processor.aids_state().trains == {}
