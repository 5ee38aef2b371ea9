"""A group signal is the one mast of several tracks. It shows what the signal shows whose route passes it."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import FALSE, Bit, Wire, any_of
from stavedlo.interlocking.rules.aspects import ANNOUNCED_WHOLE
from stavedlo.interlocking.rules.elements import Route, Signal, Station
from stavedlo.station.table.speeds import SPEED_STEPS


def apply(station: Station) -> None:
    for group in station.signals.values():
        if group.entry.kind == "group":
            _group(group, station)


def _group(group: Signal, station: Station) -> None:
    served: dict[Signal, list[Route]] = defaultdict(list)
    for route in station.routes:
        if group.name in route.entry.groups:
            served[route.signal].append(route)
    speaks = {
        signal: (signal.permits & signal.routed & signal.has_one_of(routes))
        | (signal.call_on & any_of(route.emergency for route in routes))
        for signal, routes in served.items()
    }

    def copied(fact: str) -> Bit:
        return any_of(is_heard & _shown(signal, fact) for signal, is_heard in speaks.items())

    proceed, shunt = copied("proceed"), copied("shunt")
    group.permits.when(proceed | shunt)
    group.train_route.when(proceed)
    group.call_on.when(copied("call_on"))
    for fact, bit in (("proceed", proceed), ("shunt", shunt), ("call_on", group.call_on)):
        group.output(fact, bit)
    for step in SPEED_STEPS:  # For a decoder that takes the whole aspect.
        group.allows[step].when(copied(f"allows_{step}"))
        group.wire(f"expects_{step}", copied(f"expects_{step}"))
    for step in ANNOUNCED_WHOLE:
        group.output(f"expects_{step}", copied(f"expects_{step}"))
    for lamp in group.entry.lamps:
        means_stop = lamp in ("red", "blue")
        group.output(lamp, copied(lamp) | (~group.permits if means_stop else FALSE), safe=means_stop)


def _shown(signal: Signal, fact: str) -> Bit:
    """The output's definition, in which the relief can see how a lamp flashes."""
    output = signal.circuit.named.get(f"{signal.name}.{fact}")
    return output.value if isinstance(output, Wire) else FALSE
