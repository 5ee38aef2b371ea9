"""The `simulated_board` fixture, which pytest finds wherever Stavědlo is installed."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from stavedlo.sim.board import SimulatedBoard


@pytest.fixture(scope="session")
def simulated_board() -> Callable[..., "SimulatedBoard"]:
    """`simulated_board("my.toml", etcs=True)` starts a fresh board; keywords override top-level keys."""
    # Imported here, so that test runs which never use the fixture do not pay for it.
    from stavedlo.interlocking.build import Builder
    from stavedlo.sim.board import SimulatedBoard

    builder = Builder()

    def start(station: str | Path, **overrides: object) -> SimulatedBoard:
        return SimulatedBoard(builder.build(station, overrides))

    return start
