"""The rules: from the interlocking table to logic, one topic a module.

A bare clause number is one of letter 17526/2024. A command's conditions read the last scan's state
(`.was`) and this scan's inputs; everything else follows in the same scan.
"""

from stavedlo.interlocking.logic.circuit import Circuit
from stavedlo.interlocking.rules import (
    ab,
    accessories,
    alarm,
    approach,
    aspects,
    block_direction,
    block_faults,
    blocks,
    cancelling,
    crossings,
    detection,
    emergency,
    emergency_locks,
    entry,
    fouling,
    group_signals,
    lines,
    local_control,
    passage,
    points,
    power,
    rbc,
    release,
    reversal,
    routes,
    shunt_loss,
    signals,
    standstill,
    start_up,
    train_stops,
)
from stavedlo.interlocking.rules.elements import Station
from stavedlo.station.table.model import Table

# The order is free, except that the bar shows the first time that applies: a call-on before RC (D.2.1 f),
# that detection reads what power has set, that group signals and train stops read aspects which must be
# there by then, and that AB must know of every command.
_TOPICS = (
    start_up,
    power,
    detection,
    shunt_loss,
    points,
    routes,
    signals,
    entry,
    passage,
    release,
    standstill,
    reversal,
    emergency,
    emergency_locks,
    cancelling,
    approach,
    rbc,
    fouling,
    local_control,
    crossings,
    lines,
    block_direction,
    block_faults,
    blocks,
    accessories,
    aspects,
    group_signals,
    train_stops,
    alarm,
    ab,
)


def apply_rules(table: Table) -> Circuit:
    return station_with_rules(table).circuit


def station_with_rules(table: Table) -> Station:
    station = Station(table)
    station.circuit.bars = {name: [] for name in table.signals}
    for topic in _TOPICS:
        topic.apply(station)
    return station
