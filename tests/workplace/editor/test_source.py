import pytest

from stavedlo.workplace.editor.source import Source

STYLES = [
    '[points]\n1 = { section = "V1" }  # one\n2 = { section = "V2" }\n',
    '[POINTS.1]\nsection = "V1"  # one\n[POINTS.2]\nSection = "V2"',
    '[points]\n1.section = "V1"  # one\n2.section = "V2"\n',
    'points.1.section = "V1"  # one\npoints.2 = { section = "V2" }\n',
    'points = { 1 = { section = "V1" }, 2.section = "V2" }  # one\n',
]


@pytest.mark.parametrize("text", STYLES)
def test_a_table_is_changed_in_whatever_style_it_is_written(text):
    source = Source('name = "A"\nETCS = True\n' + text)
    source.set(("points", "1", "speed"), 60)
    source.set(("points", "2", "speed"), 80)
    source.set(("points", "2", "section"), "V")
    source.set(("speed",), 100)
    assert [source.get("points", name, "speed") for name in "12"] == [60, 80]
    assert (source.get("points", "2", "section"), source.get("speed")) == ("V", 100)
    source.remove(("points", "1"))
    source.set(("points", "3"), {"section": "Ž"})
    source.remove(("points", "2"))
    assert source.get("points") == {"3": {"section": "Ž"}} and "# one" in source.text


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('t = ["a", "b"]', 't = ["b", "c"]\n'),
        ('t = [\n  "a",  # A\n  "b"  # B\n]', 't = [\n  # A\n  "b",  # B\n  "c",\n]\n'),
        ('t = ["a",  # A\n     "b"]', 't = [ # A\n     "b", "c"]\n'),
    ],
)
def test_an_array_keeps_its_shape_and_its_comments(text, wanted):
    source = Source(text)
    source.insert_after(("t", 1), "c")
    source.remove(("t", 0))
    assert source.text == wanted
