"""Level crossings: UZ, ZUZ, NOT> and NOT<."""

from stavedlo.interlocking.logic.bits import TRUE, all_of, any_of
from stavedlo.interlocking.rules.crossing_approach import approaches
from stavedlo.interlocking.rules.elements import Crossing, Station


def apply(station: Station) -> None:
    for crossing in station.crossings.values():
        _crossing(crossing, station)


def _crossing(crossing: Crossing, station: Station) -> None:
    entry, name = crossing.entry, crossing.name
    sections = [station.sections[section] for section in entry.sections]
    unused = all_of(
        [
            *(section.clear & ~section.locked.was & ~section.local.was for section in sections),
            *(~coming for coming in approaches(crossing, station)),
            *(~route.emergency.was for route in station.routes if name in route.entry.crossings),
        ]
    )

    by_hand, forced_open = crossing.latch("held_closed"), crossing.forced_open
    by_hand.latch(
        on=station.command(f"UZ {name}", ~by_hand.was),
        off=station.command(f"ZUZ {name}", by_hand.was, warns_unless=unused),
    )
    forced_open.latch(
        on=station.command(f"NOT> {name}", ~forced_open.was, warns_unless=unused),
        off=station.command(f"NOT< {name}", forced_open.was),
    )
    close = crossing.wire("close", any_of([~unused, by_hand, ~station.ready.was]) & ~forced_open)
    crossing.output("close", close, safe=True)

    warning = crossing.timer("warning_time", entry.warning_time)
    warning.runs.when(close)
    crossing.warned.when(close & warning.done)
    crossing.closed.when(crossing.warned & (crossing.input("barriers_down") if entry.feedback else TRUE))
