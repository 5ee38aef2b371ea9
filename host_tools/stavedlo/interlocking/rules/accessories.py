"""Free outputs and inputs, such as lights and uncouplers. No other rule reads them."""

from stavedlo.interlocking.logic.circuit import Element
from stavedlo.interlocking.rules.elements import Station


def apply(station: Station) -> None:
    for name, entry in station.table.accessories.items():
        accessory = Element(station.circuit, "accessory", name)
        if entry.kind == "input":
            accessory.input("sensed")
        else:
            _output(accessory, entry.seconds, station)


def _output(accessory: Element, seconds: float | None, station: Station) -> None:
    is_on = accessory.latch("on")
    is_on.latch(
        on=station.command(f"AKTIV> {accessory.name}", ~is_on.was),
        off=station.command(f"AKTIV< {accessory.name}", is_on.was),
    )
    if seconds is not None:
        time = accessory.timer("on_time", seconds)
        time.runs.when(is_on)
        is_on.latch(off=is_on.was & time.done)
    accessory.output("on", is_on)
