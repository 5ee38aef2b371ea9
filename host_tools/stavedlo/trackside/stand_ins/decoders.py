"""Wires the simulated track side to the stand-ins, as a layout's detectors and decoders are to its buses."""

from collections.abc import Iterator, Sequence
from functools import partial

from stavedlo.sim.board import cycles_in
from stavedlo.sim.trackside import Trackside
from stavedlo.station.table.speeds import LOWER_LAMPS
from stavedlo.trackside.aspects import Aspect
from stavedlo.trackside.pinmap.digital.bindings import Address, Setting, Settings, Value
from stavedlo.trackside.stand_ins.peer import Peer
from stavedlo_board.interfaces import Field

_ENDS = {"+": "plus", "-": "minus"}
_SPEED_LAMPS = {lamp for lamps in LOWER_LAMPS.values() for lamp in lamps}


class Decoders(Field):
    """What is on a bus follows only what has come over that bus. All else is wired straight through."""

    def __init__(self, trackside: Trackside, peers: Sequence[Peer]) -> None:
        self._trackside, self._peers = trackside, peers
        self.aspects = {name: aspect for peer in peers for name, aspect in peer.bus.at_rest.items()}
        """What each signal's decoder shows, and so what the trains obey."""
        self.unplugged: set[Peer] = set()
        """These stand-ins neither listen nor speak."""
        self._given: list[tuple[Peer, Setting]] = []
        self._has_served = False
        for peer in peers:
            peer.on_command.append(partial(self._take, peer))

    def _take(self, peer: Peer, setting: Setting) -> None:
        self._given.append((peer, setting))
        for name, table in peer.bus.signals.items():
            for aspect, settings in table.items():
                if setting in settings and all(peer.commands.get(a) == value for a, value in settings):
                    self.aspects[name] = aspect

    def read(self, inputs: bytearray) -> None:
        self._trackside.read(inputs)
        self._serve(inputs)

    def _serve(self, inputs: bytearray) -> None:
        for peer in self._peers:
            if not self._has_served and peer not in self.unplugged:
                for address, value in self._sensors(peer, inputs).items():
                    peer.sense(address, value)
                peer.serve()
        self._has_served = True

    def _sensors(self, peer: Peer, inputs: bytearray) -> dict[Address, Value]:
        """Of the inputs that share a sensor, one that is false decides."""
        values: dict[Address, Value] = dict(peer.bus.power)
        answers: dict[Address, Value] = {}
        for name, settings in self._wired(peer):
            is_true = inputs[self._trackside.input_index[name]]
            for address, value in settings:
                if address.kind == "answer":
                    answers[address] = value if is_true else answers.get(address, "moving")
                else:
                    values[address] = values.get(address, value) if is_true else int(not value)
        return values | answers

    def _wired(self, peer: Peer) -> Iterator[tuple[str, Settings]]:
        yield from peer.bus.inputs.items()
        for machine in peer.bus.machines:
            for position, proof in machine.proofs.items():
                yield f"{machine.points[0]}.{_ENDS[position]}", (proof,)

    def write(self, outputs: bytearray, now_ms: int) -> None:
        side, outputs = self._trackside, bytearray(outputs)
        for name, is_on in self._decoded():
            if name in side.output_index:
                outputs[side.output_index[name]] = is_on
        side.write(outputs, now_ms)
        self._given.clear()
        self._has_served = False
        for machine in (each for peer in self._peers for each in peer.bus.machines if not each.proofs):
            for blades in (side.points[name] for name in machine.points):
                blades.cycles_to_go = min(blades.cycles_to_go, cycles_in(machine.travel_s))

    def _decoded(self) -> Iterator[tuple[str, bool]]:
        for peer in self._peers:
            for name, (_, on) in peer.bus.outputs.items():
                yield name, peer.commands.get(on.address) == on.value
            for machine in peer.bus.machines:
                for position, throw in machine.throws.items():
                    for name in machine.points:
                        end = "plus" if (position == "+") != (name in machine.mirrored) else "minus"
                        yield f"{name}.drive_{end}", (peer, throw) in self._given
        for name, aspect in self.aspects.items():
            yield from ((f"{name}.{fact}", is_on) for fact, is_on in _as_a_driver_sees(aspect))

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self.read(bytearray(self._trackside.inputs))
        self.write(safe_outputs, now_ms)


def _as_a_driver_sees(aspect: Aspect) -> Iterator[tuple[str, bool]]:
    is_proceed = aspect.kind == "proceed"
    yield "proceed", is_proceed
    yield "shunt", aspect.kind in ("shunt", "unsecured_shunt")
    yield "call_on", aspect.kind == "call_on"
    yield from ((lamp, is_proceed and lamp in LOWER_LAMPS[aspect.speed]) for lamp in _SPEED_LAMPS)
