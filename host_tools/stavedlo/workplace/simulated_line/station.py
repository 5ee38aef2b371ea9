"""One station of a simulated line."""

from collections.abc import Sequence
from itertools import count

from stavedlo.interlocking.build import Station, build_layout
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.links import MqttTransport
from stavedlo.workplace.panel.access import Access
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.simulated_line.directory import Directory
from stavedlo.workplace.simulated_line.handover import Handover
from stavedlo.workplace.simulated_line.reader import LineFile
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Clock, Field
from stavedlo_board.link.field import LinkedField


class LinkedSimulation(Simulation):
    """A telegram ages by `clock`, whether or not the panel has paused or hastened the station's own time."""

    def __init__(self, line: LineFile, name: str, broker: Broker, clock: Clock) -> None:
        station = build_layout(line.stations[name])
        self.bridge, self._clock = Bridge(station.table, broker), clock
        joints = [(ours, theirs) for ours, theirs in line.far_ends.items() if ours.station == name]
        self._transports = [MqttTransport(self.bridge.connection, *joint) for joint in joints]
        self._handovers = [Handover(self.bridge.connection, *joint) for joint in joints]
        # Each station has numbers of its own, so that a train can keep its number all along the line.
        self._names = map(str, count(1 + list(line.stations).index(name), len(line.stations)))
        self._directory = Directory(self.bridge.connection, name, line.stations)
        super().__init__(station, new_board=self._linked_board)

    def is_served(self, access: Access) -> None:
        self._directory.enter(access)

    def panels(self) -> list[dict[str, object]]:
        return self._directory.panels()

    def _linked_board(self, station: Station) -> SimulatedBoard:
        board = SimulatedBoard(station, processor=self._linked_processor)
        for transport in self._transports:
            del board.trackside.neighbours[transport.ours.line]
        return board

    def _linked_processor(self, image: Image, field: Field) -> LocalProcessor:
        links = [transport.link(image, self._clock) for transport in self._transports]
        return LocalProcessor(image, LinkedField(field, links))

    def _adopt(self, board: SimulatedBoard, overrides: Sequence[str] = ()) -> None:
        super()._adopt(board, overrides)
        self.trains.names = self._names
        self.bridge.watch(self.picture.client)
        board.before_cycle.append(self.bridge.tick)
        for handover in self._handovers:
            handover.serve(board, self.trains)

    @property
    def has_lessons(self) -> bool:
        """The neighbours could not follow one."""
        return False
