import re

import pytest

from stavedlo.interlocking.wording.console import VERBS
from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.shipped import ROOT
from stavedlo.station.plan.keys import StationKeys
from support.stations import station_from

PAGES = {page.name: page for page in sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def examples(language, containing=""):
    """The guide's examples build on each other, and have a test of their own."""
    pages = [name for name in PAGES if not name.startswith("guide")]
    blocks = [(n, b) for n in pages for b in re.findall(rf"```{language}\n(.*?)```", text_of(n), re.S)]
    return [pytest.param(block, id=name) for name, block in blocks if containing in block]


@pytest.mark.parametrize("text", examples("toml", containing="tracks = "))
def test_a_station_in_the_manual_compiles(text):
    assert station_from(text).table.routes


@pytest.mark.parametrize("text", examples("scenario"))
def test_a_scenario_in_the_manual_passes(text, tmp_path):
    (tmp_path / "example.scenario").write_text(text, encoding="utf-8")
    result = Runner().run(tmp_path / "example.scenario")
    assert (result.passed > 0, result.failures) == (True, [])


@pytest.mark.parametrize("text", examples("python", containing="def test_"))
def test_a_pytest_example_passes(text, simulated_board):
    scope = {}
    exec(text, scope)
    (example,) = [function for name, function in scope.items() if name.startswith("test_")]
    example(simulated_board)


@pytest.mark.parametrize("name", PAGES)
def test_every_link_leads_somewhere(name):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text_of(name))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_every_link_to_a_heading_finds_it(name):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text_of(name))
    folder = PAGES[name].parent
    assert [(file, anchor) for file, anchor in links if anchor not in anchors(folder / (file or name))] == []


def test_the_index_lists_every_page():
    listed = {"reference.md", *re.findall(r"\]\(([^)#]+)", text_of("reference.md"))}
    assert {page.name for page in ROOT.glob("docs/*.md")} - listed == set()


def test_every_station_key_and_command_is_described():
    schema = StationKeys.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    described = text_of("station.md") + text_of("relief.md")
    assert [key for key in keys if not re.search(rf"[`\[]{key}[`\] ]", described)] == []
    assert [verb for verb in VERBS if f"`{verb}" not in text_of("operating.md")] == []


def test_the_clause_map_leaves_no_clause_out():
    _, letter, ts3, _ = text_of("clauses.md").split("\n## ", 3)
    for part, counts in (
        (letter, {"1": 6, "2": 6, "3": 3, "4": 2, "A": 12, "D.1": 11, "D.2": 3}),
        (ts3, {"1": 3, "2": 3, "3": 5, "4.1": 2}),
    ):
        listed = re.findall(r"[A-D\d][.\d]*", " ".join(re.findall(r"^\| ([^|]+)", part, re.M)))
        for clause in (f"{group}.{n}" for group, count in counts.items() for n in range(1, count + 1)):
            assert any(f"{entry}.".startswith(f"{clause}.") for entry in listed), clause
