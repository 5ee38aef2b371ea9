"""Nothing can run into a signalled movement from the side, or stand in its gauge (TS 3/2008-Z)."""

from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import ALWAYS, NEVER, Term, every, since, some
from stavedlo.proof.ways import Way, allowed_speed, can_lie
from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Node

FLANK_AREA_ABOVE = 120  # km/h, 3.2


class Guard(NamedTuple):
    """Something met on the way out from a flank."""

    section: str
    """The section of the way that it guards."""
    entered: End
    passed: tuple[End, ...]
    """What lies between, starting with the unused end of the way's own point or diamond."""

    @property
    def leg(self) -> Leg | None:
        return _turning_away(self.entered)


def _turning_away(entered: End) -> Leg | None:
    """The position in which a vehicle cannot come out by this end."""
    if entered.node.kind is Kind.DERAILER:
        return Leg(entered.node.name, "+")
    if entered.side == "+" or entered.side == "-":
        return Leg(entered.node.name, entered.side).opposite
    return None


class Flanks:
    """Follows each end that a way leaves unused, out to a signal, a point that can turn a vehicle away,
    or one-way track from which none can come.

    The walk goes on past a point that the way, or another of its flanks, wants the other way.
    """

    def __init__(self, way: Way, layout: Layout) -> None:
        self._way, self._layout = way, layout
        self._own = {move.out.node for move in way.moves}
        self._wanted = set(way.legs)
        while True:
            self.guards = list(self._walk())
            wanted = self._wanted | {guard.leg for guard in self.guards if guard.leg}
            if wanted == self._wanted:
                break
            self._wanted = wanted

    def is_contested(self, leg: Leg) -> bool:
        return not can_lie(leg, self._wanted, self._layout)

    def must_shun_a_diamond(self, guard: Guard) -> bool:
        """Of its two ways onto the route, the one over a diamond must be the one that is shut."""
        by_diamonds = [other for other in self.guards if other.passed[0].node.kind is Kind.DIAMOND]
        wanted = {*self._way.legs, *(other.leg for other in by_diamonds if other.leg)}
        is_first = guard in by_diamonds and self.is_certain(guard)
        return is_first and guard.leg is not None and can_lie(guard.leg, wanted, self._layout)

    def is_certain(self, guard: Guard) -> bool:
        """Whether it is needed however the contested points before it lie."""
        nearer = [leg for leg in map(_turning_away, guard.passed[1:]) if leg]
        return not any(can_lie(leg, self._way.legs, self._layout) for leg in nearer)

    def _walk(self) -> Iterator[Guard]:
        layout = self._layout
        waiting = [Guard(section, layout.joints[end], (end,)) for section, end in self._unused_ends()]
        seen: set[tuple[End, End]] = set()
        while waiting:
            section, entered, passed = guard = waiting.pop()
            if entered.node in self._own or layout.only_leads_on(entered) or (passed[0], entered) in seen:
                continue
            seen.add((passed[0], entered))
            yield guard
            if not (protecting_signal(entered, layout) or (guard.leg and not self.is_contested(guard.leg))):
                onwards = (layout.joints[move.out] for move in layout.moves(entered))
                waiting += (Guard(section, end, (*passed, entered)) for end in onwards)

    def _unused_ends(self) -> Iterator[tuple[str, End]]:
        for (node, _), leg in self._way.moves:
            if node.section and node.kind is Kind.DIAMOND:
                across = self._layout.across[node]
                yield from ((node.section, End(across, "left")), (node.section, End(across, "right")))
            elif node.section and leg and node.kind is Kind.POINT:
                yield node.section, End(node, leg.opposite.position)


def protecting_signal(entered: End, layout: Layout) -> str | None:
    signal = layout.signal_opposing(entered)
    return signal.name if signal and signal.stops_shunting else None


def claims(observer: Observer) -> Iterator[Claim]:
    layout, spaces = observer.layout, _Spaces(observer)
    for way in observer.ways:
        has_area = way.is_train and allowed_speed(way, layout) > FLANK_AREA_ABOVE
        flanks, faults = Flanks(way, layout), dict[str, Term]()
        for guard in flanks.guards:
            nearer = (leg for leg in map(_turning_away, guard.passed[1:]) if leg and can_lie(leg, (), layout))
            is_open = ~some(observer.detected[leg] for leg in nearer)
            for fault, holds in _guarded(guard, flanks, observer):
                faults[fault] = faults.get(fault, NEVER) | (is_open & ~holds)
            if has_area and (section := guard.entered.node.section) and section not in way.sections:
                fault = f"{section} in its flank area is occupied"
                faults[fault] = faults.get(fault, NEVER) | (is_open & ~spaces.is_harmless(guard))
        for fault, happens in (*faults.items(), *_fouling(way, spaces, observer)):
            text = f"{way.start.name} allows {way} although {fault}"
            yield never(text, observer.aspect(way), observer.lies[way] & happens)


def _guarded(guard: Guard, flanks: Flanks, observer: Observer) -> Iterator[tuple[str, Term]]:
    if signal := protecting_signal(guard.entered, observer.layout):
        yield f"{signal} on its flank is not at Stop", ~observer.is_off[signal]
    elif (leg := guard.leg) and can_lie(leg, (), observer.layout):
        # A contested point that does lie away ends the walk, so it must stay so.
        has_a_choice = flanks.is_contested(leg) and not flanks.must_shun_a_diamond(guard)
        excused = ~observer.detected[leg] if has_a_choice else NEVER
        yield f"its flank is not protected by {leg}", observer.secured(leg) | excused


def _fouling(way: Way, spaces: "_Spaces", observer: Observer) -> Iterator[tuple[str, Term]]:
    layout = observer.layout
    pairs = [(entry.leg, entry.fouls) for entry in layout.fouling]
    for leg in (one for pair in pairs for one, own in (pair, pair[::-1]) if own in way.legs):
        rivals = [other for other in observer.ways if leg in other.legs and other.start != way.start]
        yield f"another signal leads over {leg}", some(observer.leads[other] for other in rivals)
        point = layout.point_nodes[leg.point]
        if point.section not in way.sections:
            *_, far = layout.plain_track(End(point, leg.position))
            is_harmless = observer.all_clear([point.section]) | spaces.is_eliminated(leg.opposite, far)
            yield f"{point.section} is occupied and may foul it", ~is_harmless


class _Spaces:
    """3.1 to 3.5: an occupation is eliminated if the vehicle has been turned away ever since it came."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._known: dict[tuple[Leg, Leg | None], Term] = {}
        given = observer.given
        self._emergency_route = {
            name: observer.name(
                name, "pn_or_pp", since(given("PN", name) | given("PP", name), during=~given("RNZ", name))
            )
            for name in observer.layout.signals
        }

    def is_harmless(self, guard: Guard) -> Term:
        """Plain track in the section of the point right ahead is judged with that point."""
        observer, (node, _) = self._observer, guard.entered
        if node.kind is Kind.TRACK and self._next(guard.entered).section == node.section:
            return ALWAYS
        can_decide = guard.leg and node.kind is Kind.POINT
        eliminated = self.is_eliminated(guard.leg, guard.passed[0]) if guard.leg and can_decide else NEVER
        return observer.all_clear([node.section]) | eliminated

    def _next(self, entered: End) -> Node:
        layout = self._observer.layout
        return layout.joints[layout.moves(entered)[0].out].node

    def is_eliminated(self, deciding: Leg, far: End) -> Term:
        """`far` is the other end of the space between the points."""
        observer, closing = self._observer, _turning_away(far)
        if (deciding, closing) not in self._known:
            ends = [deciding, closing] if closing else [deciding]
            clear = [observer.all_clear([observer.layout.points[leg.point].section]) for leg in ends]
            is_shut = every(bit | observer.detected[leg] for bit, leg in zip(clear, ends, strict=True))
            is_empty = observer.name(
                str(deciding), f"space_empty {closing}", since(every(clear), during=is_shut)
            )
            self._known[deciding, closing] = is_empty & observer.detected[deciding] & self._is_held(deciding)
        return self._known[deciding, closing]

    def _is_held(self, leg: Leg) -> Term:
        """3.3: by a route or an emergency route over it, or for local control. Never by hand."""
        observer, layout = self._observer, self._observer.layout
        section, point = layout.points[leg.point].section, leg.point
        starts = dict.fromkeys(way.start.name for way in observer.ways if leg in way.legs)
        in_emergency_route = some(self._emergency_route[name] for name in starts)
        return some(
            [
                observer.locked(section).was,
                in_emergency_route & observer.model.indication(point, "emergency_locked"),
                observer.model.indication(point, "post_locked"),
            ]
        )
