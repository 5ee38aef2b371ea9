"""Point control: detection, throwing one after another, the time-out, and key locks."""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, Wire, all_of, any_of, none_of
from stavedlo.interlocking.rules.elements import KeyLock, Machine, Point, Section, Station
from stavedlo.station.plan.layout import Position
from stavedlo_board.interfaces import CYCLE_MS

POSITIONS: tuple[Position, ...] = ("+", "-")


def apply(station: Station) -> None:
    supply = _Supply(station)
    for machine in station.machines:
        if machine.points[0].entry.has_motor:
            _motor(machine, supply, station)
        for point in machine.points:
            point.lost.when(point.detected.falls & ~machine.moving.was)
            for position in POSITIONS:
                point.detected_in[point.turns(position)].when(point.detected & machine.lies(position))
            if point.turns("+") == "-":
                point.state("lies_minus").when(~machine.minus)
    for lock in station.key_locks.values():
        _key_lock(lock, station)


class _Supply:
    """Lets one machine start at a time, as the starting current is the heavy one."""

    def __init__(self, station: Station) -> None:
        self._is_shared = station.timing.point_stagger > 0
        self._busy = station.latch("supply_busy")
        # Starting the timer and acting on its end take a cycle each.
        pause = station.timer("supply_pause", max(0, station.timing.point_stagger - 2 * CYCLE_MS / 1000))
        pause.runs.when(self._busy)
        self._busy.latch(off=pause.done)
        self._taken: Bit = self._busy.was

    def grants(self, wanted: Bit) -> Bit:
        if not self._is_shared:
            return wanted
        granted = wanted & ~self._taken
        self._taken |= wanted
        self._busy.latch(on=wanted)
        return granted


def _motor(machine: Machine, supply: _Supply, station: Station) -> None:
    was_moving = machine.moving.was
    driving, forced, known = machine.latch("driving"), machine.latch("forced"), machine.latch("known")
    reads = {point: _contacts(point) for point in machine.points}
    for point in machine.points:
        in_place = any_of(reads[point][position] & machine.lies(position) for position in POSITIONS)
        is_open = ~any_of(reads[point].values()) & ~was_moving
        point.detected.when((in_place & was_moving.implies(driving.was)) | _bounces(point, is_open))
    arrived = all_of(point.detected for point in machine.points)
    sections = [station.sections[point.entry.section] for point in machine.points]
    clear = all_of(section.clear for section in sections)
    may_start = clear & all_of(_is_beyond_doubt(section) for section in sections)
    machine.movable.when(all_of([machine.unlocked, ~machine.freed.was, may_start]))
    # Without feedback, nothing is known of a point until it has been thrown. A hand may move it after that,
    # so where its position is only assumed, it is thrown again each time.
    is_trusted = none_of([point.input("assumed") for point in machine.points])
    machine.usable.when(arrived | was_moving | (~(known.was & is_trusted) & machine.movable))

    ordered, by_force = _commands(machine, arrived, may_start, station)
    accepted = station.route_accepted | station.emergency_accepted
    called = {
        p: (machine.asked[p] & accepted) | machine.called_by_ab[p] | machine.called_by_post[p]
        for p in POSITIONS
    }
    is_placed = (known.was | arrived) & (is_trusted | was_moving)
    throw = {
        position: any_of(
            [
                ordered[position] & ~(machine.lies(position) & ((arrived & is_trusted) | was_moving)),
                called[position] & machine.movable & ~(machine.lies(position) & is_placed),
                machine.called_locally[position] & machine.unlocked & may_start & ~machine.lies(position),
            ]
        )
        for position in POSITIONS
    }
    thrown = throw["+"] | throw["-"]
    # A free point at rest is taken to lie where it is detected, as at start-up. A locked one is not.
    idle = all_of([machine.unlocked, ~was_moving, ~called["+"], ~called["-"], ~thrown])
    found = {
        position: idle & all_of(contacts[position] for contacts in reads.values()) for position in POSITIONS
    }
    machine.minus.when((machine.minus.was | throw["-"] | found["-"]) & ~throw["+"] & ~found["+"])
    known.latch(on=arrived | thrown)

    timeout = machine.timer("timeout", station.timing.point_timeout)
    timeout.runs.when(driving & ~thrown)
    forced.latch(on=by_force, off=~machine.moving)
    may_move = clear | forced.was | by_force
    given_up = was_moving & ~thrown & ~arrived & (timeout.done | (~driving.was & ~may_move))
    machine.moving.when(thrown | (was_moving & ~arrived & ~given_up))
    is_ready = TRUE if may_start is clear else may_start | forced.was | by_force
    driving.latch(on=supply.grants(machine.moving & ~driving.was & is_ready), off=~machine.moving)
    machine.failed.latch(on=given_up, off=arrived | thrown)
    station.circuit.notices.append(machine.failed)
    for point in machine.points:
        to_minus = machine.minus if point.turns("-") == "-" else ~machine.minus
        point.output("drive_plus", driving & may_move & ~to_minus)
        point.output("drive_minus", driving & may_move & to_minus)


def _is_beyond_doubt(section: Section) -> Bit:
    """What a filter takes for noise may be a train that has just come, and without power none shows."""
    return section.live & (section.quiet if section.entry.occupy_filter else TRUE)


def _bounces(point: Point, is_open: Bit) -> Bit:
    """A point at rest keeps its detection for `point_filter`, unless its other contact is made."""
    if not point.entry.point_filter:
        return FALSE
    lasted = point.timer("point_filter", point.entry.point_filter)
    lasted.runs.when(is_open)
    return point.detected.was & is_open & ~lasted.done


def _contacts(point: Point) -> dict[Position, Bit]:
    """By its machine's position."""
    plus, minus = point.input("plus"), point.input("minus")
    return {point.turns("+"): plus & ~minus, point.turns("-"): minus & ~plus}


def _commands(
    machine: Machine, arrived: Bit, clear: Bit, station: Station
) -> tuple[dict[Position, Bit], Bit]:
    """S+ and S- need the section clear. NS+ and NS- do not, but no command moves a locked point."""
    ordered: dict[Position, Bit] = dict.fromkeys(POSITIONS, FALSE)
    by_force = Wire()
    unreserved = all_of(~station.sections[point.entry.section].reserved for point in machine.points)
    for point in machine.points:
        for position in POSITIONS:
            unkeyed = [machine.lock_released] if point.entry.key_lock and position == "-" else []
            plain = station.command(f"S{position} {point.name}", machine.movable, unreserved, *unkeyed)
            forced = station.command(
                f"NS{position} {point.name}",
                machine.unlocked,
                ~machine.freed.was,
                unreserved,
                *unkeyed,
                warns_unless=clear & arrived,
            )
            ordered[point.turns(position)] |= plain | forced
            by_force.when(forced)
    return ordered, by_force


def _key_lock(lock: KeyLock, station: Station) -> None:
    """The key comes out of hand points' own lock only in plus, so holding it proves them. Points with a
    motor prove themselves, and need no key."""
    machines, released = lock.machines, lock.released
    by_hand = [machine for machine in machines if not machine.points[0].entry.has_motor]
    key_in = lock.input("key_in") if by_hand else TRUE
    are_back = (m.lies("+") & ~m.moving.was for m in machines if m not in by_hand)
    unlocked = all_of(machine.unlocked for machine in machines)
    released.latch(
        on=station.command(f"UK {lock.name}", unlocked, ~lock.emergency_locked.was, ~released.was),
        off=station.command(f"ZUK {lock.name}", released.was, key_in, *are_back),
    )
    lock.output("release", released)
    for machine in machines:
        machine.lock_released.when(released.was)
    for machine in by_hand:
        machine.usable.when(key_in & ~released.was)
        for point in machine.points:
            point.detected.when(machine.usable)
