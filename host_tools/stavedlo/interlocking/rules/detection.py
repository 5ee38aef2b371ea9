"""From detectors to occupation: filters, power cuts, unseen wagons, ZSKU and possession plugs."""

from stavedlo.interlocking.logic.bits import FALSE, Bit, any_of
from stavedlo.interlocking.rules import power
from stavedlo.interlocking.rules.elements import Section, Station
from stavedlo.station.table.model import Table

RESET_PULSE_S = 0.5


def apply(station: Station) -> None:
    for section in station.sections.values():
        if section.entry.possession_plug:
            section.unplugged.when(~section.input("plug_in"))
        if section.entry.detected:
            section.quiet = section.input("clear")
            section.reads_clear = _believed(section)
            section.seen.when(~_filtered(section, clear_delay(section.name, station.table)))
            section.occupied.when(section.seen | _tail(section, station))
    _counter_resets([s for s in station.sections.values() if s.entry.detection == "PCN"], station)


def clear_delay(name: str, table: Table) -> float:
    """A vehicle must not vanish here before a neighbour's filter lets it show, or a power cut is reported."""
    section = table.sections[name]
    filters = (table.sections[other].occupy_filter for other in (name, *table.neighbours[name]))
    needs_power = section.district and section.detection == "KO"
    return max(table.timing.clear_delay, *filters, power.WARNING_S if needs_power else 0)


def _believed(section: Section) -> Bit:
    """A new occupation must outlast `occupy_filter`, and a track circuit keeps its state over a power cut.

    But one that says occupied while the power is reported off is believed, as that report may be a
    broken wire or a silent bus.
    """
    entry, is_noise, may_clear = section.entry, FALSE, section.quiet
    needs_power = entry.district is not None and entry.detection == "KO"
    section.haunted.when(~section.quiet & ~section.seen.was & ~section.powered)
    if not (entry.occupy_filter or needs_power):
        return section.quiet
    if entry.occupy_filter:
        lasted = section.timer("occupy_filter", entry.occupy_filter)
        lasted.runs.when(~section.quiet)
        is_noise |= ~lasted.done
    if needs_power:
        is_noise |= section.powered & ~section.live
        may_clear &= section.live
    return section.wire("reads_clear", may_clear | (~section.seen.was & (section.quiet | is_noise)))


def _filtered(section: Section, delay_s: float) -> Bit:
    """An occupation counts at once. Clear counts when it has lasted, as dirty wheels break the contact."""
    if not delay_s:
        return section.reads_clear
    lasted = section.timer("clear_delay", delay_s)
    lasted.runs.when(section.reads_clear)
    return section.reads_clear & lasted.done


def _tail(section: Section, station: Station) -> Bit:
    """Wagons that no detector sees may follow, with or without a route."""
    if not section.entry.tail_time:
        return FALSE
    tail = section.timer("tail_time", section.entry.tail_time)
    tail.runs.when(~section.seen & (tail.done | power.lets_trains_run(section, station)))
    is_seen_now = section.state("reads_occupied")
    is_seen_now.when(~section.reads_clear)
    section.sighted.when(is_seen_now.rises)
    section.tail_is_over.when(tail.done)
    return ~tail.done


def _counter_resets(counted: list[Section], station: Station) -> None:
    """One timer serves every pulse: a later ZSKU only makes an earlier pulse longer."""
    length = station.timer("reset_time", RESET_PULSE_S)
    orders = [station.command(f"ZSKU {s.name}", ~s.reads_clear, warns_unless=s.clear) for s in counted]
    pulses = [section.latch("reset") for section in counted]
    restarted = any_of(orders)
    for section, ordered, pulse in zip(counted, orders, pulses, strict=True):
        pulse.latch(on=ordered, off=length.done & ~restarted)
        section.output("reset", pulse)
        section.being_reset.latch(on=ordered, off=section.clear)
    length.runs.when(any_of(pulses) & ~restarted)
