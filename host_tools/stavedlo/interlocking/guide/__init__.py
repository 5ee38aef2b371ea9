"""What the console knows of a station beyond its logic. None of it is vital, and none of it makes a gate.

It becomes records of the image's catalogue, which stay in the file until the console looks one up.
"""

from stavedlo.interlocking.guide import places, routes
from stavedlo.interlocking.rules.elements import Station
from stavedlo.station.plan.layout import Layout


def add_guide(station: Station, layout: Layout) -> None:
    station.circuit.guide |= routes.records(station) | places.records(station, layout)
