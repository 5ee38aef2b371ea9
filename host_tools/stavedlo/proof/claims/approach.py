"""When a train may rely on a signal, so that RC must wait. Clauses are of letter 17526/2024."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.terms import ALWAYS, NEVER, Term, constant, since, some
from stavedlo.station.plan.layout import End, Kind, Signal


class _Part(NamedTuple):
    """A place behind the signal."""

    entered: End
    leads_here: Term
    sections: tuple[str, ...] = ()
    """Those taken in so far."""
    signals: tuple[str, ...] = ()
    """The main signals between it and the signal whose area this is."""
    is_last: bool = False
    """It has taken in a section behind such a signal."""


class _History:
    """What a main signal has shown and been told, as far as a train may still rely on it."""

    def __init__(self, name: str, observer: Observer) -> None:
        model, keys, given = observer.model, observer.layout.keys, observer.given
        proceed, call_on, delay = (
            observer.lets_train[name],
            model.output(name, "call_on"),
            keys.timing.etcs_delay,
        )
        has_route = some(observer.is_set[way].was for way in observer.ways_from[name] if way.is_train)
        called_on = observer.name(name, "called_on", since(call_on, during=~given("RNZ", name)))
        self.is_open = proceed | call_on

        self.is_reported_held = NEVER
        """A.4: only a report counts that comes while the signal is at Stop, with no emergency route."""
        self.authority_may_live = NEVER
        """A.2: the signal has been at Stop for less than 22 s."""
        self.may_be_passed = self.is_open
        """A.3.1 c, A.3.2: what stands before it still keeps the flag of the next signal."""
        if keys.interlocking != "electronic":
            return
        typed = given("RBC", name, "STOPPED") | given("RBC", name, "STOPPING")
        at_stop = ~some(shown | shown.was for shown in (observer.is_off[name], called_on))
        self.is_reported_held = (typed | model.input(name, "rbc_held").rises) & at_stop
        if keys.etcs:
            is_over = model.has_lasted(~proceed, delay, name, "etcs_delay")
            self.authority_may_live = since(proceed, during=has_route & ~is_over & ~self.is_reported_held)
            observer.name(name, "authority_may_live", self.authority_may_live)
            after_call_on = since(call_on, during=~model.has_lasted(~call_on, delay, name, "call_on_delay"))
            self.may_be_passed = self.authority_may_live | observer.name(name, "lingers", after_call_on)
        else:
            self.may_be_passed = since(proceed, during=has_route) | called_on


def _signal_history(name: str, observer: Observer) -> _History:
    known = _HISTORIES.setdefault(observer, {})
    if name not in known:
        known[name] = _History(name, observer)
    return known[name]


_HISTORIES: WeakKeyDictionary[Observer, dict[str, _History]] = WeakKeyDictionary()


class Approach:
    """The least that the approach lock of a signal must do, for one kind of route."""

    def __init__(self, signal: Signal, is_train: bool, has_route: Term, observer: Observer) -> None:
        self._signal, self._is_train, self._observer = signal, is_train, observer
        keys, name = observer.layout.keys, signal.name
        self._is_electronic = keys.interlocking == "electronic"
        is_off = observer.lets_train[name] if is_train else observer.model.output(name, "shunt")
        held_here = _signal_history(name, observer).is_reported_held if is_train else NEVER

        self.authority_may_live = _signal_history(name, observer).authority_may_live if is_train else NEVER
        self.is_locked = self._flag(is_off | is_off.was | self.authority_may_live, has_route, held_here)

    def _flag(self, armed: Term, has_route: Term, held_here: Term) -> Term:
        """A.1 sets it. Only what axle counters or points showed may be taken back (A.3.1, A.5)."""
        observer, layout = self._observer, self._observer.layout
        seen, for_good, still_seen, reset = [], [], [], []
        for name, leads_here in self._area(lingering=False):
            section = layout.sections[name] if name else None
            seen.append(leads_here & self._may_hold_a_train(name))
            if not self._is_electronic or (section and section.detection == "KO"):
                for_good.append(seen[-1])
            if section and section.possession_plug:
                for_good.append(leads_here & ~observer.model.input(section.name, "plug_in"))
        for name, leads_here in self._area(lingering=True):
            still_seen.append(leads_here & self._may_hold_a_train(name))
            if name and layout.sections[name].detection == "PCN":
                is_reset = observer.model.output(name, "reset").rises & observer.occupied(name)
                was_reset = observer.name(name, "was_reset", since(is_reset, during=observer.occupied(name)))
                reset.append(leads_here & was_reset)
        held_behind = some(self._held_behind()) & ~some(seen) & constant(self._is_train)
        stays = has_route & ~held_here & ~held_behind
        by_evidence = since(armed & some(seen) & stays, during=some(still_seen) & stays)
        held = since(((armed & some(for_good)) | (by_evidence & some(reset))) & stays, during=stays)
        signal, kind = self._signal.name, "train" if self._is_train else "shunt"
        return observer.name(signal, f"{kind}_seen", by_evidence) | observer.name(
            signal, f"{kind}_held", held
        )

    def _may_hold_a_train(self, section: str | None) -> Term:
        return self._observer.occupied(section) | constant(not self._observer.is_watched(section))

    def _held_behind(self) -> Iterator[Term]:
        """A.3.1 d: a report about a signal from which the points are detected as leading here."""
        observer, layout = self._observer, self._observer.layout
        in_area = {name for name, _ in self._area(lingering=False)}
        waiting: list[tuple[End, Term, tuple[End, ...], bool]] = [(self._signal.behind, ALWAYS, (), True)]
        for leaving, is_certain, passed, is_nearest in waiting:
            entered = layout.joints[leaving]
            if entered in passed or not (is_nearest or entered.node.section in {None, *in_area}):
                continue
            if (signal := layout.signal_opposing(entered)) and signal.stops_trains:
                history = _signal_history(signal.name, observer)
                yield is_certain & history.is_reported_held
                is_certain, is_nearest = is_certain & history.is_open, False
            for out, leg in layout.moves(entered):
                lies = observer.detected[leg] if leg and entered.node.kind is Kind.POINT else ALWAYS
                waiting.append((out, is_certain & lies, (*passed, entered), is_nearest))

    def _area(self, *, lingering: bool) -> Iterator[tuple[str | None, Term]]:
        """Each section, or None for a line that has none, with when it belongs to the area."""
        observer, layout = self._observer, self._observer.layout
        waiting, seen = [_Part(layout.joints[self._signal.behind], ALWAYS)], set()
        while waiting:
            part = waiting.pop()
            node = part.entered.node
            if node is self._signal.ahead.node or (part.entered, part.leads_here) in seen:
                continue
            seen.add((part.entered, part.leads_here))
            part = self._through(part, lingering)
            if node.kind is Kind.LINE and not layout.lines[node.name].sections and self._takes(None, part):
                yield None, part.leads_here & self._matters(None)
            if node.section and node.section not in part.sections[-1:]:
                if node.section in part.sections or not self._takes(node.section, part):
                    continue
                yield node.section, part.leads_here & self._matters(node.section)
                part = part._replace(sections=(*part.sections, node.section), is_last=bool(part.signals))
            for out, leg in layout.moves(part.entered):
                leads = ~observer.detected[leg.opposite] if leg and part.entered.side == "tip" else ALWAYS
                waiting.append(part._replace(entered=layout.joints[out], leads_here=part.leads_here & leads))

    def _through(self, part: _Part, lingering: bool) -> _Part:
        """The area ends at a main signal at Stop, and at a point that is detected lying the other way."""
        observer, layout = self._observer, self._observer.layout
        signal = layout.signal_opposing(part.entered)
        if signal and signal.stops_trains:
            history = _signal_history(signal.name, observer)
            is_open = history.may_be_passed if lingering else history.is_open
            is_open |= observer.model.output(signal.name, "shunt") & constant(not self._is_train)
            return part._replace(leads_here=part.leads_here & is_open, signals=(*part.signals, signal.name))
        if part.entered.side in ("+", "-") and (leg := layout.moves(part.entered)[0].leg):
            return part._replace(leads_here=part.leads_here & ~observer.detected[leg.opposite])
        return part

    def _takes(self, section: str | None, part: _Part) -> bool:
        keys, sections = self._signal.keys, self._observer.layout.sections
        listed = keys.approach if self._is_train else keys.shunt_approach
        if listed is not None:
            return section in listed
        if self._is_train and keys.approach_length:
            return (
                sum(sections[name].length or keys.approach_length for name in part.sections)
                < keys.approach_length
            )
        return not part.is_last if self._is_train else not part.sections

    def _matters(self, section: str | None) -> Term:
        """A.12: out of sight of the distant signal, only a train with ETCS does."""
        observer, name, sighting = self._observer, self._signal.name, self._signal.keys.sighting
        if not self._is_train or sighting is None or section in sighting:
            return ALWAYS
        return ~since(observer.given("RBC", name, "NOTRAIN")) & ~observer.model.input(name, "rbc_no_train")
