"""When a train may rely on a signal, so that RC must wait. Clauses are of letter 17526/2024."""

from collections.abc import Iterator
from typing import NamedTuple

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


class Approach:
    """The least that the approach lock of a signal must do, for one kind of route."""

    def __init__(self, signal: Signal, is_train: bool, has_route: Term, observer: Observer) -> None:
        self._signal, self._is_train, self._observer = signal, is_train, observer
        keys, name = observer.layout.keys, signal.name
        self._is_electronic = keys.interlocking == "electronic"
        is_off = observer.lets_train[name] if is_train else observer.model.output(name, "shunt")
        held_here = self._is_reported_held(name)

        self.authority_may_live = NEVER
        """A.2: the signal has been at Stop for less than 22 s."""
        if is_train and keys.etcs and self._is_electronic:
            is_over = observer.model.has_lasted(~is_off, observer.timing.etcs_delay, name, "etcs_delay")
            self.authority_may_live = since(is_off, during=has_route & ~is_over & ~held_here)
        self.is_locked = self._flag(is_off | is_off.was | self.authority_may_live, has_route, held_here)

    def _flag(self, armed: Term, has_route: Term, held_here: Term) -> Term:
        """A.1 sets it. Only what axle counters or points showed may be taken back (A.3.1, A.5)."""
        observer, layout = self._observer, self._observer.layout
        seen, for_good, reset = [], [], []
        for name, leads_here in self._area():
            section = layout.sections[name] if name else None
            seen.append(leads_here & (observer.occupied(name) | constant(not observer.is_watched(name))))
            if not self._is_electronic or (section and section.detection == "KO"):
                for_good.append(seen[-1])
            if section and section.possession_plug:
                for_good.append(leads_here & ~observer.model.input(section.name, "plug_in"))
            if section and section.detection == "PCN":
                is_reset = observer.given("ZSKU", section.name) & ~observer.model.input(section.name, "clear")
                reset.append(leads_here & is_reset)
        held_behind = some(map(self._is_reported_held, self._previous_signals())) & ~some(seen)
        stays = has_route & ~held_here & ~held_behind
        by_evidence = since(armed & some(seen) & stays, during=some(seen) & stays)
        return by_evidence | since(
            ((armed & some(for_good)) | (by_evidence & some(reset))) & stays, during=stays
        )

    def _is_reported_held(self, name: str) -> Term:
        """A.4: only a report that comes while the signal is at Stop counts."""
        observer = self._observer
        if not (self._is_train and self._is_electronic):
            return NEVER
        typed = observer.given("RBC", name, "STOPPED") | observer.given("RBC", name, "STOPPING")
        aspects = (observer.is_off[name], observer.model.output(name, "call_on"))
        at_stop = ~some(shown | shown.was for shown in aspects)
        return (typed | observer.model.input(name, "rbc_held").rises) & at_stop

    def _previous_signals(self) -> Iterator[str]:
        layout = self._observer.layout
        ends = [layout.joints[self._signal.behind]]
        for entered in ends:
            if (signal := layout.signal_opposing(entered)) and signal.stops_trains:
                yield signal.name
            else:
                ends += [
                    layout.joints[m.out] for m in layout.moves(entered) if layout.joints[m.out] not in ends
                ]

    def _area(self) -> Iterator[tuple[str | None, Term]]:
        """Each section, or None for a line that has none, with when it belongs to the area."""
        observer, layout = self._observer, self._observer.layout
        waiting, seen = [_Part(layout.joints[self._signal.behind], ALWAYS)], set()
        while waiting:
            part = waiting.pop()
            node = part.entered.node
            if node is self._signal.ahead.node or (part.entered, part.leads_here) in seen:
                continue
            seen.add((part.entered, part.leads_here))
            part = self._through(part)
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

    def _through(self, part: _Part) -> _Part:
        """The area ends at a main signal at Stop, and at a point that is detected lying the other way."""
        observer, layout = self._observer, self._observer.layout
        signal = layout.signal_opposing(part.entered)
        if signal and signal.stops_trains:
            is_open = observer.lets_train[signal.name] | observer.model.output(signal.name, "call_on")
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
