"""Random operators, trains and faults. A shift without risky commands must pass without an accident, and
after any shift every lock must have a way out."""

from random import Random

from campaigns.outcome import Outcome, seeded_command
from campaigns.stations import some_station
from campaigns.traffic.operator import Operator
from campaigns.traffic.shift import Shift
from campaigns.traffic.way_out import tidy_up, what_is_offered
from campaigns.traffic.world import World
from stavedlo.interlocking.build import Station
from stavedlo.sim.board import SimulatedBoard

SHIFT_S = 400


def run(seed: int) -> Outcome:
    """Work random and shipped stations at random, with trains, and look for accidents and lasting locks."""
    return work_shifts(some_station(seed), seed)


def work_shifts(station: Station, seed: int, careful: int = 3, reckless: int = 1) -> Outcome:
    outcome, random = Outcome(), Random(seed)
    offered = what_is_offered(SimulatedBoard(station))
    outcome.counts["routes and throws that must come back"] = len(offered)
    for is_reckless in [False] * careful + [True] * reckless:
        shift = Shift(SimulatedBoard(station), random, outcome)
        work(shift, is_reckless=is_reckless).mend_all()
        if shift.mishaps and is_reckless:
            outcome.counts["accidents after risky commands"] += 1
        elif shift.mishaps:
            outcome.flaws.append(shift.report(shift.mishaps[0]))
        if stuck := tidy_up(shift.board) or sorted(offered - what_is_offered(shift.board)):
            outcome.flaws.append(shift.report(f"no way out: {', '.join(stuck)}"))
    return outcome


def work(shift: Shift, *, is_reckless: bool) -> World:
    """Until the shift is over, or something has gone wrong."""
    operator, world = Operator(shift, is_reckless=is_reckless), World(shift)
    while shift.board.seconds < SHIFT_S and not shift.mishaps:
        world.act()
        operator.act()
        shift.board.wait(shift.random.choice([0, 0.1, 0.5, 1, 1, 3]))
    shift.counts["reckless shifts" if is_reckless else "careful shifts"] += 1
    shift.counts["simulated seconds"] += round(shift.board.seconds)
    return world


command = seeded_command(run, default_seeds=200)
