"""A signal allows a movement only over a way that is set, secured and clear, and that no other leads onto."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.stretches import first_block
from stavedlo.proof.terms import ALWAYS, NEVER, Term, constant, every, since, some
from stavedlo.proof.ways import Way, corrected
from stavedlo.station.plan.layout import Crossing, Line


def claims(observer: Observer) -> Iterator[Claim]:
    for name, signal in observer.layout.signals.items():
        if signal.kind not in ("group", "block"):
            yield from _signal(name, observer)
        if signal.kind != "group":
            yield from _call_on(name, observer)
    for way in observer.ways:
        for fault, holds in _conditions(way, observer):
            text = f"{way.start.name} allows {way} although {fault}"
            yield never(text, observer.aspect(way), observer.lies[way] & ~holds)
    for section in observer.layout.sections:
        yield _conflict(section, observer)
        ways = observer.ways_through[section]
        yield never(
            f"a signal stays clear over {section} after NUZ",
            {f"expect signal {way.start.name} stop": observer.is_off[way.start.name] for way in ways},
            observer.given("NUZ", section) & some(observer.leads[way] for way in ways),
        )


def _signal(name: str, observer: Observer) -> Iterator[Claim]:
    ways, given, is_off = observer.ways_from[name], observer.given, observer.is_off[name]
    for is_train, outputs in ((True, ("proceed", "authority")), (False, ("shunt",))):
        is_ready = some(observer.lies[way] & observer.is_set[way] for way in ways if way.is_train == is_train)
        text = f"{name} clears although its points are not detected along a route that is set and locked"
        yield never(text, observer.on(name, *outputs), ~is_ready)

    aspect, has_dropped = observer.any_aspect(name), is_off.falls & some(observer.is_set[way] for way in ways)
    orders = given("VC", name) | given("PC", name) | given("DN", name)
    orders |= some(observer.taken[way] for way in ways if way.is_train)
    ordered = observer.name(name, "ordered", since(orders, during=~has_dropped & ~given("STUJ", name)))
    yield never(f"{name} clears by itself, or in spite of STUJ", aspect, ~ordered)
    two_aspects = observer.lets_train[name] & observer.model.output(name, "shunt")
    yield never(f"{name} shows two aspects", aspect, two_aspects | observer.model.output(name, "call_on"))


def _call_on(name: str, observer: Observer) -> Iterator[Claim]:
    given, shown = observer.given, observer.on(name, "call_on")
    ordered = given("PN", name)
    yield never(
        f"{name} shows a call-on without PN, or after STUJ or RNZ",
        shown,
        ~observer.name(name, "pn_given", since(ordered, during=~given("STUJ", name) & ~given("RNZ", name))),
    )
    timer, is_timed = observer.model.timers.get(f"{name}.call_on_time"), NEVER
    if timer and timer.preset_ms < observer.timing.call_on * 1000 + 10:
        is_timed = ordered | given("PPN", name) | (timer.ran.source & ~timer.done)
    yield never(f"{name} shows a call-on that does not end after its time", shown, ~is_timed)


def _conditions(way: Way, observer: Observer) -> Iterator[tuple[str, Term]]:
    """What would be wrong, and the term that rules it out."""
    layout = observer.layout
    yield "a point on it is not secured", every(map(observer.secured, way.legs))
    correction = corrected(way, layout)
    for leg in correction.needs:
        yield f"{leg}, which the station file asks for, is not secured", observer.secured(leg)
    if way.is_train:
        may_be_entered = way.sections.index(correction.drops_at) if correction.drops_at else 0
        is_passing = _is_being_passed(way, observer) & observer.all_clear(way.sections[may_be_entered:])
        yield "it is occupied", observer.all_clear(way.sections) | (is_passing if may_be_entered else NEVER)
    else:
        yield "it is occupied", observer.all_clear(way.to_be_passed) | _is_being_passed(way, observer)
    line = layout.lines[way.line] if way.line else None
    if line:
        yield f"line {line.name} cannot take a train", _takes_a_train(line, observer)
    for crossing in layout.crossings.values():
        if {*crossing.sections} & {*way.sections, *(first_block(line, layout).sections if line else ())}:
            yield f"crossing {crossing.name} is not closed", is_closed(crossing, observer)
    for post in layout.posts.values():
        if {*post.sections} & {*way.sections}:
            yield f"{post.name} has local control", ~observer.model.output(post.name, "active")


def _is_being_passed(way: Way, observer: Observer) -> Term:
    """A signal that was clear may stay so while the movement stands on both sides of it."""
    before = observer.layout.section_beyond(way.start.behind)
    first = next(filter(observer.is_watched, way.sections), None)
    straddles = observer.occupied(first) & (
        observer.occupied(before) | constant(not observer.is_watched(before))
    )
    return observer.is_off[way.start.name].was & straddles


def _takes_a_train(line: Line, observer: Observer) -> Term:
    model, block = observer.model, first_block(line, observer.layout)
    is_clear = observer.all_clear(block.sections if line.consent or line.block else block.sections[:1])
    if not line.consent:
        return is_clear
    theirs = model.input(line.name, "their_alive") & model.input(line.name, "their_grant")
    ours = model.output(line.name, "our_request") & ~model.output(line.name, "our_grant")
    return every([is_clear, theirs, ours, ALWAYS if block.end_signal else is_open_beyond(line, observer)])


def is_open_beyond(line: Line, observer: Observer) -> Term:
    """The neighbour reports its part of the line clear, or that part's first block."""
    alive, clear, block = (observer.model.input(line.name, f"their_{x}") for x in ("alive", "clear", "block"))
    return alive & (clear | block) if line.consent else ALWAYS


def is_closed(crossing: Crossing, observer: Observer) -> Term:
    model, name = observer.model, crossing.name
    has_warned = model.has_lasted(model.output(name, "close"), crossing.warning_time, name, "warning_time")
    return has_warned & (model.input(name, "barriers_down") if crossing.feedback else ALWAYS)


def _conflict(section: str, observer: Observer) -> Claim:
    """The regulations would let two shunt routes end on one track. The rules do not, so neither does this."""
    one, two, symptoms = NEVER, NEVER, {}
    for name, ways in observer.ways_from.items():
        leads = some(observer.leads[way] for way in ways if section in way.sections)
        one, two = one | leads, two | (one & leads)
        symptoms[f"expect signal {name} stop"] = leads
    return Claim(f"two signals lead onto {section}", two, symptoms)
