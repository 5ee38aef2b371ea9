import tomllib
from itertools import count
from time import sleep

import pytest

from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.buses.finder import INVITATION, Finder
from stavedlo.trackside.pinmap.digital.bindings import Bus
from stavedlo.trackside.stand_ins.board import peer_for
from support import until
from support.buses import on, pinmap, setting
from support.mqtt import broker, launch, start_broker, watcher  # noqa: F401


@pytest.mark.parametrize(
    ("bus", "sensor", "command", "pasted"),
    [
        ("z21", "loconet 9", ("turnout", 77, 1), {"POINT": {"address": 77, "travel": 1}}),
        ("dccex", 12, ("turnout", "id 3", 0), {"POINT": {"address": "id 3", "travel": 1}}),
        ("mtb", "4.7", ("output", "2.17", 1), {"NAME.output": "2.17"}),
    ],
)
def test_only_what_changes_is_printed_and_as_a_pinmap_takes_it(bus, sensor, command, pasted):
    wired, said, cycles = pinmap(on(bus)), [], count()
    peer = peer_for(wired.buses[0], wired.station.table)
    peer.sensors |= dict.fromkeys(peer.bus.sensed, 1)
    driver = driver_for(Bus(bus, peer.bus.keys.model_copy(update={"port": peer.port})))
    finder = Finder(driver, said.append)
    driver.open()

    def wait():
        for _ in range(30):
            finder.step(next(cycles) / 10)
            peer.serve()

    wait()
    assert (said[-1], peer.commands) == (INVITATION, {})
    peer.sense(*setting("sensor", sensor, 1))
    peer.obey(setting(*command))
    wait()
    assert tomllib.loads("\n".join(said)) == {"SECTION": sensor, **pasted}
    driver.close()
    peer.close()


def test_jmri_is_recognised_in_czech_under_any_channel(broker, watcher, launch):  # noqa: F811
    watcher.keep_saying("/klub/kolej/snímač/1", "ACTIVE")
    watcher.awaits("/klub/kolej/snímač/1", "ACTIVE")
    finder = launch("addresses", "jmri", broker.address)
    until(
        lambda: len(finder.lines) > 2,
        lambda: (watcher.publish("/klub/kolej/snímač/007", "ACTIVE"), sleep(0.2)),
    )
    assert 'language = "czech" and prefix = "/klub/"' in finder.lines[1]
    assert tomllib.loads(finder.lines[2]) == {"SECTION": "007"}
