"""Feeds the power districts from a bus."""

from stavedlo.interlocking.build import Station
from stavedlo.trackside.pinmap.digital.bindings import Bus
from stavedlo.trackside.pinmap.plan import Plan


def district_inputs(station: Station) -> dict[str, str]:
    """For the input of each detected section in a district, that of the district."""
    return {}


def feed(plan: Plan, buses: list[Bus]) -> None:
    """Call last. A district that nothing else feeds has the power of the first bus that knows of any."""
    source = next((bus for bus in buses if bus.power), None)
    for name in plan.inputs:
        if source and name.endswith(".powered") and name not in plan.contacts:
            source.inputs[name] = source.power
            plan.bind_elsewhere((source.name,), name)
