from random import Random

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.trains import Traffic
from stavedlo.trackside.pinmap.reader import read_pinmap
from stavedlo.trackside.stand_ins.board import StandInBoard
from support.buses import SECTIONS, STATION, on

POWERED = {"z21": on("z21"), "dccex": on("dccex"), "mtb": on("mtb") + 'power = "1.15"'}
with_power = pytest.mark.parametrize("bus", POWERED)


def test_the_shipped_z21_pinmap_feeds_both_districts_and_takes_a_train_through():
    board = StandInBoard(read_pinmap("boosted-z21", build("boosted")))
    traffic = Traffic(board)
    train = traffic.enter("West")
    assert [board.command(route).word for route in ("VC L 2K", "VC L2 East")] == ["OK", "OK"]
    board.wait(5)
    assert board.peers["z21"].commands == {("turnout", "1"): 1, ("turnout", "2"): 0}
    board.power(False)
    board.wait(5)
    assert [board.indications.holds(name, "live") for name in ("B1", "B2")] == [False, False]
    board.power(True)
    board.wait(150)
    assert (train.name in traffic.trains, traffic.accidents) == (False, [])
    assert not any(map(board.locked, board.station.table.sections))
    board.close()


@with_power
def test_a_station_without_districts_is_one_and_rides_out_a_power_cut(layout, bus):
    halt = layout(POWERED[bus])
    assert halt.station.table.districts == ["DCC"]
    halt.set_route("L1 CK")
    halt.occupy("1K", "2K")
    halt.power(False)
    halt.wait(10)
    assert (halt.occupied(), halt.shown("L1")) == (["1K", "2K"], "caution")
    assert halt.has_said("no track power") and halt.command("S- 1").word == "REFUSED"
    halt.given.clear()
    halt.power(True)
    halt.wait(3)
    assert (halt.occupied(), halt.shown("L1")) == (["1K", "2K"], "caution")
    # Its decoder may have forgotten the aspect.
    assert set(halt.peer.bus.signals["L1"][halt.decoders.aspects["L1"]]) <= set(halt.given)


@pytest.mark.parametrize("bus", ["z21", "dccex"])
def test_a_point_without_sensors_is_thrown_again_for_every_route_and_after_a_short(layout, bus):
    halt = layout(on(bus, "travel = 0.5", "travel = 2"))
    plus = halt.peer.bus.machines[0].throws["+"]
    halt.command("S+ 1")
    halt.wait(3)
    assert (halt.given.count(plus), halt.point("1")) == (1, "+")
    halt.command("VC L 1K")
    halt.wait(0.5)
    assert (halt.given.count(plus), halt.shown("L")) == (2, "stop")
    halt.power(False)
    halt.wait(2.5)
    assert (halt.point("1"), halt.shown("L")) == (None, "stop")
    halt.power(True)
    halt.wait(4)
    assert (halt.given.count(plus), halt.shown("L")) == (3, "caution")


@pytest.mark.parametrize("detection", ["KO", "PCN"])
def test_modules_that_fail_and_return_as_a_train_would_release_nothing(layout, detection):
    """No point lies in this route, whose loss of detection would spoil it."""
    halt = layout(on("mtb"), f'detection = "{detection}"\n{STATION}')
    halt.set_route("L1 CK")
    halt.occupy("1K")
    for module, is_active in [(2, False), (3, False), (2, True), (4, False), (3, True), (4, True)]:
        halt.peer.switch(module, is_active=is_active)
        halt.wait(8)
    assert halt.occupied() in (["1K"], ["1K", "CK"])  # A track circuit then shows a loss of shunt.
    assert all(map(halt.locked, ["AK", "BK", "CK"]))


@pytest.mark.parametrize("seed", range(3))
def test_no_outage_releases_a_route(layout, seed):
    random = Random(seed)
    tails = "".join(f"sections.{name}.tail_time = {random.randrange(6)}\n" for name in SECTIONS)
    halt = layout(on(random.choice(["z21", "dccex"])), STATION + tails)
    halt.set_route("L1 CK")
    halt.occupy("1K")
    for _ in range(6):
        halt.decoders.unplugged.add(halt.peer)
        halt.wait(random.uniform(0, 4))
        halt.decoders.unplugged.clear()
        halt.until(lambda: halt.drivers[0].reports.is_alive)
        halt.wait(random.uniform(0, 8))
    halt.until(lambda: halt.occupied() == ["1K"])
    assert all(map(halt.locked, ["AK", "BK", "CK"]))
