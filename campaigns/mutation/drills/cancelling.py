"""Drills in RC. Clauses are of letter 17526/2024."""

from collections.abc import Iterator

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
    each,
    throw,
)
from stavedlo.proof.ways import moved_with
from stavedlo.station.plan.layout import End, Leg


def _has_delay(route: Route) -> bool:
    return route.way.is_train and route.layout.keys.etcs


def _ways_back(route: Route, entered: End) -> Iterator[tuple[list[Leg], list[str]]]:
    """To a main signal or the end of the track: the points to be set for each, and its sections."""
    layout, here = route.layout, [entered.node.section] if entered.node.section else []
    signal, moves = layout.signal_opposing(entered), layout.moves(entered)
    if not moves or (signal and signal.stops_trains):
        yield [], []
        return
    for out, leg in moves:
        if leg and entered.side in ("+", "-"):
            yield [leg.opposite], []
        for legs, sections in _ways_back(route, layout.joints[out]):
            yield [*([leg] if leg else []), *legs], here + sections


def _nothing_coming(route: Route) -> Script:
    """What stands outside the approach area, or is reset there, holds nothing."""
    layout, way, name = route.layout, route.way, route.signal
    for legs, behind in _ways_back(route, layout.joints[way.start.behind]):
        area = behind if way.is_train else behind[:1]
        wanted = {Leg(point, leg.position) for leg in legs for point in moved_with(leg.point, layout)}
        is_possible = not any(leg.opposite in wanted | route.may_need for leg in wanted)
        if (
            route.seen(area) != area
            or not is_possible
            or any(layout.points[leg.point].key_lock for leg in legs)
        ):
            continue
        outside = route.seen(other for other in layout.sections if other not in (*area, *way.sections))
        counted = [other for other in outside if layout.sections[other].detection == "PCN"]
        prepared = f"{'; '.join(map(throw, legs))}; wait 6; {route.set}"
        yield f"{prepared}; {each('occupy', outside)}; RC {name}; {OK}"
        if _has_delay(route) and name in layout.entry_signals:
            yield f"wait {layout.keys.timing.etcs_delay - 8}; {route.locked}; wait 9"
        yield f"{route.released}; {FRESH}"
        for section in dict.fromkeys(area):
            yield f"{prepared}; occupy {section}"
            yield from (f"occupy {other}; ZSKU {other}; {CONFIRMED}; {CLEARING}" for other in counted)
            yield f"vacate {section}; {CLEARING}; RC {name}; {ETCS_DELAY}"
            # A.3.1 e, f
            yield f"{route.released if layout.sections[section].detection == 'PCN' else route.locked}"
            yield f"{FRESH}"


def _train_coming(route: Route) -> Script:
    name, timing = route.signal, route.layout.keys.timing
    delay = timing.etcs_delay if _has_delay(route) else 0
    seconds = timing.train_cancel + delay if route.way.is_train else timing.shunt_cancel
    for before in route.seen([route.before]):
        yield f"occupy {before}; {route.set}; RC {name}; {OK}; DN {name}; {REFUSED}; RC {name}; {REFUSED}"
        yield f"wait {seconds - 2}; {route.locked}; wait 3; {route.released}; {route.again}"
        # Figure 14: an occupation during the count ends it for good.
        for section in route.seen(route.way.to_be_passed[-1:]):
            yield f"RC {name}; {OK}; occupy {section}; vacate {section}; {CLEARING}; RC {name}; {REFUSED}"
            yield f"DN {name}; {REFUSED}; {LONGEST_TIME}; {route.locked}"
        # The next route starts afresh.
        if route.layout.sections[before].detection == "PCN" and _is_all_seen(route):
            yield f"{FRESH}; {route.set}; occupy {before}; ZSKU {before}; {CONFIRMED}; {CLEARING}; RC {name}"
            yield f"wait {seconds - 2}; {route.locked}; wait 3; {route.released}"  # A.5
            yield f"{route.again}; RC {name}; {ETCS_DELAY}; {route.released}"


def _is_all_seen(route: Route) -> bool:
    sections = [route.before, *route.layout.sections]
    return route.seen(sections) == sections


def _late_train(route: Route) -> Script:
    """One that comes long after the signal went to Stop locks nothing."""
    if _is_all_seen(route):
        yield f"{route.set}; STUJ {route.signal}; {ETCS_DELAY}; occupy {route.before}"
        if route.before and route.layout.sections[route.before].detection == "PCN":
            yield f"ZSKU {route.before}; {CONFIRMED}"
        yield f"RC {route.signal}; {OK}; {route.released}"


def _never_cleared(route: Route) -> Script:
    for leg in route.motors[:1]:
        yield f"{throw(leg.opposite)}; {THROW}; {route.consent}; {each('occupy', route.seen([route.before]))}"
        yield f"{route.order}; {OK}; RC {route.signal}; {OK}; {route.released}"


def _held_train(route: Route) -> Script:
    name = route.signal
    for before in route.seen([route.before]) if _has_delay(route) else []:
        for report in (f"RBC {name} STOPPED", f"RBC {name} STOPPING"):
            yield f"occupy {before}; {route.set}; {report}; {REFUSED}; RC {name}; {route.locked}"
            yield f"{report}; {OK}; {route.released}"


def _held_at_the_previous_signal(first: Route, second: Route) -> Script:
    """A.2, A.3.1 d."""
    is_through = first.way.is_train and second.way.is_train and first.way.end_signal == second.signal
    if (
        is_through
        and first.seen([first.before])
        and not any(leg.opposite in first.may_need for leg in second.may_need)
    ):
        both = f"{first.set}; {second.set}"
        yield f"{both}; RC {second.signal}; {ETCS_DELAY}; {second.released}; {FRESH}"
        yield f"occupy {first.before}; {both}; RC {second.signal}; {ETCS_DELAY}; {second.locked}"
        if _has_delay(first):
            yield f"STUJ {first.signal}; RBC {first.signal} STOPPED; {OK}; {second.released}; {first.locked}"


FOR_A_ROUTE = (_nothing_coming, _train_coming, _late_train, _never_cleared, _held_train)
FOR_A_PAIR = (_held_at_the_previous_signal,)
