"""A track side of which some or all is reached through the broker."""

from functools import partial

from stavedlo.interlocking.build import Station
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.jmri.masts import Mast
from stavedlo.trackside.mqtt.jmri.reports import Reports, sensor_topic
from stavedlo.trackside.mqtt.jmri.turnouts import Turnout
from stavedlo.trackside.mqtt.topics import topic
from stavedlo.trackside.pinmap.network_keys import JmriKeys
from stavedlo_board.interfaces import Field


class JmriField(Field):
    """`keys` has the station's own spelling of each name."""

    _inner: Field

    def __init__(self, station: Station, keys: JmriKeys, bridge: Bridge) -> None:
        self._bridge, catalogue = bridge, station.open_image().catalogue
        self._inputs: dict[str, int] = {name: at for at, name in enumerate(catalogue["inputs"])}
        self._outputs: dict[str, int] = {name: at for at, name in enumerate(catalogue["outputs"])}
        self._reports = Reports(bridge.connection, keys.prefix, topic(station.table.name, "ping"))
        self._sensors = {name: sensor_topic(address) for name, address in keys.sensors.items()}
        for sensor in self._sensors.values():
            self._reports.watch(sensor)
        # Coupled points may share an address.
        turnouts = {entry.address: entry for entry in keys.turnouts.values()}
        machines = {address: Turnout(entry, self._reports) for address, entry in turnouts.items()}
        self._turnouts = {name: machines[entry.address] for name, entry in keys.turnouts.items()}
        self.masts = [
            Mast(
                station.table.signals[name],
                f"{keys.prefix}track/signalmast/{address}",
                bridge.connection.broker,
            )
            for name, address in keys.masts.items()
        ]
        self._reading: dict[str, bool] | None = None
        self._shown_from: object = None

    def around(self, inner: Field) -> Field:
        """`inner` has the rest of the track side."""
        self._inner = inner
        return self

    def read(self, inputs: bytearray) -> None:
        self._inner.read(inputs)
        # A message that came between the two readings would make them differ.
        if self._reading is None:
            self._reading = self._take_reading()
        for name, value in self._reading.items():
            inputs[self._inputs[name]] = value

    def _take_reading(self) -> dict[str, bool]:
        is_current, says = self._reports.refresh(), self._reports.says
        reading = {f"{name}.clear": says(sensor, "INACTIVE") for name, sensor in self._sensors.items()}
        for name, turnout in self._turnouts.items():
            reading |= {f"{name}.plus": turnout.lies("+"), f"{name}.minus": turnout.lies("-")}
        return reading if is_current else dict.fromkeys(reading, False)

    def write(self, outputs: bytearray, now_ms: int) -> None:
        self._inner.write(outputs, now_ms)
        self._reading = None
        for name, turnout in self._turnouts.items():
            plus, minus = (outputs[self._outputs[f"{name}.drive_{end}"]] for end in ("plus", "minus"))
            turnout.drive("+" if plus else "-" if minus else None)
        known = self._bridge.indications
        sources = (bytes(outputs), known and known.cells)
        if sources != self._shown_from:
            self._shown_from = sources
            for mast in self.masts:
                mast.show(partial(self._holds, outputs, mast.signal.name))
        for mast in self.masts:
            mast.tick()

    def _holds(self, outputs: bytearray, signal: str, fact: str) -> bool:
        """The speeds come through the console, a cycle late. Stop comes from the outputs, at once."""
        known, output = self._bridge.indications, self._outputs.get(f"{signal}.{fact}")
        return known is not None and known.holds(signal, fact) and (output is None or bool(outputs[output]))

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self._inner.shut_down(safe_outputs, now_ms)
        for mast in self.masts:
            mast.show(lambda _: False)
            mast.tick()

    def button(self) -> str | None:
        return self._inner.button()
