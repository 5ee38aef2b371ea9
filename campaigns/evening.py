"""An evening on a real layout: short circuits, dirty wheels and unseen wagons must cost no risky command."""

from random import Random

from campaigns.outcome import Outcome, seeded_command
from stavedlo.interlocking.build import Station, build
from stavedlo.sim.board import SimulatedBoard, cycles_in
from stavedlo.sim.trains import Traffic

_TRAINS = 10
_RUN_S = 600
_TAIL_S = 20
"""A train of 120 m that starts from rest needs 17 s to draw its wagons out of a section."""
_SHORT_EVERY_S = 40
_JOURNEYS = [
    ("West", ["VC L 1K", "VC L1 East"]),
    ("West", ["VC L 2K", "VC L2 East"]),
    ("East", ["VC S 1K", "VC S1 West"]),
    ("East", ["VC S 2K", "VC S2 West"]),
]


def run(seed: int) -> Outcome:
    """Run trains through the station boosted, with short circuits, dirty wheels and unseen wagons."""
    engines_only = seed % 2 == 1
    station = build("boosted", {"sections": {}, "timing": {"tail_time": _TAIL_S * engines_only}})
    return evening(station, seed, _TRAINS, engines_only=engines_only)


def evening(station: Station, seed: int, trains: int, *, engines_only: bool) -> Outcome:
    random, board, outcome = Random(seed), SimulatedBoard(station), Outcome()
    traffic, shorts = Traffic(board), _Shorts(board, random, outcome)
    for _ in range(trains):
        line, commands = random.choice(_JOURNEYS)
        train = traffic.enter(line, random.choice([20, 120] if engines_only else [20, 120, 240]))
        train.has_dirty_wheels, train.has_unseen_wagons = True, engines_only
        shorts.may_come, deadline = True, board.seconds + _RUN_S
        for command in commands:
            while board.command(command).word != "OK" and board.seconds < deadline:
                board.wait(1)
        while traffic.trains and not traffic.accidents and board.seconds < deadline:
            # An impatient operator finds any point that is free too soon.
            board.command(f"S{random.choice('+-')} {random.choice(list(station.table.points))}")
        shorts.may_come = False
        board.wait(2 * _TAIL_S)
        if flaw := _flaw(board, traffic):
            outcome.flaws.append(f"after {' and '.join(commands)}, at {board.seconds:g} s: {flaw}")
            break
        outcome.counts["trains"] += 1
    return outcome


class _Shorts:
    """Each takes one district or all, for up to 15 s."""

    def __init__(self, board: SimulatedBoard, random: Random, outcome: Outcome) -> None:
        self.may_come, self._cycles_to_go = False, 0
        self._board, self._random, self._outcome = board, random, outcome
        board.before_cycle.append(self._cycle)

    def _cycle(self) -> None:
        random, side = self._random, self._board.trackside
        if self._cycles_to_go:
            self._cycles_to_go -= 1
            if not self._cycles_to_go:
                side.switch_power(None, on=True)
        elif self.may_come and random.randrange(cycles_in(_SHORT_EVERY_S)) == 0:
            side.switch_power(random.choice([None, *self._board.station.table.districts]), on=False)
            self._cycles_to_go = cycles_in(random.choice([0.2, 1, 3, 15]))
            self._outcome.counts["short circuits"] += 1


def _flaw(board: SimulatedBoard, traffic: Traffic) -> str:
    if traffic.accidents:
        return str(traffic.accidents[0])
    if traffic.trains:
        return "the train has not got through"
    left = [
        f"{name} is {colour}"
        for name in board.station.table.sections
        if (colour := board.colour(name)) != "grey"
    ]
    return ", ".join(left)


command = seeded_command(run, default_seeds=20)
