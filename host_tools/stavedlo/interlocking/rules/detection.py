"""From detectors to occupation: the input filter, loss of shunt, ZSKU and possession plugs."""

from stavedlo.interlocking.logic.bits import FALSE, Bit, any_of, none_of
from stavedlo.interlocking.rules.elements import Section, Station

RESET_PULSE_S = 0.5


def apply(station: Station) -> None:
    destinations = {route.sections[-1] for route in station.routes if route.is_train and not route.entry.line}
    # A train that vanishes there leaves a block fault.
    destinations -= {
        station.sections[name] for line in station.table.block_lines for name in line.usual.sections
    }
    seen: dict[str, Bit] = {}
    for section in station.sections.values():
        if section.entry.possession_plug:
            section.unplugged.when(~section.input("plug_in"))
        if section.entry.detected:
            section.reads_clear = section.input("clear")
            seen[section.name] = ~_filtered(section, station.timing.clear_delay)
            section.seen.when(seen[section.name])
            section.occupied.when(seen[section.name] | _tail(section, seen[section.name]))
    _counter_resets([s for s in station.sections.values() if s.entry.detection == "PCN"], station)
    for name, section in station.sections.items():
        if section in destinations and section.entry.detection == "KO":
            neighbours = [seen[other] for other in station.table.neighbours[name] if other in seen]
            _loss_of_shunt(
                section, seen[name], none_of([*neighbours, _leads_out_of_sight(section, station)]), station
            )


def _leads_out_of_sight(section: Section, station: Station) -> Bit:
    """A route leads on to track without detection, where a vehicle can go and not be seen."""
    neighbours = [station.sections[name] for name in station.table.neighbours[section.name]]
    steps = [step for neighbour in neighbours if not neighbour.entry.detected for step in neighbour.steps]
    return any_of(step.locked.was for step in steps if step.entry.before == section.name)


def _filtered(section: Section, delay_s: float) -> Bit:
    """An occupation counts at once. Clear counts when it has lasted, as dirty wheels break the contact."""
    if not delay_s:
        return section.reads_clear
    lasted = section.timer("clear_delay", delay_s)
    lasted.runs.when(section.reads_clear)
    return section.reads_clear & lasted.done


def _tail(section: Section, seen: Bit) -> Bit:
    """Wagons that no detector sees may follow, with or without a route."""
    if not section.entry.tail_time:
        return FALSE
    tail = section.timer("tail_time", section.entry.tail_time)
    tail.runs.when(~seen)
    return ~tail.done


def _counter_resets(counted: list[Section], station: Station) -> None:
    """One timer serves every pulse: a later ZSKU only makes an earlier pulse longer."""
    length = station.timer("reset_time", RESET_PULSE_S)
    restarted = any_of(section.is_reset for section in counted)
    pulses = [section.latch("reset") for section in counted]
    for section, pulse in zip(counted, pulses, strict=True):
        words = f"ZSKU {section.name}"
        section.is_reset.when(station.command(words, ~section.reads_clear, warns_unless=section.clear))
        pulse.latch(on=section.is_reset, off=length.done & ~restarted)
        section.output("reset", pulse)
    length.runs.when(any_of(pulses) & ~restarted)


def _loss_of_shunt(section: Section, seen: Bit, nowhere_to_go: Bit, station: Station) -> None:
    """A.1 d: a vehicle cannot leave a track without occupying a neighbour."""
    vehicle, lost = section.latch("shunted"), section.latch("shunt_lost")
    # Every section counts as occupied for its first clear_delay, and that is no vehicle.
    vehicle.latch(on=~section.reads_clear & station.ready, off=~seen)
    acknowledged = station.command(f"ZSKU {section.name}", lost.was, warns_unless=~lost.was)
    lost.latch(on=vehicle.falls & nowhere_to_go, off=acknowledged | seen)
    section.occupied.when(lost)
    station.circuit.notices.append(lost)
