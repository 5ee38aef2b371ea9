"""A simulated board that reaches its track side through the real drivers, and the stand-ins."""

from dataclasses import replace

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.station.table.model import Table
from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.buses.field import BusField
from stavedlo.trackside.mqtt.jmri.driver import Jmri
from stavedlo.trackside.pinmap.digital.bindings import Bus
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo.trackside.stand_ins.dccex import DccExPeer
from stavedlo.trackside.stand_ins.decoders import Decoders
from stavedlo.trackside.stand_ins.jmri import JmriPeer
from stavedlo.trackside.stand_ins.mtb import MtbPeer
from stavedlo.trackside.stand_ins.peer import HOST, Peer
from stavedlo.trackside.stand_ins.z21 import Z21Peer
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Field

_GREETING_S = 1.5


def peer_for(bus: Bus, table: Table) -> Peer:
    if bus.name == "jmri":
        return JmriPeer(bus, table)
    return Z21Peer(bus) if bus.name == "z21" else DccExPeer(bus) if bus.name == "dccex" else MtbPeer(bus)


def driver_to(peer: Peer, table: Table) -> Driver:
    """Never to the host or the serial port that the pinmap names."""
    if isinstance(peer, JmriPeer):
        return Jmri(peer.bus, table, peer.connect(), peer.connect)
    keys = peer.bus.keys.model_copy(update={"host": HOST, "port": peer.port, "serial": None})
    return driver_for(replace(peer.bus, keys=keys))


class StandInBoard(SimulatedBoard):
    """Whatever the pinmap has on pins, and its neighbours, are simulated as on any such board."""

    def __init__(self, pinmap: Pinmap) -> None:
        self.peers = {bus.name: peer_for(bus, pinmap.station.table) for bus in pinmap.buses}
        self.drivers: list[Driver] = []
        self._decoders: Decoders | None = None
        super().__init__(pinmap.station, processor=self._power_up)

    @property
    def decoders(self) -> Decoders:
        """They outlast a restart of the board."""
        self._decoders = self._decoders or Decoders(self.trackside, list(self.peers.values()))
        return self._decoders

    def _power_up(self, image: Image, trackside: Field) -> LocalProcessor:
        for driver in self.drivers:
            driver.close()
        self.drivers = [driver_to(peer, self.station.table) for peer in self.peers.values()]
        field = BusField(self.decoders, self.station, self.drivers, lambda: processor.clock.time_ms / 1000)
        processor = LocalProcessor(image, field)
        field.attach(processor.controller, processor.console)
        for driver in self.drivers:
            driver.open()
        return processor

    def _settle(self) -> None:
        self.wait(_GREETING_S)
        super()._settle()

    def close(self) -> None:
        for driver in self.drivers:
            driver.close()
        for peer in self.peers.values():
            peer.close()
