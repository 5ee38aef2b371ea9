"""Bounds the search for paths, whose number doubles with every crossover in a ladder."""

from typing import NoReturn

from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import WAY_TOKENS_MAX, Layout, Signal

STEPS_MAX = 1_000_000
ROUTES_MAX = 4_000


class Effort:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._steps = self._routes = 0

    def spend(self, signal: Signal, steps: int = 1, routes: int = 0) -> None:
        self._steps += steps
        self._routes += routes
        if self._steps > STEPS_MAX or self._routes > ROUTES_MAX:
            limit = f"{ROUTES_MAX:,} routes" if self._routes > ROUTES_MAX else f"{STEPS_MAX:,} search steps"
            self._refuse(
                signal,
                f"too many paths at signal {signal.name}: the station is over the limit of {limit}",
                "Put main signals between the crossovers, or split the station",
            )

    def check_length(self, signal: Signal, way: str, tokens: int) -> None:
        if tokens > WAY_TOKENS_MAX:
            cause = f"{way} of signal {signal.name} is over the limit of {WAY_TOKENS_MAX} elements"
            self._refuse(signal, cause, "Put a main signal into it")

    def _refuse(self, signal: Signal, cause: str, fix: str) -> NoReturn:
        raise BadInput(self._layout.problem(("tracks", signal.ahead.node.track), cause, fix))
