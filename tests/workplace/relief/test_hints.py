from random import Random

import pytest

from campaigns.stations import layout_from, random_station
from stavedlo.interlocking.build import build
from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import End
from stavedlo.station.plan.reader import read_layout
from stavedlo.workplace.relief.drawing import draw
from support.relief_checks import check_relief
from support.stations import shipped_text

BILINA = shipped_text("bilina")


def rise(drawing, leg):
    """How far a leg, such as "1-", first goes up."""
    start, then = drawing.arms[End(drawing.layout.point_nodes[leg[:-1]], leg[-1])][:2]
    return start[1] - then[1]


def test_a_loop_goes_where_either_of_its_points_says():
    assert rise(draw(read_layout("bilina")), "1-") < 0
    drawing = draw(read_layout("bilina", {"relief": {"up": ["3"], "down": ["2"]}}))
    assert rise(drawing, "1-") > 0 and rise(drawing, "3-") > 0 > rise(drawing, "2-")
    assert check_relief(drawing) == 0


@pytest.mark.parametrize("seed", range(40))
def test_any_point_can_be_turned_any_way(seed):
    text, random = random_station(seed), Random(seed)
    points = [name for name, point in layout_from(text).points.items() if not point.is_derailer]
    for point in random.sample(points, min(len(points), 2)):
        way, (straight, slanting) = random.choice(["up", "down"]), random.sample("+-", 2)
        drawing = draw(
            layout_from(f'{text}\n[relief]\n{way} = ["{point}"]\nstraight = ["{point}{straight}"]')
        )
        assert rise(drawing, point + straight) == 0
        assert rise(drawing, point + slanting) * (1 if way == "up" else -1) > 0
        check_relief(drawing)


def test_a_section_can_be_made_wider():
    usual, wider = (draw(read_layout("bilina", {"relief": {"widths": {"W1": times}}})) for times in (1, 3))
    assert wider.width - usual.width == 2 * 48


def test_hints_do_not_change_the_image():
    hints = {"up": ["1"], "down": ["2"], "straight": ["3-"], "widths": {"1K": 2.5}}
    assert build("bilina", {"relief": hints}).image == build("bilina").image


@pytest.mark.parametrize(
    ("hint", "cause"),
    [
        ('up = ["9"]', "there is no point '9'"),
        ('down = [\n  "1",\n  "L"]', "there is no point 'L'"),
        ('straight = ["1"]', "there is no point leg '1'"),
        ("[relief.widths]\n1K = 2\n1k = 2\n5K = 2", "there is no section '5K'"),
        ("widths = { 1K = 0 }", "1K cannot be 0"),
        ('up = ["1"]\ndown = ["1"]', "point 1 is both up and down"),
        ('straight = ["1+", "1-"]', "both legs of point 1 are straight"),
        ('left = ["1"]', "unknown key 'left'"),
    ],
)
def test_a_mistake_is_reported_with_its_line(hint, cause):
    text = f"{BILINA}\n[relief]\n{hint}"
    with pytest.raises(BadInput) as caught:
        layout_from(text)
    last = caught.value.problems[-1]
    assert (last.line, last.cause) == (len(text.splitlines()), cause)
