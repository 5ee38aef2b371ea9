"""Local control posts: PST>, PST< and NPST."""

from collections.abc import Iterator

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Post, Station
from stavedlo.interlocking.rules.fouling import shunts_onto
from stavedlo.interlocking.rules.routes import can_have


def apply(station: Station) -> None:
    for post in station.posts.values():
        _post(post, station)


def _would_foul(post: Post, station: Station) -> Bit:
    """A locked route needs one of its sections clear, and the post holds no point that allows for it."""
    return any_of(
        step.locked.was
        for step in station.steps.values()
        for hazard in step.entry.hazards
        if shunts_onto(post, hazard, station)
    )


def _no_train_is_coming(post: Post, station: Station) -> Iterator[Bit]:
    """On a line or in a block, a train runs onto track that no route has locked."""
    stretches = [(line.entry.sections, line) for line in station.lines.values()]
    in_the_station = [(each.usual.sections, None) for each in station.table.block_lines if not each.line]
    for names, line in (*stretches, *in_the_station):
        if not set(names).isdisjoint(post.entry.sections):
            sections = [station.sections[name] for name in names]
            yield from (section.clear & ~section.locked.was for section in sections)
            if line:
                yield ~line.granted
                yield from (~step.locked.was for step in station.steps_onto(line))


def _post(post: Post, station: Station) -> None:
    entry, handed_over = post.entry, post.handed_over
    sections = [station.sections[name] for name in entry.sections]
    held = station.machines_of(entry.holds)
    freed = {station.points[name].machine: station.points[name] for name in entry.frees}
    all_clear = all_of(section.clear for section in sections)

    given = station.command(
        f"PST> {post.name}",
        *(~s.locked.was & ~s.claimed.was & ~s.local.was & ~s.still_running for s in sections),
        *(machine.usable & can_have(machine, position) for machine, position in held.items()),
        *(machine.unlocked & ~machine.freed.was for machine in freed),
        ~_would_foul(post, station),
        *_no_train_is_coming(post, station),
        ~post.emergency_locked.was,
    )
    # TS 3/2008-Z 4.1.2: while a section is occupied, only force takes control back.
    returned = station.command(f"PST< {post.name}", handed_over.was, all_clear)
    words = f"NPST {post.name}"
    forced = station.command(words, handed_over.was, warns_unless=all_clear & ~station.endangers[words])
    handed_over.latch(on=given, off=returned | forced)

    for section in sections:
        section.local.when(handed_over)
    for machine, position in held.items():
        machine.called_by_post[position].when(given)
        machine.post_locked.when(handed_over)
    active = handed_over.was & handed_over & all_of(p.detected for machine in held for p in machine.points)
    post.output("active", active)
    for machine, point in freed.items():
        machine.freed.when(handed_over)
        plus, minus = (_switch(point.name, fact, station) for fact in ("local_plus", "local_minus"))
        machine.called_locally[point.turns("+")].when(active & plus & ~minus)
        machine.called_locally[point.turns("-")].when(active & minus & ~plus)


def _switch(point: str, fact: str, station: Station) -> Bit:
    """Posts that free the same point share its switch."""
    existing = station.circuit.named.get(f"{point}.{fact}")
    return station.points[point].input(fact) if existing is None else existing
