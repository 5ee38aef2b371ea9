"""Joins a station to the broker for as long as it runs, simulated or with a pinmap."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard
from stavedlo.sim.client import attach
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.connection import Connection
from stavedlo.trackside.mqtt.jmri.driver import Jmri
from stavedlo.trackside.mqtt.links import MqttTransport
from stavedlo.trackside.mqtt.port import SharedPort
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo.trackside.runtime import real_time
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo.trackside.runtime.consoles import HostPort
from stavedlo_board.interfaces import Field
from stavedlo_board.link.field import LinkedField

Say = Callable[[str], object]


@contextmanager
def published(board: SimulatedBoard, bridge: Bridge, say: Say) -> Iterator[None]:
    """Raises BadInput."""
    bridge.watch(attach(board))
    board.before_cycle.append(bridge.tick)
    with bridge.connection.opened(say):
        board.step(ACTION_CYCLES)
        yield


def jmri_through(bridge: Bridge, pinmap: Pinmap) -> Jmri | None:
    bus = next((bus for bus in pinmap.buses if bus.name == "jmri"), None)
    connection = bridge.connection
    return (
        Jmri(bus, pinmap.station.table, connection, partial(Connection, connection.broker)) if bus else None
    )


def run(pinmap: Pinmap, port: Callable[[], HostPort], bridge: Bridge, say: Say) -> str:
    """As `real_time.run`. The console is opened only once the broker has taken our login."""
    image, jmri = pinmap.station.open_image(), jmri_through(bridge, pinmap)
    transports = [MqttTransport(bridge.connection, *joint) for joint in pinmap.joints]

    def wrap(field: Field) -> Field:
        return LinkedField(field, [transport.link(image, RealClock()) for transport in transports])

    with bridge.connection.opened(say):
        return real_time.run(pinmap, SharedPort(port(), image, bridge), wrap, jmri)
