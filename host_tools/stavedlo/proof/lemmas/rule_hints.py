"""Why the image keeps the rules' properties."""

from collections import defaultdict
from itertools import pairwise, permutations, product

from stavedlo.proof.claims.points import reliance
from stavedlo.proof.claims.releases import witness
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.terms import ALWAYS, NEVER, Term

_APPROACH_FLAGS = {"seen": "approach_occupied", "held": "approach_held"}
"""The observer's name for each, and the image's."""
_WITNESSED = {"called": "ordered", "call_on_wanted": "pn_given", "nuz": "nuz_given"}
"""What the image remembers of a command, and the observer's name for having seen it."""


def about_commands(hints: Hints) -> None:
    observer, named = hints.observer, hints.observer.named
    for name in (*observer.layout.signals, *observer.layout.sections):
        for own, seen in _WITNESSED.items():
            hints.never(hints.bit(name, own), ~named.get(f"{name}.{seen}", ALWAYS).was)
    for name in (name for name in observer.layout.points if f"{name}.rogue" in named):
        hints.never(hints.of(name, "forced"), ~named[f"{name}.ns_given"].was)
        hints.alike(hints.of(name, "known"), named.get(f"{name}.was_in_place", NEVER).was)
        is_moving, in_minus = hints.of(name, "moving"), hints.of(name, "lies_minus")
        hints.hints.append((named[f"{name}.rogue"].was,))
        hints.hints.append((is_moving, in_minus, ~named[f"{name}.ordered-"].was))
        hints.hints.append((is_moving, ~in_minus, ~named[f"{name}.ordered+"].was))


def about_points(hints: Hints) -> None:
    """A way through a section holds its points."""
    for point, section in reliance(hints.observer):
        in_minus = hints.bit(point, "lies_minus")
        hints.hints += [(step, lies) for step in hints.steps[section] for lies in (in_minus, ~in_minus)]
        relied_on = hints.observer.named.get(f"{point}.relied_on {section}", NEVER).was
        hints.never(relied_on, hints.of(point, "moving"), ~hints.of(point, "locked"))


def about_emergency_locks(hints: Hints) -> None:
    """A point is held for an emergency route only while there is one."""
    routes: dict[str, dict[Term, None]] = defaultdict(dict)
    for (point, _), ways in reliance(hints.observer).items():
        routes[point] |= dict.fromkeys(route for way in ways for route in hints.routes_over(way))
    for point, own in routes.items():
        is_held = hints.of(point, "emergency_route_lock")
        hints.hints.append((is_held, *(~hints.bit(hints.names[route], "emergency") for route in own)))
        hints.never(~is_held, *(hints.bit(point, f"emergency_over_{leg}") for leg in ("plus", "minus")))


def about_spaces(hints: Hints) -> None:
    """Where the image knows the space between two points to be empty, so does the observer."""
    known = defaultdict(list)
    for name in (name for name in hints.model.states if name.endswith(".clear")):
        known[name.partition("#")[0]].append(hints.model.states[name])
    for name in (name for name in hints.observer.named if ".space_empty" in name):
        hints.never(~hints.observer.named[name].was, *known[name.partition(".space_empty")[0]])


def about_detection(hints: Hints) -> None:
    """After the first cycle, a section is clear only once its timers have ended."""
    for name in hints.observer.layout.sections:
        kept = hints.bit(name, "occupied")
        is_clear = ~(hints.observer.occupied(name).was if kept is NEVER else kept)
        if is_clear is not ALWAYS:
            signs = (sign for timer in ("clear_delay", "tail_time") for sign in hints.timer(name, timer))
            hints.hints += [(ALWAYS.was, ~sign, is_clear) for sign in signs]
            hints.never(is_clear, hints.bit(name, "shunted"), hints.bit(name, "shunt_lost"))
        if timer := hints.timer(name, "clear_delay"):
            hints.hints.append((*timer, hints.bit(name, "shunted")))


def about_signals(hints: Hints) -> None:
    """What the image shows and remembers of a signal, the observer has seen."""
    observer, bit, output = hints.observer, hints.bit, hints.model.output
    hints.never(bit("@", "ready"), ~observer.named.get("@.has_started", ALWAYS).was)
    for name in observer.layout.signals:
        in_use = observer.named.get(f"{name}.pn_or_pp", ALWAYS).was
        hints.never(~in_use, *(bit(hints.names[route], "emergency") for route in hints.routes[name]))
        for way in observer.ways_from[name]:
            shown = observer.lets_train[name] if way.is_train else output(name, "shunt")
            for route in hints.routes_over(way):
                hints.hints += [
                    (route, bit(name, "permits"), ~each.was) for each in (shown, observer.is_off[name])
                ]
        hints.never(observer.is_off[name].was, ~bit(name, "permits"))
        hints.never(bit(name, "call_on_wanted"), ~bit(name, "emergency_route"))
    for name in observer.layout.sections:
        hints.never(bit(name, "nuz"), ~bit(name, "faulty"))


def about_blocks(hints: Hints) -> None:
    """A train that has not been seen beyond a block is held in one of its sections."""
    layout = hints.observer.layout
    for name, signal in layout.signals.items():
        if (is_inside := hints.observer.named.get(f"{name}.train_in_block")) is not None:
            sections = stretch_from(signal.ahead, layout).sections
            hints.hints.append((is_inside.was, *(~hints.bit(each, "holds_train") for each in sections)))


def about_routes(hints: Hints) -> None:
    """The observer knows of each route. One under AB keeps every other train route off its sections."""
    observer, over = hints.observer, defaultdict(list)
    starting: dict[str, dict[str, None]] = defaultdict(dict)
    for way in observer.ways:
        starting[way.sections[0]][way.start.name] = None
    for way in observer.ways:
        for is_set in hints.routes_over(way):
            hints.alike(is_set, observer.is_set[way].was)
            passed = (name for section in way.sections[1:] for name in starting[section])
            hints.never(is_set, *(hints.bit(name, "routed") for name in passed))
            for section in way.sections if way.is_train else ():
                over[section].append(is_set)
    for one, other in dict.fromkeys(pair for routes in over.values() for pair in permutations(routes, 2)):
        hints.never(hints.under_ab(one), other, hints.under_ab(other))


def about_release(hints: Hints) -> None:
    """A route that its signal still owns has been released nowhere."""
    bit, observer = hints.bit, hints.observer
    for name in observer.layout.sections:
        hints.never(~bit(name, "run_over"), bit(name, "left"), *hints.timer(name, "passage_time")[:1])
    for name, ways in observer.ways_from.items():
        hints.never(bit(name, "cancelling"), bit(name, "called"), bit(name, "permits"))
        for way in ways:
            for is_set in hints.routes_over(way):
                hints.never(is_set, *(bit(section, "holds_rear") for section in way.sections[1:]))


def about_order(hints: Hints) -> None:
    """Without NUZ, a route is run over from its start."""
    bit = hints.bit
    for name, first in dict.fromkeys((way.start.name, way.sections[0]) for way in hints.observer.ways):
        signs = (bit(first, "run_over"), bit(first, "holds_rear"))
        hints.hints += [(bit(name, "routed"), sign, ~bit(name, "entered")) for sign in signs]
    for way in hints.observer.ways:
        for is_set, (behind, section) in product(hints.routes_over(way), pairwise(way.sections)):
            hints.hints.append((is_set, hints.bit(section, "run_over"), ~hints.bit(behind, "run_over")))


def about_chains(hints: Hints) -> None:
    """Without NUZ, what is left of a route runs on to its end."""
    bit, over = hints.bit, defaultdict(list)
    for way in hints.observer.ways:
        for joint in pairwise(way.sections):
            over[joint].append(way)
    for (section, following), ways in over.items():
        signals = hints.observer.ways_from.items()
        starting = [name for name, own in signals if own and own[0].sections[0] == following]
        for step in hints.steps_for(section, ways):
            having = [way for way in ways if step in hints.steps_for(section, [way])]
            hints.never(step, ~bit(following, "locked"), bit(following, "holds_rear"))
            hints.never(
                step, *hints.other_steps(following, having), *(bit(name, "routed") for name in starting)
            )


def about_authorities(hints: Hints) -> None:
    """Where the observer takes it that a train may still pass a signal, so does the image."""
    bit, named = hints.bit, hints.observer.named
    for name, routes in hints.routes.items():
        may_live, lingers, called_on = (
            named.get(f"{name}.{fact}", NEVER).was for fact in ("authority_may_live", "lingers", "called_on")
        )
        hints.hints.append((may_live, ~bit(name, "counting"), ~bit(name, "permits")))
        hints.hints.append((lingers, ~bit(name, "after_call_on"), ~hints.of(name, "calling_on")))
        none = [
            ~bit(hints.names[route], "emergency") for route in routes if hints.names[route].startswith("VC")
        ]
        hints.hints += [(called_on, *none), (bit(name, "call_on_wanted"), *none)]


def about_passage(hints: Hints) -> None:
    """Whatever the image has concluded of a movement, the observer has too."""
    bit, observer, named = hints.bit, hints.observer, hints.observer.named
    for name in hints.observer.layout.sections:
        for fact, own in (("visited", "run_over"), ("has_left", "left")):
            if (term := named.get(f"{name}.{fact}")) is not None:
                hints.never(bit(name, own), ~term.was)
        hints.never(bit(name, "holds_rear"), ~named[f"{name}.in_turn"].was)
    for name, ways in observer.ways_from.items():
        turning = (bit(name, "reversing"), bit(name, "reversing_over_gap"))
        hints.never(~named.get(f"{name}.let_out", ALWAYS).was, *turning)
        hints.never(~named.get(f"{name}.rc_given", ALWAYS).was, bit(name, "cancelling"))
        for first in dict.fromkeys(way.sections[0] for way in ways):
            signs = (bit(name, "routed"), bit(name, "entered"), *hints.steps_for(first, ways))
            hints.never(~named[f"{first}.in_turn"].was, *signs)
            hints.never(~bit(first, "run_over"), bit(name, "entered"))
        for kind, (fact, flag) in product(("train", "shunt"), _APPROACH_FLAGS.items()):
            hints.never(named.get(f"{name}.{kind}_{fact}", NEVER).was, ~bit(name, flag))
    for key, term in named.items():
        name, _, fact = key.rpartition(".")
        kind, *words = fact.split()
        through = observer.ways_through.get(name, [])
        if kind == "was_reset":
            hints.never(term.was, ~bit(name, "being_reset"))
        elif kind == "locked_for":
            hints.never(~term.was, *hints.steps_for(name, (through[int(place)] for place in words)))
        elif kind == "seen":
            ways = [
                way
                for way in through
                if name in way.to_be_passed and witness(way, name, observer) == words[0]
            ]
            signs = (bit(words[0], "run_over"), bit(name, "left"), *hints.timer(name, "passage_time")[:1])
            hints.hints += [(step, sign, ~term.was) for step in hints.steps_for(name, ways) for sign in signs]
            for line in dict.fromkeys(way.line for way in ways if way.line):
                hints.never(bit(line, "departure_reached"), ~term.was)


def about_unseen_passage(hints: Hints) -> None:
    """Track without a detector is left with the section before it, unless NUZ has cut the two apart."""
    bit, observer = hints.bit, hints.observer
    for way in observer.ways:
        for place, name in enumerate(way.sections):
            if observer.is_watched(name):
                continue
            own = hints.steps_for(name, [way])
            if name not in way.to_be_passed:
                hints.never(bit(name, "left"), *own)
                continue
            is_seen = observer.named.get(f"{name}.seen {witness(way, name, observer)}", ALWAYS).was
            uncut = []
            for behind in reversed(way.sections[:place]):
                uncut.append(~bit(behind, "faulty"))
                for step in hints.steps_for(behind, [way]):
                    hints.hints += [(step, *uncut, bit(behind, "left"), each, ~is_seen) for each in own]
                if observer.is_watched(behind):
                    break
