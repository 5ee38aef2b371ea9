"""Feeds the power districts from a bus."""

import re
from dataclasses import replace

from stavedlo.interlocking.build import Station, build_layout
from stavedlo.station.plan.keys import DistrictKeys
from stavedlo.station.plan.layout import Layout
from stavedlo.trackside.pinmap.digital.bindings import Bus
from stavedlo.trackside.pinmap.digital.reader import tables_of
from stavedlo.trackside.pinmap.keys import PinmapKeys
from stavedlo.trackside.pinmap.plan import Plan
from stavedlo_board.names import fold

_NAME = "DCC"


def is_implied(keys: PinmapKeys, layout: Layout) -> bool:
    """On a bus, a station that names no district is one. That is part of its image, and so of its proof."""
    return bool(tables_of(keys)) and not layout.keys.power


def as_one_district(layout: Layout) -> Station:
    words = set(re.findall(r"\w+", fold(layout.keys.model_dump_json(exclude={"name"}))))
    name = _NAME
    while name in words:
        name += "_"
    keys = layout.keys.model_copy(update={"power": {name: DistrictKeys(sections=list(layout.sections))}})
    sections = {key: replace(section, district=name) for key, section in layout.sections.items()}
    return build_layout(replace(layout, keys=keys, sections=sections))


def district_inputs(station: Station) -> dict[str, str]:
    """For the input of each detected section in a district, that of the district."""
    fed = (section for section in station.table.sections.values() if section.district and section.detected)
    return {f"{section.name}.clear": f"{section.district}.powered" for section in fed}


def _unfed(plan: Plan) -> list[str]:
    inputs = (f"{district}.powered" for district in plan.station.table.districts)
    return [name for name in inputs if name not in plan.contacts]


def feed(plan: Plan, buses: list[Bus]) -> None:
    """Call last. A district that nothing else feeds has the power of the first bus that knows of any."""
    if source := next((bus for bus in buses if bus.power), None):
        for name in _unfed(plan):
            source.inputs[name] = source.power
            plan.bind_elsewhere((source.name,), name)


def assume_power(plan: Plan, buses: list[Bus]) -> None:
    """For the district that the station file does not name, where no bus knows of power."""
    detectors = district_inputs(plan.station).keys()
    for name in _unfed(plan):
        plan.bind(("board",), name, [plan.new_cell(1)])
        for bus in buses:
            if detectors and detectors <= bus.inputs.keys():
                bus.true_while_heard.append(name)
