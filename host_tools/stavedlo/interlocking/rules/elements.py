"""The bits that more than one rule uses. Each is defined by the module named beside it.

`stavedlo.interlocking.wording.facts` says in words what every bit means.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, Pulse, Wire, all_of, any_of
from stavedlo.interlocking.logic.circuit import Circuit, Element
from stavedlo.station.plan import layout
from stavedlo.station.plan.blocks import Direction
from stavedlo.station.plan.layout import Leg
from stavedlo.station.table import model
from stavedlo.station.table.speeds import SPEED_STEPS


class Section(Element):
    def __init__(self, circuit: Circuit, entry: layout.Section) -> None:
        super().__init__(circuit, "section", entry.name)
        self.entry = entry
        self.steps: list[Step] = []
        self.powered = self.live = TRUE  # power
        self.occupied = self.state("occupied")  # detection
        self.clear = ~self.occupied
        """Track without detection counts as clear, except in an approach area."""
        self.quiet = TRUE
        """Its detector shows nothing at all."""
        self.reads_clear = TRUE
        """The same, less noise, and less what it shows without power."""
        self.tail_is_over = Wire()
        self.haunted = Pulse()
        """It became occupied without power, when no train can have moved."""
        self.sighted = Pulse()
        """Where detectors see only part of a train: its detector has just seen one."""
        self.seen = self.state("seen")
        """Its detector shows a vehicle, or did within clear_delay."""
        self.being_reset = self.latch("being_reset")
        self.unplugged = Wire()
        self.locked = self.state("locked")  # routes
        self.for_train = self.latch("for_train")
        self.entered_from: list[Signal] = []
        """The signals whose routes begin with it."""
        self.run_over = self.latch("run_over")  # passage
        self.left = self.latch("left")
        self.still_running = self.wire("still_running")  # standstill
        self.holds_rear = self.latch("holds_rear")  # release
        self.faulty = self.latch("faulty")
        self.nuz = self.latch("nuz")
        self.released = Pulse()
        self.claimed = self.state("claimed")  # emergency
        self.local = self.state("local")  # local_control
        self.guarded = self.wire("guarded")  # fouling
        self.reserved = self.wire("reserved")  # ab

    @property
    def open_to_trains(self) -> Bit:
        """For a line or a block, where no route locks it."""
        return self.clear & ~self.local.was


class Point(Element):
    """Coupled points each have one of these, and share a `Machine`."""

    machine: "Machine"

    def __init__(self, circuit: Circuit, entry: layout.Point) -> None:
        super().__init__(circuit, "derailer" if entry.is_derailer else "point", entry.name)
        self.entry = entry
        self.detected = self.state("detected")  # points
        self.detected_in = {"+": self.wire("in_plus"), "-": self.wire("in_minus")}
        self.lost = Pulse()

    def turns(self, position: layout.Position) -> layout.Position:
        """Its machine's position for one of its own, and the other way round."""
        is_opposite = Leg(self.machine.name, "-") in self.entry.partners
        return layout.other(position) if is_opposite else position


class Lockable(Element):
    """Whatever can take an emergency lock."""

    def declare_emergency_lock(self) -> None:
        self.emergency_locked = self.state("emergency_locked")  # emergency_locks
        self.hand_lock = self.latch("hand_lock")
        self.held_for_emergency_route = self.latch("emergency_route_lock")
        self.lock_lifted = Wire()


class Machine(Lockable):
    """What moves as one. Its bits go by the name of any of its points, its positions by the first's."""

    def __init__(self, points: list[Point]) -> None:
        first, self.points = points[0], points
        super().__init__(first.circuit, first.kind, first.name, "/".join(point.name for point in points))
        self.aliases = [leg.point for leg in first.entry.partners if leg.position == "+"]
        self.minus = self.state("lies_minus")  # points
        self.aliases = [point.name for point in points[1:]]
        self.lock_released = Wire()
        self.moving = self.state("moving")
        self.failed = self.latch("failed")
        self.usable = self.wire("usable")
        self.movable = self.wire("movable")
        self.asked = {"+": Wire(), "-": Wire()}  # routes
        self.called_by_ab = {"+": Wire(), "-": Wire()}
        self.called_by_post = {"+": Wire(), "-": Wire()}  # local_control
        self.called_locally = {"+": Wire(), "-": Wire()}
        self.freed = self.state("freed")
        self.post_locked = self.state("post_locked")
        self.route_locked = self.state("locked")  # routes
        self.declare_emergency_lock()
        self.upset = Pulse()  # emergency_locks

    def lies(self, position: layout.Position) -> Bit:
        """Where it lies, or is on its way to."""
        return self.minus.was if position == "-" else ~self.minus.was

    @property
    def unlocked(self) -> Bit:
        return all_of([~self.route_locked.was, ~self.emergency_locked.was, ~self.post_locked.was])


class KeyLock(Lockable):
    def __init__(self, circuit: Circuit, name: str, machines: list[Machine]) -> None:
        super().__init__(circuit, "key_lock", name)
        self.machines = machines
        self.released = self.latch("release")  # points
        self.declare_emergency_lock()


class Step(Element):
    def __init__(self, circuit: Circuit, entry: model.Step, section: Section) -> None:
        section.steps.append(self)
        super().__init__(circuit, "step", f"{entry.section}#{len(section.steps)}", entry.section)
        self.entry, self.section = entry, section
        self.follows: dict[Step, None] = {}
        """The steps that come before it in some route."""
        self.ends_shunting = False
        self.locked = self.latch("locked")  # routes
        self.asked, self.repeated = Wire(), Wire()
        self.seen_ahead = Wire()  # passage
        self.arrives = Pulse()  # release
        self.still_running = self.latch("still_running")  # standstill
        self.free = self.wire("free")
        self.flank_clear = self.wire("flank_clear")  # fouling


class Signal(Element):
    def __init__(self, circuit: Circuit, entry: model.SignalEntry) -> None:
        super().__init__(circuit, "signal", entry.name)
        self.entry = entry
        self.routes: list[Route] = []
        self.routed = self.state("routed")  # routes
        self.train_route = self.wire("train_route")
        self.swamped = self.latch("swamped")  # entry
        self.may_be_entered = Wire()
        self.out_of_sight = self.latch("out_of_sight")
        self.entered = self.latch("entered")  # entry
        self.in_doubt = self.wire("in_doubt")
        self.sound = self.wire("sound")  # release
        self.path_clear = self.wire("path_clear")
        self.spoiled = Wire()
        self.called = self.latch("called")  # signals
        self.conditions_met = self.wire("conditions_met")
        self.stop_ordered = Wire()
        self.stop_typed = Wire()
        self.wanted = Wire()
        self.permits = self.state("permits")  # aspects
        self.has_white = Wire()
        self.allows = {step: self.wire(f"allows_{step}") for step in SPEED_STEPS}
        self.cancelling = self.latch("cancelling")  # cancelling
        self.counting = self.latch("counting")
        self.has_waited = Wire()
        self.delay_applies = self.wire("delay_applies")  # approach
        self.approach_locked = self.wire("approach_locked")
        self.lets_past = Wire()
        self.lingers = Wire()
        self.authority_lapses = Pulse()
        self.train_held = Pulse()  # rbc
        self.train_stands = self.latch("train_stands")
        self.no_etcs_train = self.wire("no_etcs_train")
        self.dark = self.wire("dark")
        self.unlit = self.wire("unlit")  # blocks
        self.next_allows = {step: Wire() for step in SPEED_STEPS}
        self.call_on = self.state("calling_on")  # emergency
        self.has_emergency_train_route = Wire()

    @property
    def first(self) -> Section:
        """The section with which all its routes begin."""
        return self.routes[0].sections[0]

    @property
    def permits_train(self) -> Bit:
        return self.permits & self.train_route

    def has_one_of(self, routes: list["Route"]) -> Bit:
        if routes and len(routes) == len(self.routes):
            return self.routed.was
        return any_of(route.set.was for route in routes)

    @property
    def routes_seen_only_at_the_end(self) -> list["Route"]:
        return [route for route in self.routes if route.first_detected not in route.way]

    def routes_of(self, kind: model.RouteKind) -> list["Route"]:
        return [route for route in self.routes if route.entry.kind == kind]


class Route(Element):
    def __init__(self, circuit: Circuit, entry: model.Route, signal: Signal, steps: list[Step]) -> None:
        super().__init__(circuit, "route", f"{entry.kind} {entry.words}")
        self.entry, self.signal, self.steps = entry, signal, steps
        signal.routes.append(self)
        self.is_train = entry.kind == "VC"
        self.sections = [step.section for step in steps]
        if signal not in self.sections[0].entered_from:
            self.sections[0].entered_from.append(signal)
        for behind, step in pairwise(steps):
            step.follows[behind] = None
        steps[-1].ends_shunting |= not self.is_train
        self.way = [step.section for step in steps if not step.entry.is_destination]
        """Its sections, less the destination."""
        self.first_detected = next((section for section in self.sections if section.entry.detected), None)
        self.has_a_blind_spot = not all(section.entry.detected for section in self.way)
        self.asked = Wire()  # routes, emergency
        self.set = self.latch("set")  # routes
        self.emergency = self.latch("emergency")  # emergency
        self.barred = Wire()  # block_direction
        self.automatic = self.latch("automatic")  # ab
        self.repeated = Pulse()


class Line(Lockable):
    def __init__(self, circuit: Circuit, entry: model.LineEntry) -> None:
        super().__init__(circuit, "line", entry.name)
        self.entry = entry
        self.declare_emergency_lock()
        self.takes_departure = self.wire("takes_departure")  # lines, blocks
        self.next_allows = {step: Wire() for step in SPEED_STEPS}
        """At the first signal that a departure meets."""
        self.theirs_allows = {step: Wire() for step in SPEED_STEPS}  # lines
        self.consent, self.granted = self.wire("consent"), Wire()
        self.theirs_clear, self.wholly_clear = Wire(), Wire()
        self.open_beyond, self.taken_beyond = Wire(), Wire()
        """The neighbour's part of the line, up to its first signal, is known to be clear; to be occupied."""
        self.may_send = Wire()  # block_direction


class InForce:
    """A direction of a block line is the one in which trains may run."""

    def __init__(self) -> None:
        self.now, self.was = Wire(), Wire()

    def when(self, now: Bit, was: Bit) -> None:
        self.now.when(now)
        self.was.when(was)


class Crossing(Element):
    def __init__(self, circuit: Circuit, entry: layout.Crossing) -> None:
        super().__init__(circuit, "crossing", entry.name)
        self.entry = entry
        self.forced_open = self.latch("forced_open")  # crossings
        self.warned = Wire()
        self.closed = self.wire("closed")
        self.annulled = self.wire("annulled")  # crossing_approach


class Station(Element):
    """All the elements of one station."""

    def __init__(self, table: model.Table) -> None:
        circuit = Circuit(table.bar_name, table.timing.confirm)
        super().__init__(circuit, "station", "@")
        self.table, self.timing = table, table.timing
        self.ready = self.latch("ready")  # start_up
        self.route_accepted = Wire()  # routes
        self.emergency_accepted = Wire()  # emergency
        self.in_force: dict[Direction, InForce] = defaultdict(InForce)  # block_direction
        self.signals = {name: Signal(circuit, entry) for name, entry in table.signals.items()}
        self.sections = {name: Section(circuit, entry) for name, entry in table.sections.items()}
        self.points = {name: Point(circuit, entry) for name, entry in table.points.items()}
        self.lines = {name: Line(circuit, entry) for name, entry in table.lines.items()}
        self.crossings = {name: Crossing(circuit, entry) for name, entry in table.crossings.items()}
        self.machines: list[Machine] = []
        for point in self.points.values():
            if not hasattr(point, "machine"):
                self.machines.append(Machine([self.points[leg.point] for leg in point.entry.legs_in("+")]))
                for moved in self.machines[-1].points:
                    moved.machine = self.machines[-1]
        by_key: dict[str, list[Machine]] = defaultdict(list)
        for machine in self.machines:
            if key_lock := machine.points[0].entry.key_lock:
                by_key[key_lock].append(machine)
        self.key_locks = {name: KeyLock(circuit, name, machines) for name, machines in by_key.items()}
        legs = [Leg(name, "+") for name in self.points] + [Leg(name, "-") for name in self.points]
        self.leads_by = {leg: ~self.detected_in(leg.opposite) for leg in legs}
        """The point lies this way. One without detection leads both ways."""
        steps = dict.fromkeys(step for route in table.routes for step in route.steps)
        self.steps = {step: Step(circuit, step, self.sections[step.section]) for step in steps}
        self.routes = [
            Route(circuit, route, self.signals[route.start], [self.steps[step] for step in route.steps])
            for route in table.routes
        ]
        self.posts = {name: Post(circuit, entry) for name, entry in table.posts.items()}
        self.endangers: dict[str, Wire] = defaultdict(Wire)  # fouling
        """By command: it would end the last dependency that eliminates an occupied section."""

    def command(self, words: str, *needs: Bit, warns_unless: Bit | None = None) -> Bit:
        """A command that waits for the start-up to end, as nearly all do."""
        return self.circuit.command(words, needs=[self.ready.was, *needs], warns_unless=warns_unless)

    def steps_onto(self, line: Line) -> list[Step]:
        """The last step of each departure."""
        return [step for step in self.steps.values() if step.entry.line == line.name]

    def machines_of(self, legs: Iterable[Leg]) -> dict[Machine, layout.Position]:
        return {self.points[leg.point].machine: self.points[leg.point].turns(leg.position) for leg in legs}

    def detected_in(self, leg: Leg) -> Bit:
        return self.points[leg.point].detected_in[leg.position]

    def leads(self, legs: Iterable[Leg]) -> Bit:
        return all_of(self.leads_by[leg] for leg in legs)

    def occupied(self, section: str | None, *, unseen: bool) -> Bit:
        """`unseen` is the answer where there is no section, or it has no detection."""
        if section is None or not self.sections[section].entry.detected:
            return TRUE if unseen else FALSE
        return self.sections[section].occupied


class Post(Lockable):
    def __init__(self, circuit: Circuit, entry: layout.Post) -> None:
        super().__init__(circuit, "post", entry.name)
        self.entry = entry
        self.declare_emergency_lock()
        self.handed_over = self.latch("handed_over")  # local_control
