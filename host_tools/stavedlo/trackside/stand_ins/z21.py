"""Plays a Z21 with R-BUS, LocoNet and CAN detectors."""

import socket
from collections import deque
from contextlib import suppress

from stavedlo.trackside.buses.drivers import z21_records as z21
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Bus, Setting
from stavedlo.trackside.pinmap.digital.keys import Z21Keys
from stavedlo.trackside.stand_ins.peer import HOST, Peer

_DATAGRAM_BYTES_MAX = 1472
# About what a CAN bus carries in a cycle.
_DETECTORS_A_TURN = 100
_QUESTIONS_A_TURN_MAX = 1000


class Z21Peer(Peer):
    def __init__(self, bus: Bus, port: int = 0) -> None:
        super().__init__(bus)
        self._offset = bus.keys.offset if isinstance(bus.keys, Z21Keys) else 0
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind((HOST, port))
        self._socket.setblocking(False)
        self.port = self._socket.getsockname()[1]
        self.flags: dict[tuple[str, int], int] = {}
        """Of each client."""
        self.energised: set[Setting] = set()
        self._asked: deque[Address] = deque()

    def serve(self) -> None:
        with suppress(BlockingIOError):
            for _ in range(_QUESTIONS_A_TURN_MAX):
                with suppress(ConnectionError):
                    datagram, client = self._socket.recvfrom(_DATAGRAM_BYTES_MAX)
                    for header, body in z21.records(datagram):
                        if answer := self._answer(client, header, body):
                            self._socket.sendto(answer, client)
        for _ in range(min(len(self._asked), _DETECTORS_A_TURN)):
            self._announce(self._asked.popleft())

    def write(self, datagram: bytes) -> None:
        """To every client that has asked for broadcasts."""
        for client in [client for client, flags in self.flags.items() if flags]:
            with suppress(OSError):
                self._socket.sendto(datagram, client)

    def close(self) -> None:
        self._socket.close()

    def _answer(self, client: tuple[str, int], header: int, body: bytes) -> bytes | None:
        match header, *body:
            case z21.SET_FLAGS, *_:
                self.flags[client] = int.from_bytes(body, "little")
            case (z21.LOG_OFF,):
                self.flags.pop(client, None)
            case (z21.FLAGS,):
                return z21.record(z21.FLAGS, self.flags.get(client, 0).to_bytes(4, "little"))
            case z21.ASK_R_BUS, group:
                return self._r_bus(group)
            case (z21.CAN, 0, *_) | (z21.LOCONET, 0x80, *_):
                word = "can " if header == z21.CAN else "loconet "
                self._asked.extend(address for address in self.sensors if address.at.startswith(word))
            case z21.X_BUS, z21.ASK_STATE, 0x24:
                return z21.x_bus(z21.STATUS, 0x22, 0 if self.sensors[TRACK_POWER] else z21.POWER_OFF)
            case z21.X_BUS, z21.STOP_ALL:
                self.has_stopped_trains = True
            case z21.X_BUS, z21.TURNOUT | z21.SET_TURNOUT as what, high, low, *order:
                number = 256 * high + low - z21.TURNOUT_SHIFT - self._offset
                return self._turnout(
                    Address("turnout", str(number)), order if what == z21.SET_TURNOUT else []
                )
            case z21.X_BUS, z21.ASPECT | z21.SET_ASPECT as what, high, low, code, *_:
                address = Address("aspect", str(256 * high + low - z21.ASPECT_SHIFT))
                if what == z21.ASPECT:
                    return self._report(address)
                self.obey(Setting(address, code))
        return None

    def _turnout(self, address: Address, order: list[int]) -> bytes | None:
        if not order:
            return self._report(address)
        setting = Setting(address, order[0] & 1)
        if order[0] & z21.ACTIVE:
            self.energised.add(setting)
            self.obey(setting)
        else:
            self.energised.discard(setting)
        return None

    def _announce(self, address: Address) -> None:
        self.write(self._report(address))

    def _report(self, address: Address) -> bytes:
        word, _, place = address.at.rpartition(" ")
        if address == TRACK_POWER:
            return z21.x_bus(z21.BROADCAST, int(self.sensors[address]))
        numbers, last = [int(part) for part in place.split(".")], self.commands.get(address)
        if address.kind == "turnout":
            number = divmod(numbers[0] + z21.TURNOUT_SHIFT + self._offset, 256)
            return z21.x_bus(z21.TURNOUT, *number, 0 if last is None else int(last) + 1)
        if address.kind == "aspect":
            number = divmod(numbers[0] + z21.ASPECT_SHIFT, 256)
            return z21.x_bus(z21.ASPECT, *number, int(last or 0), 0xFF if last is None else 0)
        is_on = int(self.sensors[address])
        if word == "loconet":
            return z21.record(z21.LOCONET, bytes([1, *(numbers[0] - 1).to_bytes(2, "little"), is_on]))
        if word == "can":
            value = (
                z21.CAN_OCCUPIED if is_on else z21.CAN_CLEAR if self.sensors[TRACK_POWER] else z21.CAN_DEAD
            )
            return z21.record(z21.CAN, z21.CAN_REPORT.pack(0xC000, numbers[0], numbers[1] - 1, 1, value, 0))
        return self._r_bus((numbers[0] - 1) // z21.R_BUS_MODULES)

    def _r_bus(self, group: int) -> bytes:
        inputs = z21.R_BUS_GROUPS[group % len(z21.R_BUS_GROUPS)]
        bits = sum(int(self.sensors.get(address, 0)) << bit for bit, address in enumerate(inputs))
        return z21.record(z21.R_BUS, bytes([group]) + bits.to_bytes(z21.R_BUS_MODULES, "little"))
