"""A DCC-EX command station, on its USB port or over the network."""

import re
from functools import partial

from stavedlo.station.files.computer import host_and_port
from stavedlo.trackside.buses.drivers.line_driver import LineDriver
from stavedlo.trackside.buses.lines import Serial, Tcp
from stavedlo.trackside.buses.reports import SILENCE_S
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Bus, Setting
from stavedlo.trackside.pinmap.digital.keys import DccExKeys

_STATUS_S = 0.5
_MESSAGE_BYTES_MAX = 200
_MESSAGE = re.compile(rb"<([^<>]*)>")


def split_messages(stream: bytes) -> tuple[list[list[str]], bytes]:
    """The words of each whole message, and the one that is begun. Whatever stands between them is skipped."""
    whole = [found.decode("ascii", "replace").split() for found in _MESSAGE.findall(stream)]
    _, mark, begun = stream.rpartition(b"<")
    return whole, b"" if b">" in begun or len(begun) > _MESSAGE_BYTES_MAX else mark + begun * bool(mark)


class DccEx(LineDriver):
    # An Arduino has little room for what it has not read yet.
    commands_a_cycle_max = 6

    def __init__(self, bus: Bus, keys: DccExKeys) -> None:
        host = keys.host or ""
        title = f"DCC-EX at {keys.serial or host_and_port(host, keys.port)}"
        connect = partial(Serial, keys.serial) if keys.serial else partial(Tcp, host, keys.port)
        # Opening its USB port again would restart an Arduino, and cut the track power.
        super().__init__(bus, title, connect, hangs_up=not keys.serial)
        self._begun = b""
        self._has_told_power = False
        self._first_track = 1

    def _greet(self) -> None:
        self._begun = b""

    def _on_silence(self) -> None:
        """Of what it never reports, we know no less than before."""
        self.reports.forget([*self.reports.sensed, *filter(_is_reported, self.reports.driven)])

    def _ask(self) -> None:
        self._repeat_an_aspect()
        if self._is_due("status", _STATUS_S):
            self._line.write(b"<s><#>\n")  # It lists power, turnouts and sensors, and <# n> ends the list.

    def _send(self, setting: Setting) -> bool:
        (kind, at), value = setting
        word, _, number = at.rpartition(" ")
        if word == "pin":
            command = f"z {number if value else '-' + number}"
        else:
            letter = {"id": "T", "output": "Z"}.get(word, "A" if kind == "aspect" else "a")
            command = f"{letter} {number} {value}"
        is_sent = self._line.write(f"<{command}>\n".encode())
        if is_sent and self.reports.is_alive and not _is_reported(setting.address):
            self.reports.hear(*setting)
        return is_sent

    def stop_trains(self) -> None:
        self._line.write(b"<!>\n")

    def hear(self, data: bytes) -> None:
        messages, self._begun = split_messages(self._begun + data)
        for words in messages:
            match words:
                case ["Q" | "q" as letter, number]:
                    self.reports.hear(Address("sensor", number), int(letter == "Q"), SILENCE_S)
                case ["H", number, "0" | "1" as state]:
                    self.reports.hear(Address("turnout", f"id {number}"), int(state))
                case ["Y", number, "0" | "1" as state]:
                    self.reports.hear(Address("output", f"output {number}"), int(state))
                case ["p0" | "p1" as state, *track] if len(track) <= 1:
                    self._hear_power(int(state[1]), *track)
                case ["#", _]:
                    if not self._has_told_power:  # With only its main track off, it says neither.
                        self.reports.hear(TRACK_POWER, 0, SILENCE_S)
                    self._answered_at, self._has_told_power = self.now, False
                case ["X"]:
                    self.say("refused", "is every id defined there?")

    def _hear_power(self, state: int, track: str = "MAIN") -> None:
        if len(track) == 1:
            self.reports.hear(Address("sensor", f"track {track}"), state, SILENCE_S)
            self._first_track = state if track == "A" else self._first_track
        elif track in ("MAIN", "JOIN"):
            # JOIN comes in place of MAIN, whether there is power or not.
            self.reports.hear(TRACK_POWER, state if track == "MAIN" else self._first_track, SILENCE_S)
            self._has_told_power = True


def _is_reported(address: Address) -> bool:
    return address.at.startswith(("id ", "output "))
