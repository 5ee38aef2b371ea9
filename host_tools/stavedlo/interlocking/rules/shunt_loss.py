"""Loss of shunt (A.1 d): a vehicle cannot leave a track without occupying a neighbour."""

from stavedlo.interlocking.logic.bits import Bit, any_of, only_if
from stavedlo.interlocking.rules.elements import Section, Station


def apply(station: Station) -> None:
    destinations = {route.sections[-1] for route in station.routes if route.is_train and not route.entry.line}
    # A train that vanishes there leaves a block fault.
    in_blocks = {name for line in station.table.block_lines for name in line.usual.sections}
    for name, section in station.sections.items():
        if section in destinations and name not in in_blocks and section.entry.detection == "KO":
            _loss(section, station)


def _loss(section: Section, station: Station) -> None:
    vehicle, lost = section.latch("shunted"), section.latch("shunt_lost")
    # A section counts as occupied after a restart, and when its detector is silent. Neither is a vehicle.
    vehicle.latch(on=~section.quiet & section.seen & section.live & station.ready, off=~section.seen)
    acknowledged = station.command(f"ZSKU {section.name}", lost.was, warns_unless=~lost.was)
    went_on = _is_next_door(section, station) | _leads_out_of_sight(section, station)
    lost.latch(on=vehicle.falls & ~went_on, off=acknowledged | vehicle)
    # A detector that sees one spot has lost the vehicle before the next one finds it.
    lost.latch(off=only_if(section.entry.tail_time, went_on & ~section.tail_is_over))
    section.occupied.when(lost)
    station.circuit.notices.append(lost)


def _is_next_door(section: Section, station: Station) -> Bit:
    """A vehicle on points that lie another way did not come from here."""
    neighbours = station.table.neighbours[section.name].items()
    return any_of(
        station.sections[name].seen & station.leads([leg] if leg else []) for name, leg in neighbours
    )


def _leads_out_of_sight(section: Section, station: Station) -> Bit:
    """A route leads on to track without detection, where a vehicle can go and not be seen."""
    neighbours = [station.sections[name] for name in station.table.neighbours[section.name]]
    steps = [step for neighbour in neighbours if not neighbour.entry.detected for step in neighbour.steps]
    return any_of(step.locked.was for step in steps if step.entry.before == section.name)
