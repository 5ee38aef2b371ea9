"""Plays mtb-daemon, with an MTB-UNIS for each module of the pinmap, and Stop as each signal's safe state."""

import json
import socket
from typing import Any

from stavedlo.trackside.buses.drivers.mtb import INPUTS, OUTPUTS, split_objects
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting, Value
from stavedlo.trackside.stand_ins.peer import StreamPeer

_TYPE = "MTB-UNIS"
_MODULE_FAILED = 1102


def _module_of(address: Address) -> int:
    return int(address.at.partition(".")[0])


class MtbPeer(StreamPeer):
    def __init__(self, bus: Bus, port: int = 0) -> None:
        super().__init__(bus, port)
        self.active = {_module_of(address) for address in bus.sensed | bus.driven}
        self.safe: dict[Address, Value] = dict.fromkeys(bus.driven, 0)
        self.safe |= dict(table[bus.at_rest[name]][0] for name, table in bus.signals.items())

    def switch(self, module: int, *, is_active: bool) -> None:
        """It fails, or comes back in its safe state."""
        (self.active.add if is_active else self.active.discard)(module)
        self._make_safe({module})
        self._event("module", self._module(module))

    def _drop(self, client: socket.socket) -> None:
        super()._drop(client)
        self._make_safe(self.active)

    def _make_safe(self, modules: set[int]) -> None:
        for address, value in self.safe.items():
            if _module_of(address) in modules and self.commands.get(address, value) != value:
                self.obey(Setting(address, value))

    def _hear(self, client: socket.socket, stream: bytes) -> bytes:
        requests, begun = split_objects(stream)
        for request in filter(None, requests):
            head = {"type": "response", "command": request.get("command"), "id": request.get("id")}
            self.write(json.dumps(head | {"status": "ok"} | self._answer(request)).encode() + b"\n", client)
        return begun

    def _answer(self, request: dict[str, Any]) -> dict[str, object]:
        match request:
            case {"command": "mtbusb"}:
                return {"mtbusb": {"connected": True, "active_modules": sorted(self.active)}}
            case {"command": "module", "address": int(module)}:
                return {"module": self._module(module)}
            case {"command": "module_set_outputs", "address": int(module)} if module not in self.active:
                return {"status": "error", "error": {"code": _MODULE_FAILED, "message": "it is not active"}}
            case {"command": "module_set_outputs", "address": int(module), "outputs": dict(outputs)}:
                for port, output in outputs.items():
                    address = Address("aspect" if output["type"] == "s-com" else "output", f"{module}.{port}")
                    self.obey(Setting(address, output["value"]))
                return {"address": module, "outputs": self._outputs(module, self.safe | self.commands)}
        return {}

    def _announce(self, address: Address) -> None:
        module = _module_of(address)
        if module in self.active and address.kind == "sensor":
            self._event("module_inputs_changed", {"address": module, "inputs": self._inputs(module)})
        elif module in self.active:
            outputs = self._outputs(module, self.safe | self.commands)
            self._event("module_outputs_changed", {"address": module, "outputs": outputs})

    def _event(self, command: str, body: object) -> None:
        self.write(json.dumps({"type": "event", "command": command, command: body}).encode() + b"\n")

    def _module(self, module: int) -> dict[str, object]:
        own: dict[str, object] = {"config": {"outputsSafe": list(self._outputs(module, self.safe).values())}}
        if module in self.active:
            outputs = self._outputs(module, self.safe | self.commands)
            own["state"] = {"inputs": self._inputs(module), "outputs": outputs}
        state = "active" if module in self.active else "inactive"
        return {"address": module, "type": _TYPE, "state": state, _TYPE: own}

    def _inputs(self, module: int) -> dict[str, object]:
        full = [bool(self.sensors.get(Address("sensor", f"{module}.{port}"))) for port in range(INPUTS)]
        return {"full": full, "packed": sum(level << port for port, level in enumerate(full))}

    def _outputs(self, module: int, values: dict[Address, Value]) -> dict[str, object]:
        def output(at: str) -> object:
            if Address("aspect", at) in values:
                return {"type": "s-com", "value": values[Address("aspect", at)]}
            return {"type": "plain", "value": values.get(Address("output", at), 0)}

        return {str(port): output(f"{module}.{port}") for port in range(OUTPUTS)}
