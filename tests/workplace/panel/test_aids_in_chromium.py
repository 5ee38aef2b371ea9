"""The route stack, train numbers and labels, worked by mouse in real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.workplace.panel.test_in_chromium import bilina, browser, visit

__all__ = ["bilina", "browser", "visit"]
pytestmark = pytest.mark.long
MARKUP = '<img src=x onerror="alert(1)">; konec'


def write(me, element, verb, text):
    me.pick(element, verb)
    me.page.fill("#asking-text", text)
    me.page.press("#asking-text", "Enter")


def test_routes_are_clicked_into_the_stack_and_edited_there(bilina, visit):
    me = visit(bilina)
    entries = me.page.locator("#stack-entries code")
    me.type("occupy V1")
    me.page.click("#stack-mode [value=VZ]")
    expect(me.page.locator("#stack")).to_be_visible()
    me.click("L", "East")
    expect(entries).to_have_text(["1. VC L 1K", "2. VC Lc1 1aK", "3. VC L1a East"])
    expect(me.page.locator("#stack small")).to_have_text("section V1 is occupied")
    me.page.get_by_role("button", name="Delete").nth(1).click()
    expect(entries).to_have_count(2)
    me.page.get_by_role("button", name="Later").first.click()
    expect(me.element("L1a")).to_have_attribute("data-aspect", "proceed")
    expect(entries).to_have_text(["1. VC L 1K"])
    me.press("Česky")
    expect(me.page.locator("#stack small")).to_have_text("úsek V1 je obsazen")


def test_a_number_and_an_exclusion_are_entered_and_shown_as_text(bilina, visit):
    me = visit(bilina)
    me.type("occupy W1")
    expect(me.track("W1")).to_have_attribute("data-colour", "red")
    write(me, "W1", "VLAK", "4711")
    expect(me.page.locator(".number[data-place=W1]")).to_have_text("4711")
    write(me, "East", "VLAK", "123456")
    write(me, "L1a", "STIT", "x")
    write(me, "2K", "VYL", MARKUP)
    expect(me.element("2K")).to_have_attribute("data-note", "exclusion")
    me.click("L", "2K")
    expect(me.page.locator("#confirm-will")).to_have_text("this sets the train route L 2K.")
    expect(me.page.locator("#confirm li")).to_have_text([f'exclusion on 2K: "{MARKUP}"'])
    me.page.fill("#confirm-word", "asdf")
    me.page.press("#confirm-word", "Enter")
    expect(me.element("L")).to_have_attribute("data-aspect", "proceed")
    me.type("occupy LK")
    expect(me.page.locator(".number[data-place=LK]")).to_have_text("4711")
    me.page.mouse.move(*me.place("2K"))
    expect(me.page.locator("#explanation")).to_contain_text(MARKUP)
    assert me.page.locator("img").count() == 0
