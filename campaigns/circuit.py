"""The shipped oval, left to itself for an hour."""

from collections import Counter

from campaigns.outcome import Outcome, seeded_command
from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import Traffic
from stavedlo.sim.trains.line_up import line_up

_LAP_S_MAX = 600


def run(seed: int) -> Outcome:
    """Let trains circulate for an hour under block and AB: three of them, then four, five, one and two."""
    return circulate(SimulatedBoard(build("circuit")), trains=(seed + 2) % 5 + 1, seconds=3600)


def circulate(board: SimulatedBoard, trains: int, seconds: int) -> Outcome:
    """No command is given. A lap is counted as a train comes into track 1K."""
    outcome, traffic = Outcome(), Traffic(board)
    laps: Counter[str] = Counter()

    def count(section: str, is_occupied: bool) -> None:
        if section == "1K" and is_occupied:
            laps.update(name for name, train in traffic.trains.items() if section in train.sections)

    def hear(line: str) -> None:
        if line.startswith(("NOTE", "FAULT")):
            outcome.flaws.append(line)

    traffic.on_detector.append(count)
    board.listeners.append(hear)
    line_up(traffic, board.station.layout, trains)
    board.wait(seconds)
    outcome.flaws += map(str, traffic.accidents)
    for name, train in traffic.trains.items():
        if train.is_held or laps[name] < max(1, seconds // _LAP_S_MAX):
            outcome.flaws.append(f"train {name} has stopped after {laps[name]} laps")
    outcome.counts["laps"] = laps.total()
    return outcome


command = seeded_command(run, default_seeds=5)
