"""The whole panel in real Chromium, worked as an operator works it."""

import re
import signal
from pathlib import Path

import pytest
from playwright.sync_api import expect

import stavedlo.workplace.panel
from stavedlo.sim.scenario.runner import Runner
from support.chromium import chromium
from support.panel import PATIENCE_S, Panel, WiredBoard
from support.stations import plan, shipped_text

WHITE, YELLOW, DARK_BLUE = "rgb(255, 255, 255)", "rgb(255, 255, 0)", "rgb(0, 0, 107)"
GREY, GREEN, RED, MAGENTA = "rgb(168, 168, 168)", "rgb(0, 224, 0)", "rgb(255, 42, 42)", "rgb(255, 48, 255)"


class Operator:
    def __init__(self, page):
        self.page, self.bar, self.time = page, page.locator("#bar-line"), page.locator("#bar-time")

    def element(self, name):
        return self.page.locator(f".element[data-name='{name}']")

    def track(self, section):
        return self.page.locator(f".track[data-section='{section}']").first

    def place(self, name):
        box = self.element(name).locator(".label").first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, *names, button="left"):
        for name in names:
            self.page.mouse.click(*self.place(name), button=button)

    def item(self, text):
        return self.page.get_by_role("menuitem").filter(has_text=text).first

    def pick(self, name, text):
        self.click(name, button="right")
        self.item(text).click()

    def type(self, command):
        self.page.fill("#command", command)
        self.page.press("#command", "Enter")

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).first.click()


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_S * 1000)
    with chromium() as launched:
        yield launched


def with_patience(route):
    """A loaded machine can stall for longer than the page waits, and silence closes menus and dialogs."""
    source = (Path(stavedlo.workplace.panel.__file__).parent / "page/connection.js").read_text("utf-8")
    patient = re.sub(r"(SILENCE_MS|GIVE_UP_MS) = \d+", rf"\1 = {PATIENCE_S * 1000}", source)
    route.fulfill(body=patient, content_type="text/javascript")


@pytest.fixture
def visit(browser):
    """No page may raise an error, or ask another server for anything."""
    contexts, complaints = [], []

    def open_page(panel, is_patient=True, **device):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | device))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda asked: asked.url.startswith(panel.url) or complaints.append(asked.url))
        if is_patient:
            page.route("**/connection.js", with_patience)
        page.goto(panel.url)
        page.wait_for_selector(".relief:not([data-silent])")
        return Operator(page)

    yield open_page
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture
def bilina():
    with Panel("bilina") as panel:
        yield panel


def test_the_oval_shows_its_trains_ab_a_block_fault_and_the_alarm(visit):
    with Panel("circuit", "--trains", 1) as panel:
        me = visit(panel)
        me.press("Pause")
        expect(me.track("T6")).to_have_css("stroke", RED)
        expect(me.element("L1")).to_have_attribute("data-ab", "")
        me.pick("L1", "AB<")
        expect(me.element("L1")).not_to_have_attribute("data-ab", "")
        me.pick("A2", "STUJ")
        for action in ("occupy T2", "occupy T3", "vacate T3", "wait 1.5"):
            me.type(action)
        expect(me.page.locator("#banner")).to_contain_text("Signal passed at Stop: A2")
        expect(me.track("T3")).to_have_attribute("data-colour", "turquoise")
        me.press("VNPN<")
        expect(me.page.locator("#banner")).to_be_hidden()


def test_a_route_is_set_by_mouse_and_cancelled_in_front_of_a_train(bilina, visit):
    me = visit(bilina)
    me.press("Pause")
    expect(me.page.locator("#bar")).to_have_css("background-color", DARK_BLUE)
    expect(me.page.locator("#bar-clock")).to_have_text(re.compile(r"^\d+\. \d+\. \d{4}\s\d\d:\d\d:\d\d$"))
    me.click("L", "1K")
    expect(me.track("1K")).to_have_css("stroke", GREEN)
    expect(me.bar).to_have_text("Bílina 1K")
    me.page.mouse.move(*me.place("L"))
    expect(me.bar).to_have_text("Bílina L RC 0:22")
    expect(me.page.locator("#head [data-lit]")).to_have_attribute("data-lamp", "yellow")
    expect(me.page.locator("#area span")).to_have_text(["W1", "W2"])

    me.pick("W2", "Place a train facing right")
    expect(me.track("W2")).to_have_css("stroke", RED)
    me.click("L")
    me.item("cancel the route").hover()
    expect(me.bar).to_have_text("Bílina L RC 3:22")
    expect(me.time).to_have_css("color", YELLOW)
    expect(me.page.locator("#bar-element")).to_have_css("color", WHITE)

    me.item("cancel the route").click()
    expect(me.element("L")).to_have_attribute("data-aspect", "stop")
    me.page.mouse.move(*me.place("L"))
    expect(me.bar).to_have_text("Bílina L RC 3:22")
    expect(me.time).to_have_css("color", WHITE)
    me.type("wait 190.5")
    expect(me.bar).to_have_text("Bílina L RC 0:12")
    expect(me.track("1K")).to_have_css("stroke", GREEN)
    me.press("20×")
    expect(me.track("1K")).to_have_css("stroke", GREY)
    expect(me.page.locator("#trains .doing")).to_have_text("waiting · W1")
    me.page.get_by_label("Dirty wheels").check()
    expect(me.page.locator("#trains input[checked]")).to_have_count(1)
    me.page.get_by_label("Dirty wheels").uncheck()
    me.pick("East", "Send a train")
    expect(me.track("E1")).to_have_css("stroke", RED)

    me.press("Pause")
    with me.page.expect_download() as saved:
        me.page.click("#save")
    assert saved.value.suggested_filename == "Bílina.scenario"
    assert "RC L" in Path(saved.value.path()).read_text("utf-8")
    assert Runner().run(Path(saved.value.path())).failures == []


@pytest.mark.long
def test_browsers_stay_in_step_but_keep_their_own_language_and_asdf(bilina, visit):
    me, other = visit(bilina), visit(bilina, locale="cs-CZ")
    me.press("Pause")
    me.pick("1K", "Occupy 1K")
    expect(other.track("1K")).to_have_css("stroke", RED)
    for operator, reason in ((me, "section 1K is occupied"), (other, "úsek 1K je obsazen")):
        operator.click("L", "1K")
        expect(operator.page.locator("#reply li")).to_have_text([reason])

    me.pick("L", "call-on")
    me.click("1K")
    expect(me.page.locator("#confirm li")).to_have_text(["section 1K is occupied"])
    other.type("asdf")
    expect(other.page.locator("#reply")).to_contain_text("žádný váš rizikový povel nečeká")
    expect(other.page.locator("#confirm")).to_be_hidden()
    me.page.keyboard.type("asd\n")
    expect(me.page.locator("#confirm")).to_be_visible()
    expect(me.element("L")).to_have_attribute("data-aspect", "stop")
    me.page.keyboard.type("f\n")
    expect(other.element("L")).to_have_attribute("data-aspect", "call-on")

    me.pick("L", "RNZ")
    me.press("Cancel")
    me.type("asdf")
    expect(me.page.locator("#reply")).to_contain_text("no risky command of yours")


@pytest.mark.long
def test_it_works_by_touch_by_keyboard_and_by_the_middle_button(bilina, visit):
    tablet = visit(bilina, has_touch=True, is_mobile=True, viewport={"width": 1024, "height": 768})
    for name in ("L", "2K"):
        tablet.page.touchscreen.tap(*tablet.place(name))
    expect(tablet.element("L")).to_have_attribute("data-aspect", "proceed")
    tablet.page.touchscreen.tap(*tablet.place("L"))
    tablet.item("put to Stop").tap()
    expect(tablet.page.locator("#explanation")).to_contain_text("waits for a route or DN")
    expect(tablet.bar).to_contain_text("Bílina L RC")

    desk = visit(bilina)
    keys = desk.page.keyboard
    keys.press("Tab")
    desk.element("S").focus()
    for key in ("Enter", "ArrowLeft"):
        keys.press(key)
    expect(desk.bar).to_have_text("Bílina SK")
    desk.element("1aK").focus()
    keys.press("Enter")
    expect(desk.element("S")).to_have_attribute("data-aspect", "proceed")
    desk.element("S").focus()
    keys.press("Space")
    expect(desk.item("put to Stop")).to_be_visible()
    for key in ("ArrowDown", "Enter"):
        keys.press(key)
    expect(desk.element("S")).to_have_attribute("data-aspect", "stop")
    expect(desk.element("S")).to_be_focused()

    desk.click("Sc1a", button="middle")
    desk.click("1K")
    expect(desk.track("1K")).to_have_css("stroke", WHITE)


@pytest.mark.long
def test_a_figure_is_stepped_through_and_a_corrupted_channel_shuts_the_board_down(bilina, visit):
    me = visit(bilina)
    me.page.select_option("#figures", label="Figure 12: an entry route with its approach clear.")
    for line in ("VC L 1K", "wait 5", "RC L", "wait 7.2"):
        expect(me.page.locator("#listing [data-mark=next]")).to_have_text(line)
        me.press("Next step")
    expect(me.page.locator("#listing [data-mark=met]")).to_have_count(4)
    expect(me.bar).to_have_text("Bílina L RC 0:15")

    me.press("Corrupt channel B")
    expect(me.page.locator("#banner")).to_contain_text("channel B is corrupted")
    expect(me.page.locator("#head [data-lit]")).to_have_attribute("data-lamp", "red")
    me.page.click("#banner-restart")
    expect(me.track("1K")).to_have_css("stroke", GREY)
    expect(me.page.locator("#stepping")).to_be_hidden()


def test_a_lesson_is_taken_in_czech_on_a_phone_that_shows_the_whole_station(bilina, visit):
    me = visit(bilina, has_touch=True, is_mobile=True, viewport={"width": 390, "height": 780}, locale="cs-CZ")
    box = me.page.locator("svg.relief").bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    expect(me.page.locator("#hint")).to_contain_text("Ťukněte")
    me.page.select_option("#lessons", label="6. 22 sekund pro ETCS")
    expect(me.element("1K")).to_have_attribute("data-marked", "")
    for name in ("L", "1K"):
        me.page.touchscreen.tap(*me.place(name))
    expect(me.page.locator("#lesson-text")).to_contain_text("RC 0:22")
    me.press("Pokračovat")
    expect(me.page.locator("#lesson-text")).to_contain_text("Zrušte ji")
    me.press("Předvést")
    expect(me.page.locator("#times li")).to_have_text([re.compile(r"Bílina L RC 0:\d\d")])


@pytest.mark.long
def test_a_board_that_falls_silent_or_is_exchanged_shows_on_every_element(visit, simulated_board):
    own, other = (simulated_board("bilina", **keys).station for keys in ({}, {"name": "Most"}))
    with WiredBoard(own) as wired, Panel("bilina", "--port", wired.port) as panel:
        me = visit(panel, is_patient=False)
        expect(me.page.locator("#simulation")).to_be_hidden()
        wired.board.type(b"VC L 1K\n")
        expect(me.track("1K")).to_have_css("stroke", GREEN)
        wired.is_hung = True
        expect(me.page.locator("#banner")).to_contain_text("The board is silent")
        inks = (
            "nodes => nodes.map((node) => getComputedStyle(node)[node.matches('text') ? 'fill' : 'stroke'])"
        )
        assert set(me.page.locator(".track, .element .label").evaluate_all(inks)) == {MAGENTA}
        wired.is_hung = False
        expect(me.track("1K")).to_have_css("stroke", GREEN)

        wired.exchange(other)
        expect(me.page.locator("#banner")).to_contain_text(
            "another station, or another version of this one (Most)"
        )
        me.type("VC L 2K")
        expect(me.page.locator("#reply")).to_contain_text("No answer")
        assert b"2K" not in wired.received
        wired.exchange(own)
        expect(me.track("1K")).to_have_css("stroke", GREY)

        panel.process.send_signal(signal.SIGSTOP)
        try:
            expect(me.page.locator("#banner")).to_contain_text("No connection")
            expect(me.track("1K")).to_have_css("stroke", MAGENTA)
        finally:
            panel.process.send_signal(signal.SIGCONT)
        expect(me.track("1K")).to_have_css("stroke", GREY)


def test_the_operator_chooses_between_two_paths(visit, tmp_path):
    tracks = ("@W W1 L> LK 1", "1+ AK 2+", "1- BK 2-", "2 1K |")
    (tmp_path / "two.toml").write_text(plan(*tracks, points="1 2", more="path_choice = true"))
    with Panel(tmp_path / "two.toml") as panel:
        me = visit(panel)
        me.click("L", "1K")
        me.item("VIA").click()
        expect(me.track("BK")).to_have_css("stroke", GREEN)


def test_names_from_the_station_file_stay_text(visit, tmp_path):
    title = "<img src=x> & <b>B</b>"
    text = shipped_text("bilina").replace('"Bílina"', f'"{title}"')
    text = text.replace(" 1K ", ' &lt;i\\"{0} ').replace(" L> ", " __proto__> ")
    (tmp_path / "odd.toml").write_text(text, encoding="utf-8")
    with Panel(tmp_path / "odd.toml") as panel:
        me = visit(panel)
        me.click("__proto__", '&lt;i"{0}')
        expect(me.bar).to_have_text(f'{title} &lt;i"{{0}}')
        expect(me.page.locator("#log code")).to_have_text(['VC __proto__ &lt;i"{0}'])
        expect(me.element("__proto__")).to_have_attribute("data-aspect", "proceed")
        expect(me.page.locator(".relief .title")).to_have_text(title)
        assert me.page.locator("img, i, #bar b, #relief b").count() == 0


def test_every_branch_of_a_fouling_section_is_yellow(visit):
    with Panel("fouling") as panel:
        me = visit(panel)
        me.type("VC L 1K")
        expect(me.track("1K")).to_have_css("stroke", GREEN)
        branches = me.page.locator(".track[data-section='V4']")
        assert {branch.get_attribute("data-colour") for branch in branches.all()} == {"yellow"}


def test_a_short_circuit_and_dirty_wheels_are_a_click_away(visit):
    with Panel("boosted") as panel:
        me = visit(panel)
        me.pick("2K", "Place a train facing right")
        me.page.get_by_label("Dirty wheels").click()
        expect(me.page.locator("#trains input[checked]")).to_have_count(1)
        me.pick("1K", "Short-circuit the track B1")
        expect(me.page.locator("#banner")).to_contain_text("No track power in B1")
        expect(me.track("1K")).to_have_css("stroke-opacity", "0.45")
        me.pick("1K", "Restore the track power B1")
        expect(me.page.locator("#banner")).to_be_hidden()


def test_a_played_accident_shows_its_text_and_both_its_trains(visit, tmp_path):
    (tmp_path / "x.toml").write_text(plan("| AK Se1> BK <Se3 1K Se4> CK <Se2 DK |"), encoding="utf-8")
    lines = ["station x.toml", "scan 1K.clear=off", "show train T1 AK >", "show train T2 1K >"]
    lines += ["show train T3 CK 1K <", 'show accident "a collision in 1K" T2 T3']
    (tmp_path / "x.scenario").write_text("\n".join(lines), encoding="utf-8")
    with Panel(tmp_path / "x.toml", "--play", tmp_path / "x.scenario") as panel:
        me = visit(panel)
        me.press("Play")
        expect(me.page.locator("#accident")).to_have_text("a collision in 1K")
        expect(me.page.locator(".rolling-stock")).to_have_text(["T1", "T2", "T3"])
        wrecked = me.page.locator(".rolling-stock[data-mode=wrecked] .engine")
        left, right = sorted((engine.bounding_box() for engine in wrecked.all()), key=lambda box: box["x"])
        assert left["x"] + left["width"] <= right["x"]
