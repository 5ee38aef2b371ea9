import re
from pathlib import Path

import pytest

from stavedlo.workplace.editor.review import review
from stavedlo.workplace.editor.templates import templates

LOOP = templates(Path("a.toml"))[1]["text"]
ENGLISH = re.compile(r"\b(the|is|it|has|of|and|or|mean|its)\b")


@pytest.mark.parametrize(
    ("old", "new", "line", "culprit", "is_warning", "is_drawn"),
    [
        ("<S2 2K L2>", "2K", 8, "2K", True, True),
        ("L> LK", "LK", 6, "West", True, True),
        ("[points]", '[signals]\nL = { lamps = ["red", "yellow"] }\n[points]', 13, "L", True, True),
        ("[points]", '[signals]\nL = { kind = "distant" }\n[points]', 6, "L", False, True),
        ('"V2" }', '"V2", sped = 60 }', 14, "2", False, True),
        ('"V2" }', '"V2", coupled = "9" }', 14, "2", False, True),
        ("L2> 2-", "L2> |", 14, "2", False, False),
        ("<S2 2K", "<S1 2K", 8, "S1", False, False),
        ('2-",', '2-"', 9, "2", False, False),
    ],
)
def test_a_mistake_has_its_line_its_element_and_its_czech(old, new, line, culprit, is_warning, is_drawn):
    seen, elements = review(LOOP.replace(old, new), "a.toml"), review(LOOP, "a.toml")["relief"]["elements"]
    (problem, *_) = [each for each in seen["problems"] if each["line"] == line]
    assert next(name for names in problem["names"] for name in names if name in elements) == culprit
    assert (problem["is_warning"], bool(seen["counts"]), bool(seen["relief"])) == (
        is_warning,
        is_warning,
        is_drawn,
    )
    assert ENGLISH.search(problem["text"]["EN"]) and not ENGLISH.search(problem["text"]["CS"])


@pytest.mark.parametrize(
    "text",
    [
        "",
        "\x01",
        "tracks = 5",
        "name = 1979-05-27\n" + LOOP.partition('"A"')[2],
        LOOP + "[timing]\nnuz = nan",
        "[" * 99,
    ],
)
def test_whatever_is_typed_gets_a_mistake_and_no_traceback(text):
    assert review(text, "a.toml")["problems"]


def test_an_element_knows_its_lines_and_its_settings():
    relief = review(LOOP.replace('"V2" }', '"V2", speed = 60 }'), "a.toml")["relief"]
    point = relief["elements"]["2"]
    assert (point["lines"], point["values"]) == ([7, 8, 9, 14], {"section": "V2", "speed": 60})
    assert {"key": "speed", "kind": "integer", "default": 40}.items() <= next(
        field for field in relief["forms"][point["form"]] if field["key"] == "speed"
    ).items()
