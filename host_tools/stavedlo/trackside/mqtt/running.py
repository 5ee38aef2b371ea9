"""Joins a station to the broker for as long as it runs, simulated or with a pinmap."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from stavedlo.interlocking.build import Station
from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard
from stavedlo.sim.client import attach
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.jmri.field import JmriField
from stavedlo.trackside.mqtt.links import MqttTransport
from stavedlo.trackside.mqtt.port import SharedPort
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo.trackside.runtime import real_time
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo.trackside.runtime.consoles import open_console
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


def run(station: Station, pinmap: Pinmap, console: str | None, bridge: Bridge, say: Say) -> str:
    """As `runtime.run`, with the console where `open_console` puts it."""
    image, network = station.open_image(), pinmap.network
    transports = [MqttTransport(bridge.connection, *joint) for joint in network.joints]
    jmri = JmriField(station, network.jmri, bridge) if network.jmri else None

    def wrap(field: Field) -> Field:
        links = [transport.link(image, RealClock()) for transport in transports]
        return LinkedField(jmri.around(field) if jmri else field, links)

    with ExitStack() as stack:
        stack.enter_context(bridge.connection.opened(say))
        for mast in jmri.masts if jmri else ():
            stack.enter_context(mast.connection.opened())
        return real_time.run(station, pinmap, SharedPort(open_console(console), image, bridge), wrap)
