"""Power districts. Without track power a track circuit reads clear, and every train stands where it is."""

from stavedlo.interlocking.logic.bits import Bit, all_of
from stavedlo.interlocking.logic.circuit import Element
from stavedlo.interlocking.rules.elements import Section, Station

SETTLING_S = 1
"""Decoders and detectors need this long after the power is back."""
WARNING_S = 0.5
"""A detector may fall this much sooner than the input that reports the loss of power."""


def apply(station: Station) -> None:
    for name in station.table.districts:
        district = Element(station.circuit, "district", name)
        powered, settled = district.input("powered"), district.timer("settling_time", SETTLING_S)
        settled.runs.when(powered)
        live = district.wire("live", powered & settled.done)
        off, was_off = district.wire("off", ~powered), district.latch("was_off")
        was_off.latch(on=off)
        station.circuit.notices += [off, district.wire("back", live & was_off)]
        for section in station.sections.values():
            if section.entry.district == name:
                section.powered, section.live = powered, live
                section.wire("frozen", ~live)


def lets_trains_run(section: Section, station: Station) -> Bit:
    """No engine without power, here or next door, keeps its wagons standing in the section."""
    neighbours = [station.sections[name] for name in station.table.neighbours[section.name]]
    return section.live & all_of(other.live | ~other.occupied.was for other in neighbours)
