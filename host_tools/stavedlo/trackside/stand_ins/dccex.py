"""Plays a DCC-EX command station, in which every id of the pinmap is defined."""

import socket

from stavedlo.trackside.buses.drivers.dccex import split_messages
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Kind, Setting
from stavedlo.trackside.stand_ins.peer import StreamPeer

_COMMANDS: dict[str, tuple[Kind, str]] = {
    "T": ("turnout", "id "),
    "a": ("turnout", ""),
    "A": ("aspect", ""),
    "Z": ("output", "output "),
}


class DccExPeer(StreamPeer):
    def _hear(self, client: socket.socket, stream: bytes) -> bytes:
        messages, begun = split_messages(stream)
        for words in messages:
            match words:
                case ["s"]:
                    listed = [*self.sensors, *self.commands]
                    self.write("".join(["<iDCC-EX stand-in>\n", *map(self._report, listed)]).encode(), client)
                case ["#"]:
                    self.write(b"<# 50>\n", client)
                case ["!"]:
                    self.has_stopped_trains = True
                case ["z", pin]:
                    self.obey(Setting(Address("output", f"pin {pin.lstrip('-')}"), int(pin[0] != "-")))
                case [letter, number, value] if letter in _COMMANDS and value.isdecimal():
                    kind, word = _COMMANDS[letter]
                    self.obey(Setting(Address(kind, word + number), int(value)))
                case _:
                    self.write(b"<X>\n", client)
        return begun

    def _announce(self, address: Address) -> None:
        self.write(self._report(address).encode())

    def _report(self, address: Address) -> str:
        word, _, last = address.at.rpartition(" ")
        if address.kind != "sensor":
            letter = {"id": "H", "output": "Y"}.get(word)
            return f"<{letter} {last} {self.commands[address]}>\n" if letter else ""
        value = self.sensors[address]
        if address == TRACK_POWER:
            return "<p1 MAIN>\n" if value else "<p0>\n"
        return f"<p{value} {last}>\n" if word == "track" else f"<{'Q' if value else 'q'} {last}>\n"
