"""A Roco Z21, or whatever speaks its LAN protocol, such as a DR5000."""

from collections import deque
from functools import partial

from stavedlo.station.files.computer import host_and_port
from stavedlo.trackside.buses.driver import JITTER_S
from stavedlo.trackside.buses.drivers import z21_records as z21
from stavedlo.trackside.buses.drivers.line_driver import LineDriver
from stavedlo.trackside.buses.lines import Udp
from stavedlo.trackside.buses.reports import SILENCE_S
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Bus, Setting
from stavedlo.trackside.pinmap.digital.keys import Z21Keys

# Power and turnouts, R-BUS, CAN detectors, LocoNet detectors (2.16).
_FLAGS = 0x1 | 0x2 | 0x80000 | 0x8000000
# A datagram may be lost, and a DR5000 tells nobody of power or turnouts, so everything is asked for again
# and again. On the slower buses, every detector answers each question.
_STATUS_S, _R_BUS_S, _CAN_S, _LOCONET_S, _FLAGS_S = 0.2, 0.5, 1, 5, 5
_R_BUS_LASTS_S, _CAN_LASTS_S, _LOCONET_LASTS_S = 3.5 * _R_BUS_S, 3.5 * _CAN_S, 3.5 * _LOCONET_S
_COMMANDS_ASKED_A_CYCLE_MAX = 10
_COMMANDS_S = 0.5
_STATUSES_WITHOUT_TURNOUTS = 5
_ASK_LOCONET = (bytes([0x80, 0, 0]), bytes([0x81, 0xF8, 0x03]))  # Digitrax and Blücher; Uhlenbrock (9.5).
_STATUS_OF_BROADCAST = {0x00: z21.POWER_OFF, 0x01: 0, 0x02: z21.PROGRAMMING, 0x08: z21.SHORT_CIRCUIT}


class Z21(LineDriver):
    commands_a_cycle_max = 12

    def __init__(self, bus: Bus, keys: Z21Keys) -> None:
        title = f"the Z21 at {host_and_port(keys.host, keys.port)}"
        super().__init__(bus, title, partial(Udp, keys.host, keys.port), hangs_up=False)
        self._keys = keys
        self._flags: int | None = None
        self._pulses: dict[int, tuple[int, float]] = {}
        """For each turnout whose output is on: which one, and when that ends."""
        self._unconfirmed: dict[Address, int] | None = {}
        """Our turnout commands, for as long as the peer has not reported a single turnout."""
        self._statuses = 0
        self._to_ask: deque[Address] = deque()
        self._kinds = {address.at.split()[0] for address in bus.sensed}
        self._groups = [
            at for at, group in enumerate(z21.R_BUS_GROUPS) if not self.reports.sensed.isdisjoint(group)
        ]

    def _greet(self) -> None:
        self._flags = None
        self._due.clear()
        self._line.write(z21.record(z21.CODE))

    def _ask(self) -> None:
        write, wants_all = self._line.write, self.reports.listener is not None
        for number in [number for number, (_, end) in self._pulses.items() if self.now >= end]:
            self._end_pulse(number)
        if self.reports.is_alive and not self._was_alive:  # It may have been restarted, and forgotten us.
            self._greet()
        self._ask_for_broadcasts()
        if self._is_due("status", _STATUS_S):
            write(z21.x_bus(z21.ASK_STATE, 0x24))
        if self._is_due("r-bus", _R_BUS_S):
            for group in (0, 1) if wants_all else self._groups:
                write(z21.record(z21.ASK_R_BUS, bytes([group])))
        if (wants_all or "can" in self._kinds) and self._is_due("can", _CAN_S):
            write(z21.record(z21.CAN, bytes([0, 0x00, 0xD0])))
        if (wants_all or "loconet" in self._kinds) and self._is_due("loconet", _LOCONET_S):
            for question in _ASK_LOCONET:
                write(z21.record(z21.LOCONET, question))
        # Home-made command stations answer for any signal with the last aspect that they sent to one.
        self._repeat_an_aspect()
        if not self._to_ask and self._is_due("commands", _COMMANDS_S):
            self._to_ask.extend(address for address in self.reports.driven if address.kind == "turnout")
        for _ in range(min(len(self._to_ask), _COMMANDS_ASKED_A_CYCLE_MAX)):
            self._ask_for_command(self._to_ask.popleft())

    def _ask_for_broadcasts(self) -> None:
        """A DR5000 has one set of flags for all its clients, so ours are added to those that it gives."""
        if self._is_due("flags", _FLAGS_S):
            self._line.write(z21.record(z21.FLAGS))
        elif self._flags is None and self._is_due("unanswered flags", _FLAGS_S):
            self._line.write(z21.record(z21.SET_FLAGS, _FLAGS.to_bytes(4, "little")))

    def _number(self, address: Address) -> int:
        shift = z21.ASPECT_SHIFT if address.kind == "aspect" else z21.TURNOUT_SHIFT + self._keys.offset
        return int(address.at) + shift

    def _ask_for_command(self, address: Address) -> bool:
        number = divmod(self._number(address), 256)
        is_aspect = address.kind == "aspect"
        return self._line.write(
            z21.x_bus(z21.ASPECT, *number, 0) if is_aspect else z21.x_bus(z21.TURNOUT, *number)
        )

    def _send(self, setting: Setting) -> bool:
        number, value = self._number(setting.address), int(setting.value)
        if setting.address.kind == "aspect":
            self._line.write(z21.x_bus(z21.SET_ASPECT, *divmod(number, 256), value, 0))
        else:
            if number in self._pulses:
                self._end_pulse(number)
            self._switch(number, z21.ACTIVE | value)
            if self._unconfirmed is not None:
                self._unconfirmed[setting.address] = value
            self._pulses[number] = value, self.now + self._keys.pulse - JITTER_S
        return self._ask_for_command(setting.address)

    def _end_pulse(self, number: int) -> None:
        self._switch(number, self._pulses.pop(number)[0])

    def _switch(self, number: int, output: int) -> None:
        """Queued commands may overlap, so a Stop never waits for another turnout's pulse (5.2)."""
        self._line.write(z21.x_bus(z21.SET_TURNOUT, *divmod(number, 256), z21.SWITCH | z21.QUEUED | output))

    @property
    def is_busy(self) -> bool:
        return bool(self._pulses)

    def stop_trains(self) -> None:
        self._line.write(z21.x_bus(z21.STOP_ALL))

    def close(self) -> None:
        for number in list(self._pulses):
            self._end_pulse(number)
        self._line.write(z21.record(z21.LOG_OFF))
        super().close()

    def hear(self, data: bytes) -> None:
        for header, body in z21.records(data):
            match header, len(body):
                case z21.X_BUS, _:
                    self._hear_x_bus(body)
                case z21.R_BUS, 11 if body[0] < len(z21.R_BUS_GROUPS):
                    bits = int.from_bytes(body[1:], "little")
                    for bit, address in enumerate(z21.R_BUS_GROUPS[body[0]]):
                        self.reports.hear(address, bits >> bit & 1, _R_BUS_LASTS_S)
                case z21.LOCONET, 4 if body[0] == 1:
                    address = Address("sensor", f"loconet {int.from_bytes(body[1:3], 'little') + 1}")
                    self.reports.hear(address, int(body[3] != 0), _LOCONET_LASTS_S)
                case z21.CAN, z21.CAN_REPORT.size:
                    self._hear_can(*z21.CAN_REPORT.unpack(body)[1:5])
                case z21.SYSTEM_STATE, 16:
                    self._hear_status(body[12])
                case z21.FLAGS, 4:
                    self._hear_flags(int.from_bytes(body, "little"))
                case z21.CODE, 1 if body[0] == 1:
                    self.say("locked")

    def _hear_flags(self, flags: int) -> None:
        """Some leave out a flag that they do not know, and wear their EEPROM each time that it is set."""
        before, self._flags = self._flags, flags
        if ~flags & _FLAGS and (flags != before or not flags & 1) and self._is_due("set flags", _R_BUS_S):
            self._line.write(z21.record(z21.SET_FLAGS, (flags | _FLAGS).to_bytes(4, "little")))

    def _hear_x_bus(self, body: bytes) -> None:
        match tuple(body):
            case z21.STATUS, 0x22, status:
                self._hear_status(status)
                self._answered_at = self.now
                self._confirm_for_it()
            case z21.BROADCAST, what if what in _STATUS_OF_BROADCAST:
                self._hear_status(_STATUS_OF_BROADCAST[what])
            case z21.BROADCAST, 0x82:
                self.say("refused", "unknown to its firmware")
            case z21.TURNOUT, high, low, state:
                self._unconfirmed = None
                number = 256 * high + low - z21.TURNOUT_SHIFT - self._keys.offset
                self._hear_command(Address("turnout", str(number)), state - 1, is_known=state in (1, 2))
            case z21.ASPECT, high, low, code, state:
                number = 256 * high + low - z21.ASPECT_SHIFT
                self._hear_command(Address("aspect", str(number)), code, is_known=state == 0)

    def _confirm_for_it(self) -> None:
        """A home-made command station need not keep its turnouts. Then its next answer has to do."""
        self._statuses += 1
        if self._unconfirmed and self._statuses > _STATUSES_WITHOUT_TURNOUTS:
            self.say("unconfirmed")
            for address, value in self._unconfirmed.items():
                self.reports.hear(address, value)

    def _hear_command(self, address: Address, value: int, *, is_known: bool) -> None:
        if is_known:
            self.reports.hear(address, value)
        else:
            self.reports.forget([address])

    def _hear_status(self, status: int) -> None:
        # A DR5000 sets both bits when it is merely switched off.
        if status & (z21.SHORT_CIRCUIT | z21.POWER_OFF) == z21.SHORT_CIRCUIT:
            self.say("short")
        is_dead = status & (z21.POWER_OFF | z21.SHORT_CIRCUIT | z21.PROGRAMMING)
        self.reports.hear(TRACK_POWER, int(not is_dead), SILENCE_S)

    def _hear_can(self, module: int, port: int, kind: int, value: int) -> None:
        address = Address("sensor", f"can {module}.{port + 1}")
        if kind == 1 and value == z21.CAN_DEAD:
            self.reports.renew(address, _CAN_LASTS_S)
        elif kind == 1:
            self.reports.hear(address, int(value != z21.CAN_CLEAR), _CAN_LASTS_S)
