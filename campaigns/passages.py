"""One orderly movement over every route: the signal clears, the train arrives, and no lock is left."""

from campaigns.outcome import Outcome, seeded_command
from campaigns.stations import some_station
from stavedlo.interlocking.build import Station
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trackside import POINT_CYCLES
from stavedlo.sim.trains import Traffic, Train
from stavedlo.station.plan.layout import Kind
from stavedlo.station.table.model import Route

_LENGTH = 25
_SETTING_S = 30
_RUN_S = 900


def run(seed: int) -> Outcome:
    """Send a train over every route of random and shipped stations."""
    return pass_over_all(some_station(seed))


def pass_over_all(station: Station) -> Outcome:
    outcome = Outcome()
    for route in station.table.routes:
        board = SimulatedBoard(station)
        traffic = Traffic(board)
        _by_hand(route, board)
        _throw_flank_points(route, board)
        train = _train_at_start(route, board, traffic)
        if train is None:
            outcome.counts["routes left out: no train can wait for them"] += 1
        elif refusal := _set(route, board):
            outcome.flaws.append(f"{route.kind} {route.words}: {refusal}")
        elif not _starts(train, board) and station.layout.signals[route.start].keys.lamps is not None:
            outcome.counts["routes left out: the signal lacks lamps"] += 1
        else:
            outcome.counts["passages"] += 1
            _run_out(train, board, traffic)
            if flaw := _flaw(route, train, board, traffic):
                outcome.flaws.append(f"{route.kind} {route.words}: {flaw}")
    return outcome


def _by_hand(route: Route, board: SimulatedBoard) -> None:
    """Nothing is to set a route, or to take the train on past this one's end."""
    table = board.station.table
    if automatic := [other.start for other in table.routes if other.starts_in_ab]:
        for signal in automatic:
            board.command(f"AB< {signal}")
            board.command(f"RC {signal}")
        board.wait(table.timing.train_cancel + table.timing.etcs_delay + 1)
    if route.end_signal and table.signals[route.end_signal].kind == "block":
        board.command(f"STUJ {route.end_signal}")


def _throw_flank_points(route: Route, board: SimulatedBoard) -> None:
    """Those in the section where the train will wait cannot be thrown once it is there."""
    table = board.station.table
    for leg in route.flank:
        if table.points[leg.point].section == table.signals[route.start].before:
            board.command(f"S{leg.position} {leg.point}")
            board.step(POINT_CYCLES)


def _train_at_start(route: Route, board: SimulatedBoard, traffic: Traffic) -> Train | None:
    """None where the signal stands right at a point or another signal, or its route comes round to it."""
    layout = board.station.layout
    for end in layout.plain_track(layout.signals[route.start].behind):
        node, signal = end.node, layout.signal_opposing(end)
        if node.kind is Kind.LINE and layout.lines[node.name].entry_signal:
            return traffic.arrive(node.name, _LENGTH)
        if node.kind is Kind.TRACK and node.name not in route.sections:
            return traffic.place(node.name, "right" if end.side == "right" else "left", _LENGTH)
        if node.kind is not Kind.SIGNAL or (signal and signal.stops_shunting):
            break
    return None


def _set(route: Route, board: SimulatedBoard) -> str:
    """Returns the refusal, if there is one."""
    if route.line in board.trackside.neighbours:
        board.command(f"ZTS {route.line}")
        board.wait(_SETTING_S)
    reply = board.command(f"{route.kind} {route.words}")
    return "" if reply.word == "OK" else reply.text


def _starts(train: Train, board: SimulatedBoard) -> bool:
    deadline = board.seconds + _SETTING_S
    while not train.speed and board.seconds < deadline:
        board.step()
    return bool(train.speed)


def _run_out(train: Train, board: SimulatedBoard, traffic: Traffic) -> None:
    while train.speed and traffic.trains and board.seconds < _RUN_S:
        board.step()
    table = board.station.table
    board.wait(table.timing.clear_delay + max(section.tail_time for section in table.sections.values()) + 1)


def _flaw(route: Route, train: Train, board: SimulatedBoard, traffic: Traffic) -> str:
    table = board.station.table
    if traffic.accidents:
        return str(traffic.accidents[0])
    if bool(traffic.trains) if route.line else train.sections[:1] != [route.target]:
        return f"the train ends in {' '.join(train.sections)}"
    way = [*route.sections, *(table.lines[route.line].sections[:1] if route.line else ())]
    detected = [name for name, section in table.sections.items() if section.detected]
    if board.signal(route.start) != "stop" and {table.signals[route.start].before, *route.sections} & {
        *detected
    }:
        return "the signal stays clear"
    locked = [section for section in route.sections if board.locked(section)]
    # Beyond the last detector nothing can show that the train has passed.
    if locked and set(way[way.index(locked[0]) :]) & {*detected} and {*route.sections} & {*detected}:
        return f"{' '.join(locked)} stay locked"
    return ""


command = seeded_command(run, default_seeds=100)
