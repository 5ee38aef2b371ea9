"""The editor in real Chromium, worked as a modeller works it."""

import re

import pytest
from playwright.sync_api import expect

from stavedlo.interlocking.build import build
from support import PATIENCE_S
from support.chromium import chromium
from support.panel import Panel


@pytest.fixture
def page(tmp_path):
    expect.set_options(timeout=PATIENCE_S * 1000)
    with Panel(tmp_path / "doma", verb="edit") as editor, chromium() as browser:
        opened, errors = browser.new_page(viewport={"width": 1280, "height": 800}), []
        opened.set_default_timeout(PATIENCE_S * 1000)
        opened.on("pageerror", lambda error: errors.append(error))
        opened.goto(editor.url)
        yield opened
        assert errors == []


def test_four_tracks_are_drawn_mended_tried_and_saved_beside_an_outside_change(page, tmp_path):
    def element(name):
        return page.locator(f"#relief .element[data-name='{name}']")

    def choose(name):
        element(name).locator(".label").click()

    file, text = tmp_path / "doma.toml", page.locator("#text")
    page.click("[data-template=passing_loop]")
    for beside, new in (("1K", "3K"), ("2K", "4K")):
        choose(beside)
        page.click("[data-verb=track]")
        expect(page.locator("#name")).to_have_value(new)
    page.click("[data-verb=crossover][data-side=right]")
    choose("2K")
    page.click("[data-verb=delete_crossover]")
    expect(element("7")).to_have_count(0)
    page.click("#undo")
    expect(element("7")).to_have_count(1)
    page.click("#redo")
    expect(element("7")).to_have_count(0)

    text.fill(text.input_value().replace("<S4 4K L4>", "4K"))
    expect(element("4K")).to_have_attribute("data-problem", "warning")
    expect(page.locator("#rows [data-problem]")).to_contain_text("no train route ends on track 4K")
    text.press("Control+z")
    expect(page.locator("#summary")).to_contain_text("No mistakes")
    page.click("#save")
    expect(page.locator("#file-state")).to_have_text("saved")

    choose("West")
    page.fill("#name", "Praha")
    page.press("#name", "Enter")
    expect(text).to_have_value(re.compile("@Praha"))
    file.write_text("# Mine.\n" + file.read_text("utf-8"), encoding="utf-8")
    expect(page.locator("#notice")).to_contain_text("changed by another program")
    page.click("#try")
    expect(page.frame_locator("iframe").locator(".element[data-name=Praha]")).to_be_visible()
    page.click("#trial-end")
    page.click("button[lang=cs]")
    page.click("#save")
    expect(page.locator("#file-state")).to_have_text("uloženo")
    assert file.read_text("utf-8").startswith("# Mine.\n") and list(tmp_path.iterdir()) == [file]
    targets = {route.target for route in build(file).table.routes if route.kind == "VC"}
    assert targets == {"1K", "2K", "3K", "4K", "Praha", "East"}
