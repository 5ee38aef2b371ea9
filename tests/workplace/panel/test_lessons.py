import asyncio
import re

import pytest

from stavedlo.workplace.panel.lessons import teaching
from stavedlo.workplace.panel.lessons.course import lessons
from stavedlo.workplace.panel.simulation import Simulation

PATIENCE_CYCLES = 2500


@pytest.fixture
def simulation(simulated_board):
    return Simulation(simulated_board("first").station)


def let_time_pass(simulation, cycles):
    """As the panel's own pace would."""
    while simulation.pace.speed and cycles:
        simulation.board.step()
        cycles -= 1


@pytest.mark.parametrize("number", range(len(lessons())), ids=[lesson.title[0] for lesson in lessons()])
def test_each_step_waits_for_the_pupil_and_ends_with_its_solution(simulation, number):
    asyncio.run(teaching.begin(simulation, number))
    for step in lessons()[number].steps:
        assert set(step.marks) <= set(simulation.picture.kinds)
        let_time_pass(simulation, 10 if step.solution else 1)
        assert simulation.state()["lesson"]["text"]["CS"] == step.task[1]
        asyncio.run(teaching.solve(simulation))
        let_time_pass(simulation, PATIENCE_CYCLES)
        assert simulation.state()["lesson"]["text"]["EN"] == step.outcome[0]
        assert simulation.pace.speed == 0 and simulation.picture.state()["status"] in ("live", "fault")
        # What a lesson says of a time is what the top bar shows.
        for time in re.findall(r"\d:\d\d", step.outcome[0]):
            assert time in step.outcome[1] and simulation.picture.state()["bars"]["L"]["text"].endswith(time)
        teaching.go_on(simulation)
    assert simulation.trains.accidents == []


def test_something_else_than_was_asked_for_does_not_end_a_step(simulation):
    asyncio.run(teaching.begin(simulation, 1))
    asyncio.run(simulation.perform("VC L 1K", "1", "CS"))
    teaching.go_on(simulation)
    let_time_pass(simulation, 50)
    assert (simulation.tutor.position, simulation.tutor.is_done) == (0, False)
    simulation.close()
    assert (simulation.picture.plan()["name"], simulation.state()["lesson"]) == ("First", None)


def test_the_figures_are_all_listed_and_no_other_shipped_scenario_is(simulation):
    english, czech = zip(*(entry.titles for entry in simulation.shelf), strict=True)
    numbers = [int(re.search(r"\d+", title)[0]) for title in english]
    assert numbers == [9, 9, 9, *range(12, 47)] == [int(re.search(r"\d+", title)[0]) for title in czech]


def test_a_figure_that_goes_on_from_another_opens_where_that_ends(simulation):
    (number,) = [at for at, entry in enumerate(simulation.shelf) if entry.titles[0].startswith("Figure 19")]
    asyncio.run(simulation.open_scenario(number))
    assert (simulation.stepping.upcoming[1], simulation.board.signal("Lc1")) == (["occupy", "V2"], "proceed")
