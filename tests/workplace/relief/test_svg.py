import shutil
from itertools import combinations
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.station.files import shipped
from stavedlo.station.plan.reader import read_layout
from stavedlo.workplace.relief.drawing import draw
from stavedlo.workplace.relief.svg import render
from support import command_line
from support.chromium import chromium
from support.relief_stations import WITHOUT_BENDS, plan

HOSTILE = ['a"onload="alert(1)', "&lt;b&gt;", "'&x;]]"]
HOSTILE_TITLE = "</text><script>alert(1)</script>"


def picture(layout):
    return render(draw(layout), standalone=True)


def test_each_element_is_one_focusable_group_with_a_hit_area():
    layout = read_layout("lhota")
    groups = ElementTree.fromstring(render(draw(layout))).findall("*[@class='element']")
    wanted = {"section": layout.sections, "point": layout.points, "signal": layout.signals}
    wanted |= {"line": layout.lines, "crossing": layout.crossings, "post": layout.posts, "key_lock": ["EZ1"]}
    found = sorted((group.get("data-kind"), group.get("data-name")) for group in groups)
    assert found == sorted((kind, name) for kind, names in wanted.items() for name in names)
    assert all(group.get("tabindex") == "0" and group.findall(".//*[@class='hit']") for group in groups)


def test_names_stay_text_and_a_page_needs_no_inline_style():
    section, signal, line = HOSTILE
    root = ElementTree.fromstring(
        render(draw(plan([f"@{line} {section} {signal}> B |"], name=HOSTILE_TITLE)))
    )
    assert {tag.tag.split("}")[1] for tag in root.iter()} == {"svg", "g", "path", "rect", "text"}
    assert not [key for tag in root.iter() for key in tag.attrib if key.startswith(("on", "style", "href"))]
    assert {tag.text for tag in root.iter()} >= {*HOSTILE, HOSTILE_TITLE}
    assert {tag.get("data-name") for tag in root.iter()} >= set(HOSTILE)


def test_draw_writes_the_same_picture_to_a_file_and_in_any_process(tmp_path):
    file = tmp_path / "můj reliéf.svg"
    assert CliRunner().invoke(stavedlo, ["draw", "lhota", "--output", str(file)]).exit_code == 0
    printed = command_line.stavedlo("draw", "lhota", PYTHONHASHSEED="1", PYTHONIOENCODING="ascii").stdout
    assert printed == file.read_text(encoding="utf-8")
    assert ElementTree.parse(file).find("{*}title").text == "Dolní Lhota"


@pytest.mark.parametrize(
    ("output", "cause"),
    [("missing/a.svg", "cannot be written"), (".", "cannot be written"), ("own.toml", "a file of yours")],
)
def test_draw_refuses_an_unusable_output(tmp_path, output, cause):
    own = shutil.copy(shipped.find("stations", "first"), tmp_path / "own.toml")
    result = CliRunner().invoke(stavedlo, ["draw", str(own), "--output", str(tmp_path / output)])
    assert result.exit_code == 2 and cause in result.output
    assert read_layout(own).name == "First"


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page(viewport={"width": 2000, "height": 800})


@pytest.mark.parametrize("name", [*shipped.names("stations"), "long names", "slips on a ladder"])
def test_in_a_browser_labels_keep_apart_and_every_element_can_be_pointed_at(page, name):
    page.set_content(picture(WITHOUT_BENDS[name]() if name in WITHOUT_BENDS else read_layout(name)))
    boxes = page.evaluate(
        "[...document.querySelectorAll('text')].map(text => text.getBoundingClientRect().toJSON())"
    )
    for one, another in combinations(boxes, 2):
        width = min(one["right"], another["right"]) - max(one["left"], another["left"])
        assert width < 0 or abs(one["top"] - another["top"]) > 14, (one, another)
    too_small = page.evaluate("""() => [...document.querySelectorAll('.element')].filter(group => {
        const box = group.getBoundingClientRect();
        let area = 0;
        for (let x = box.left - 16; x < box.right + 16; x += 4)
            for (let y = box.top - 16; y < box.bottom + 16; y += 4)
                if (document.elementFromPoint(x, y)?.closest('.element') === group && (area += 16) > 600)
                    return false;
        return true;
    }).map(group => group.dataset.name)""")
    assert too_small == []


def test_in_a_browser_attributes_show_the_state(page):
    page.set_content(picture(read_layout("bilina")))

    def mark(selector, key, value):
        page.eval_on_selector_all(
            selector, "(all, [k, v]) => all.forEach(it => it.dataset[k] = v)", [key, value]
        )

    def style(selector, key):
        return page.eval_on_selector(selector, "(it, key) => getComputedStyle(it)[key]", key)

    plus, minus = (f"[data-name='1'] .blade[data-leg='{leg}']" for leg in "+-")
    assert style("[data-section='4K']", "strokeDasharray") != style("[data-section='1K']", "strokeDasharray")
    mark("[data-name='1']", "position", "-")
    mark("[data-name='1']", "colour", "turquoise")
    assert (style(plus, "visibility"), style(minus, "visibility")) == ("hidden", "visible")
    assert style(minus, "stroke") == "rgb(168, 168, 168)"
    assert style("[data-name='1'] .label", "fill") == "rgb(0, 229, 229)"
    mark("[data-section='V1']", "colour", "red")
    mark("[data-name='L']", "aspect", "proceed")
    assert style(minus, "stroke") == "rgb(255, 42, 42)"
    assert style("[data-name='L'] .solid", "fill") == "rgb(0, 224, 0)"
    mark("svg", "silent", "")
    assert style(plus, "visibility") == "visible"
    assert style(minus, "stroke") == style("[data-name='L'] .solid", "fill") == "rgb(255, 48, 255)"
