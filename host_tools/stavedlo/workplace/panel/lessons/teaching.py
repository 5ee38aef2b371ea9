"""What the buttons of a lesson do to the simulation."""

import asyncio

from stavedlo.interlocking.build import Builder
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.station.files import shipped
from stavedlo.workplace.panel.lessons.tutor import Tutor
from stavedlo.workplace.panel.simulation import Simulation

OPERATOR = "lesson"
_BUILDER = Builder()


async def begin(simulation: Simulation, number: int) -> None:
    tutor = Tutor(number)
    line = StationLine.of(tutor.lesson.station.split())
    # By its whole path, as the user's folder may hold another station of that name.
    file = shipped.ROOT / f"stations/{line.file}.toml"
    station = await asyncio.to_thread(_BUILDER.build, file, line.overrides)
    simulation.begin_lesson(tutor, station, line.pairs)


def go_on(simulation: Simulation) -> None:
    if tutor := simulation.tutor:
        tutor.advance()
        simulation.pace.speed = tutor.step.speed


async def solve(simulation: Simulation) -> None:
    """Does the pupil's part of this step. Raises NotPossible."""
    tutor = simulation.tutor
    for line in tutor.step.solution if tutor and not tutor.is_done else ():
        match line.split():
            case ["train", order, name]:
                simulation.order_train(order, name)
            case ["corrupt"]:
                simulation.corrupt()
            case ["restart"]:
                simulation.restart()
            case _:
                await simulation.perform(line, OPERATOR, "EN")
