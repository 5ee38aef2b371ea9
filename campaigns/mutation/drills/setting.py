"""Drills in setting a route, and in what its signal then shows."""

from campaigns.mutation.drills.script import (
    CLEARING,
    CONFIRMED,
    ETCS_DELAY,
    FRESH,
    LONGEST_TIME,
    OK,
    REFUSED,
    THROW,
    Route,
    Script,
    driven,
    each,
    lamps,
    lies,
    throw,
)
from stavedlo.proof.ways import allowed_speed
from stavedlo.station.plan.layout import Leg

_LIGHTS = {
    40: ("yellow2", "yellow:slow"),
    60: ("yellow2 yellow_bar", "yellow:fast"),
    80: ("yellow2 green_bar", "green:slow"),
    100: ("yellow2 green_bar green_bar2", "green:fast"),
    None: ("", "green"),
}
"""For each speed, and for line speed: a signal's lower lights, and the upper light of the one before it."""


def _lights(route: Route) -> tuple[str, str]:
    line_speed = route.layout.keys.speed
    limit = allowed_speed(route.way, route.layout)
    return _LIGHTS[None if limit == line_speed else min(100, limit // 20 * 20)]


def _plain(route: Route) -> Script:
    way, name = route.way, route.signal
    if not way.start.keys.lamps:
        yield lamps(name, "blue" if way.start.kind == "shunt" else "red")
    yield f"{route.set}; DN {name}; {REFUSED}"
    if not way.is_train:
        yield lamps(name, "white")
    elif not way.start.keys.lamps:
        is_open = way.line and not route.layout.lines[way.line].next_signal
        yield lamps(name, f"{'green' if is_open else 'yellow'} {_lights(route)[0]}")
    yield from (f"expect colour {section} {'green' if way.is_train else 'white'}" for section in way.sections)
    yield from (f"{lies(leg)}; {throw(leg.opposite)}; {REFUSED}" for leg in route.motors)
    yield f"STUJ {name}; {route.stop}; scan DN {name}; {route.shows}; scan STUJ {name}; {route.stop}"


def _stray_occupation(route: Route) -> Script:
    """Figures 19 and 20: it drops the signal, and no more."""
    way, name = route.way, route.signal
    yield route.set
    for section in route.seen(way.to_be_passed if route.seen([route.before]) else way.to_be_passed[1:]):
        yield f"occupy {section}; {route.stop}; RC {name}; {REFUSED}; DN {name}; {REFUSED}"
        yield f"vacate {section}; {CLEARING}; {route.stop}; DN {name}; {route.shows}"
    for section in route.seen(way.sections[1:][-1:]):
        yield f"occupy {section}; {route.stop if way.is_train else route.shows}"


def _refusal(route: Route) -> Script:
    yield route.consent
    for section in route.seen(route.way.to_be_passed):
        yield f"occupy {section}; {route.order}; {REFUSED}; {route.released}; vacate {section}; {CLEARING}"
    for leg in route.motors:
        yield f"{throw(leg.opposite)}; {THROW}; ZAV> {leg.point}; {OK}; {route.order}; {REFUSED}"
        yield f"{route.released}; ZAV< {leg.point}; {CONFIRMED}"
        yield f"fail {leg.point}; {route.order}; {REFUSED}; {route.released}; mend {leg.point}"


def _however_points_lie(route: Route) -> Script:
    """They lie wrong; are on their way; lie right and are locked; have no detection since start-up."""
    yield from (f"{throw(leg.opposite)}; {THROW}" for leg in route.motors)
    yield f"{route.set}; {FRESH}"
    for leg in route.motors:
        yield f"{route.consent}; {throw(leg.opposite)}; {route.again}; {FRESH}"
        yield f"{route.consent}; {throw(leg.opposite)}; {THROW}; {throw(leg)}; {route.again}; {FRESH}"
        yield f"{throw(leg)}; {THROW}; ZAV> {leg.point}; {route.set}; {FRESH}"
        others = "; ".join(f"{throw(other)}; {THROW}" for other in route.motors)
        yield f"{others}; fail {leg.point}; restart; wait 2; START; {CONFIRMED}; {route.consent}"
        yield f"{route.order}; {OK}; {driven(leg)} on"
        yield f"mend {leg.point}; {route.laid}; {route.shows}; {FRESH}"


def _beside_other_traffic(route: Route) -> Script:
    layout = route.layout
    elsewhere = route.seen(name for name in layout.sections if name not in route.may_watch)
    unneeded = [name for name in layout.points if not {Leg(name, "+"), Leg(name, "-")} & route.may_need]
    yield each("occupy", elsewhere + ([] if route.way.is_train else route.seen(route.way.sections[-1:])))
    yield f"{each('fail', unneeded)}; {route.set}; {each('mend', unneeded)}"
    yield f"{each('fail', unneeded)}; {route.shows}"


def _lost_point(route: Route) -> Script:
    """Figure 17."""
    name = route.signal
    for leg in route.motors:
        yield f"{route.set}; fail {leg.point}; {route.stop}; mend {leg.point}; DN {name}; {REFUSED}"
        yield f"RC {name}; {REFUSED}; {FRESH}"
    yield f"{route.set}; NUZ {' '.join(route.way.sections)}; {CONFIRMED}; {route.stop}; {LONGEST_TIME}"
    yield f"{route.released}; {route.again}"


def _together(first: Route, second: Route) -> Script:
    one, other, layout = first.way, second.way, first.layout
    fouls = any({entry.leg, entry.fouls} <= {*one.legs, *other.legs} for entry in layout.fouling)
    if {*one.sections} & {*other.sections} or any(leg.opposite in first.motors for leg in second.motors):
        free = [name for name in other.sections if name not in one.sections]
        yield f"{first.set}; {second.order}; {REFUSED}; {first.shows}; {each('expect released', free)}"
    elif not fouls and not any(leg.opposite in first.may_need for leg in second.may_need):
        yield f"{first.set}; {second.set}; {first.shows}"
        has_all_lamps = not (one.start.keys.lamps or other.start.keys.lamps)
        if one.is_train and one.end_signal == second.signal and has_all_lamps:
            upper = _lights(second)[1] if other.is_train else "yellow"
            yield lamps(first.signal, f"{upper} {_lights(first)[0]}")
        yield f"RC {second.signal}; {second.stop}; {first.locked}; {first.shows}"


def _one_after_another(first: Route, second: Route) -> Script:
    shared = [name for name in first.way.sections if name in second.way.sections]
    if shared and first.way.is_train and not second.way.is_train and first.seen([first.before]):
        yield f"{first.set}; RC {first.signal}; {ETCS_DELAY}; {second.set}"
        yield from (f"expect colour {section} white" for section in shared)


FOR_A_ROUTE = (_plain, _stray_occupation, _refusal, _however_points_lie, _beside_other_traffic, _lost_point)
FOR_A_PAIR = (_together, _one_after_another)
