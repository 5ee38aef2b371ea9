import pytest

from stavedlo.interlocking.wording.console import VERBS
from stavedlo.interlocking.wording.printed import without_colour
from stavedlo.sim.board import SimulatedBoard


@pytest.fixture
def board(simulated_board):
    return simulated_board("bilina")


def typed(board, data, cycles=6):
    lines = []
    board.listeners = [lines.append]
    board.type(data)
    board.step(cycles)
    return lines


@pytest.mark.parametrize(
    "data",
    [
        b"VC L 1K\r",
        b"VC L 1K\n",
        b"VC L 1K\r\n",
        b"  vc\tl  1k \n",
        b"VC L 2K\b\b1K\n",
        "VC L ž\x7f1K\n".encode(),
        b"\x7f\x00\xff\xfeVC\x01 L \x1b[A\x1b[1;5C1K\n",
        b"\n\r\n\rVC L 1K\n",
    ],
)
def test_a_command_arrives_however_it_is_typed(board, data):
    assert list(map(without_colour, typed(board, data))) == ["OK", "Bílina L RC 0:22"]


def test_an_overlong_line_is_refused_whole(board):
    lines = typed(board, b"VC L 1K" + b" " * 2000 + b"VC L 2K\nS- 3\n", cycles=10)
    assert [line.split()[0] for line in lines] == ["ERROR", "OK"]
    assert not board.locked("V1")


@pytest.mark.parametrize("line", ["NUZ" + " 1K" * 100, "STATUS " + "ž" * 200])
def test_the_refusal_of_an_overlong_line_carries_its_tag(board, line):
    assert board.command("PN L 1K").word == "CONFIRM"
    refused, confirmed = board.command(line), board.command("ASDF")
    assert refused.text == "ERROR the line is longer than 240 bytes, and was ignored"
    assert confirmed.word == "REFUSED"


def test_the_time_is_yellow_then_white_on_dark_blue(board):
    assert typed(board, b"VC L 1K\n")[-1] == "\x1b[48;5;17m\x1b[97mBílina L\x1b[93m RC 0:22\x1b[0m"
    assert "\x1b[48;5;17m\x1b[97mBílina L RC 0:22\x1b[0m" in typed(board, b"RC L\n")


def test_the_bar_is_plain_with_colour_off_and_printed_once_a_second(board):
    typed(board, b"COLOUR OFF\nVC L 1K\n")
    typed(board, b"RC L\n")
    assert typed(board, b"BAR l\nBAR Se1\n", cycles=1) == ["OK", "Bílina L RC 0:22", "OK", "Bílina Se1"]
    assert typed(board, b"", cycles=30) == [f"Bílina L RC 0:{second}" for second in (21, 20, 19)]
    assert typed(board, b"", cycles=300)[-2:] == ["Bílina L RC 0:01", "Bílina L"]


def test_a_refusal_names_every_unmet_condition_and_no_other(board):
    board.command("ZAV> 1")
    board.occupy("LK", "2K")
    assert sorted(board.command("VC L 2K").text.removeprefix("REFUSED ").split("; ")) == [
        "point 1 has an emergency lock",
        "point 1 lies in plus",
        "section 2K is occupied",
        "section LK is occupied",
    ]


@pytest.mark.parametrize(
    ("line", "reply"),
    [
        ("GO", "ERROR there is no command GO; HELP lists them"),
        ("VC L 9K", "ERROR there is no 9K in this station"),
        ("TEST ON", "ERROR TEST tries the wiring, and a simulated board has none"),
        ("RC", "ERROR type RC signal"),
        ("RC 1K", "ERROR type RC signal"),
        ("RC L L", "ERROR type RC signal"),
        ("BAR 1K", "ERROR type BAR signal"),
        ("ASDF now", "ERROR type ASDF"),
        ("LANG DE", "ERROR type LANG EN|CS"),
        ("VC L 4K", "REFUSED this station has no route VC L 4K; train routes from L lead to 1K, 2K"),
        ("ZSKU LK", "REFUSED ZSKU LK does not apply in this station"),
        ("RC L", "REFUSED no route is set from signal L"),
    ],
)
def test_a_mistake_is_answered(board, line, reply):
    assert board.command(line).text == reply


def test_only_its_owner_confirms_a_risky_command(board):
    typed(board, b"@anna PN L 1K\n")
    assert typed(board, b"@petr ASDF\n")[0].startswith("@petr REFUSED")
    assert typed(board, b"ASDF\n")[0].startswith("REFUSED")
    assert board.signal("L") == "stop"
    typed(board, b"@petr STUJ S\n@anna STATUS\n@anna ASDF\n")
    assert board.signal("L") == "call-on"


def test_help_lists_every_verb_in_both_languages(board):
    def listed():
        return [line.split()[0] for line in board.command("HELP").text.splitlines()[1:]]

    assert listed() == [verb for verb in VERBS if verb not in ("TEST", "AXLES")]
    assert "counts no axles" in board.command("AXLES").text
    board.processor.console.verbs |= {"TEST": None, "AXLES": None}  # As a pinmap adds them.
    assert listed() == list(VERBS)
    board.command("LANG CS")
    assert "zrušit cestu" in board.command("HELP RC").text
    assert board.command("RC L").text == "REFUSED od návěstidla L není postavena cesta"


def test_status_tells_what_is_out_of_the_ordinary(board):
    board.occupy("E1")
    board.fail("3")
    assert [line.strip() for line in board.command("STATUS").text.splitlines()] == [
        "OK",
        "the station takes commands",
        "section E1 is occupied",
        "point 3 has no detection",
        "line East cannot take a departure",
    ]


def test_why_explains_a_signal_and_a_command_without_giving_it(board):
    assert board.command("WHY VC L 1K").text == "OK VC L 1K would be accepted"
    assert not board.locked("1K")
    board.command("VC L 1K")
    board.occupy("V1")
    text = board.command("WHY L").text
    assert text.startswith("OK signal L is at Stop\n")
    assert "section V1 is occupied" in text


def test_why_tells_of_an_rc_that_holds_a_signal_at_stop(board):
    board.command("VC L 1K")
    board.occupy("W1")
    board.command("RC L")
    assert board.command("WHY L").text.splitlines()[:3] == [
        "OK signal L is at Stop",
        "  the route from signal L is being cancelled",
        "  signal L is approach-locked",
    ]


def test_why_explains_every_bit(simulated_board):
    board = simulated_board("lhota")
    board.command("VC L 2K")
    catalogue = board.station.open_image().catalogue
    for kind in catalogue["kinds"]:
        name = catalogue[f"all {kind}"][0]
        for fact in board.indications.facts(name):
            reply = board.command(f"WHY {name}.{fact}")
            assert reply.word == "OK", (name, fact, reply.text)


def test_names_are_found_without_their_accents(simulated_board):
    board = simulated_board("bilina", tracks=["@Ústí T1 Ř> Čk |"], points={}, sections={})
    assert board.command("vc r ck").word == "OK"
    assert board.command("RC ř").word == "OK"
    assert board.bar("Ř").text == "Bílina Ř RC 0:22"


class Unconfirmed(SimulatedBoard):
    def _settle(self):
        self.wait(1)


def test_after_start_up_commands_wait_for_the_nuz_time_or_the_operator(board):
    waiting, confirming = Unconfirmed(board.station), Unconfirmed(board.station)
    waiting.wait(200)
    assert waiting.command("S- 1").text == "REFUSED the station is starting up: wait, or type START"
    assert not any(waiting.trackside.output(f"1.drive_{way}") for way in ("plus", "minus"))
    waiting.wait(1)
    assert waiting.command("S- 1").word == "OK"
    assert "may still hold an authority" in confirming.command("START").text
    assert confirming.command("ASDF").word == "OK"
    assert confirming.command("S- 1").word == "OK"


def test_during_start_up_the_logic_itself_acts_on_no_command(board):
    waiting = Unconfirmed(board.station)
    controller = waiting.processor.controller
    shape, before = controller.image.shape, waiting.processor.cells()
    for number, words in enumerate(controller.image.catalogue["commands"]):
        if words != "START":
            controller.command = (number,)
            waiting.step(2)
            states = slice(shape.first_state, shape.first_gate)
            assert waiting.processor.cells()[states] == before[states], words


def test_why_misses_no_lamp_while_no_route_wants_one(simulated_board):
    assert "lamps" not in simulated_board("first").command("WHY L").text


@pytest.mark.parametrize("control", ["\x80", "\x9b", "\x9f"])
def test_a_control_character_is_not_sent_back(simulated_board, control):
    assert (
        simulated_board("bilina").command(f"X{control}2J").text
        == "ERROR there is no command X; HELP lists them"
    )
