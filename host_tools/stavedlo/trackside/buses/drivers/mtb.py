"""MTB modules, through mtb-daemon."""

import json
from collections import deque
from functools import partial
from typing import Any

from stavedlo.station.files.computer import host_and_port
from stavedlo.trackside.buses.drivers.line_driver import LineDriver
from stavedlo.trackside.buses.lines import Tcp
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting
from stavedlo.trackside.pinmap.digital.keys import MtbKeys

INPUTS, OUTPUTS = 16, 28
_PING_S = 0.3
_PINGS_KEPT = 10
# A module that has not come to life is asked again, in case the daemon did not know of it at first.
_MODULES_S = 2
_MODULES_ASKED_A_CYCLE_MAX = 8
_LINE_BYTES_MAX = 1 << 16
_OUTPUT_TYPES = {"aspect": "s-com", "output": "plain"}


def split_objects(stream: bytes) -> tuple[list[dict[str, Any] | None], bytes]:
    """The object on each whole line, or None where it is garbled; and the line that is begun."""
    *lines, begun = stream.split(b"\n")
    return [_object(line) for line in lines if line.strip()], begun[:_LINE_BYTES_MAX]


def _object(line: bytes) -> dict[str, Any] | None:
    try:
        found = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


def at(tree: object, *path: object) -> Any:
    """What lies at the end of the path, or None."""
    for key in path:
        if isinstance(tree, list) and isinstance(key, int) and key < len(tree):
            tree = tree[key]
        else:
            tree = tree.get(key) if isinstance(tree, dict) and isinstance(key, str) else None
    return tree


class Mtb(LineDriver):
    commands_a_cycle_max = 32

    def __init__(self, bus: Bus, keys: MtbKeys) -> None:
        title = f"mtb-daemon at {host_and_port(keys.host, keys.port)}"
        super().__init__(bus, title, partial(Tcp, keys.host, keys.port), hangs_up=True)
        self._modules: dict[int, list[Address]] = {}
        for address in sorted(bus.sensed | bus.driven):
            self._modules.setdefault(int(address.at.partition(".")[0]), []).append(address)
        self._stop_codes = dict(table[bus.at_rest[name]][0] for name, table in bus.signals.items())
        self._fall_to_stop: set[Address] = set()
        self._active: set[int] = set()
        self._to_ask: deque[int] = deque()
        self._pings: dict[int, float] = {}
        self._last_id = 0
        self._begun = b""

    def _request(self, command: str, **keys: object) -> bool:
        self._last_id = self._last_id % 2**30 + 1
        message = {"type": "request", "command": command, "id": self._last_id, **keys}
        return self._line.write(json.dumps(message).encode() + b"\n")

    def _greet(self) -> None:
        self._begun = b""
        self._pings.clear()
        self._lose(set(self._active))
        wanted = range(1, 256) if self.reports.listener else self._modules
        self._request("module_subscribe", addresses=list(wanted))

    def _on_silence(self) -> None:
        self._lose(set(self._active))

    def _lose(self, modules: set[int]) -> None:
        self._active -= modules
        for module in modules:
            self.reports.forget(self._modules.get(module, ()))

    def _ask(self) -> None:
        if not self._to_ask and self._is_due("modules", _MODULES_S):
            self._to_ask.extend(module for module in self._modules if module not in self._active)
        for _ in range(min(len(self._to_ask), _MODULES_ASKED_A_CYCLE_MAX)):
            self._request("module", address=self._to_ask.popleft(), state=True)
        if self._is_due("ping", _PING_S) and self._request("mtbusb"):
            self._pings = dict([*self._pings.items(), (self._last_id, self.now)][-_PINGS_KEPT:])

    def _send(self, setting: Setting) -> bool:
        module, _, port = setting.address.at.partition(".")
        outputs = {port: {"type": _OUTPUT_TYPES[setting.address.kind], "value": setting.value}}
        return int(module) in self._active and self._request(
            "module_set_outputs", address=int(module), outputs=outputs
        )

    def may_permit(self, address: Address) -> bool:
        """When we die, the daemon sets each output to its safe state. An S-COM decoder keeps its aspect
        unless that is the code for Stop."""
        return address in self._fall_to_stop

    def hear(self, data: bytes) -> None:
        messages, self._begun = split_objects(self._begun + data)
        for message in messages:
            if message is None:  # It may have been a train's report, and that is made only once.
                self._lose(set(self._active))
                self._due.pop("modules", None)
            elif message.get("status") == "error":
                words = at(message, "command"), at(message, "error", "message")
                self.say("refused", ": ".join(each for each in words if isinstance(each, str)))
            else:
                self._hear_message(message)

    def _hear_message(self, message: dict[str, Any]) -> None:
        command = message.get("command")
        if command == "mtbusb":
            self._hear_usb(message)
            return
        body = message if command == "module_set_outputs" else at(message, command)
        module = at(body, "address")
        if type(module) is not int or not (module in self._modules or self.reports.listener):
            return
        if command == "module":
            self._hear_module(module, body, is_event=message.get("type") == "event")
        elif module in self._active and command == "module_inputs_changed":
            self._hear_inputs(module, at(body, "inputs"))
        elif module in self._active and command in ("module_set_outputs", "module_outputs_changed"):
            self._hear_outputs(module, at(body, "outputs"))

    def _hear_usb(self, message: dict[str, Any]) -> None:
        """When the USB link is lost, no module says so."""
        active = at(message, "mtbusb", "active_modules")
        if at(message, "mtbusb", "connected") is not True:
            self.say("no usb")
            active = []
        if isinstance(active, list):
            self._lose({module for module in self._active if module not in active})
            if self.reports.listener:
                for module in {each for each in active if type(each) is int} - self._modules.keys():
                    self._modules[module] = [Address("output", f"{module}.{port}") for port in range(OUTPUTS)]
                    self._to_ask.append(module)
        if type(message.get("id")) is int and message["id"] in self._pings:
            self._answered_at = self._pings.pop(message["id"])

    def _hear_module(self, module: int, body: dict[str, Any], *, is_event: bool) -> None:
        if body.get("state") != "active":
            self._lose({module})
            self.say("module", module)
        elif is_event:  # It need not carry the configuration, which may be what has changed.
            self._to_ask.extend({module}.difference(self._to_ask))
        else:
            own = at(body, at(body, "type"))
            self._active.add(module)
            self._hear_safe_states(module, at(own, "config", "outputsSafe"))
            self._hear_outputs(module, at(own, "state", "outputs"))
            self._hear_inputs(module, at(own, "state", "inputs"))

    def _hear_inputs(self, module: int, inputs: object) -> None:
        levels = at(inputs, "full")
        if isinstance(levels, list) and all(isinstance(level, bool) for level in levels):
            for port, level in enumerate(levels[:INPUTS]):
                self.reports.hear(Address("sensor", f"{module}.{port}"), int(level))
        else:
            self._lose({module})

    def _hear_outputs(self, module: int, outputs: object) -> None:
        for address in self._modules.get(module, ()):
            output = at(outputs, address.at.partition(".")[2])
            if address.kind in _OUTPUT_TYPES and output is not None:
                is_ours = (
                    at(output, "type") == _OUTPUT_TYPES[address.kind] and type(at(output, "value")) is int
                )
                self.reports.hear(address, output["value"] if is_ours else "other")

    def _hear_safe_states(self, module: int, safe: object) -> None:
        for address in self._stop_codes.keys() & self._modules.get(module, ()):
            code = self._stop_codes[address]
            if at(safe, int(address.at.partition(".")[2])) == {"type": "s-com", "value": code}:
                self._fall_to_stop.add(address)
            else:
                self._fall_to_stop.discard(address)
                self.say("unsafe", address.at, code)
