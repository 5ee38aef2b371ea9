"""Connects a client to the console of a simulated board."""

from stavedlo.protocol.client import Client
from stavedlo.sim.board import SimulatedBoard


def attach(board: SimulatedBoard) -> Client:
    """It is live one action, 0.3 s, later. Its time is the board's, so a paused board is not a silent one."""
    client = Client(board.station.open_image(), board.type)
    board.listeners.append(client.hear)
    board.before_cycle.append(lambda: client.tick(board.seconds))
    return client
