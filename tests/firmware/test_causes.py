import ast
import re

import pytest

from stavedlo.interlocking.wording.causes import CAUSES
from stavedlo.station.files.shipped import ROOT
from stavedlo_board.console.causes import translated
from stavedlo_board.interfaces import Fault
from stavedlo_board.pico.in_czech import in_czech

# These raise before there is a console, or when the catalogue itself cannot be read.
BEFORE_A_CONSOLE = re.compile("image|pinmap|too large")


def literals(folder):
    """Each string in the source, with {} for what is filled in, and whether it is given to Fault."""
    for file in (ROOT / folder).rglob("*.py"):
        tree = ast.parse(file.read_text(encoding="utf-8"))
        faults = [n for n in ast.walk(tree) if isinstance(n, ast.Call) and ast.unparse(n.func) == "Fault"]
        raised = {getattr(call.args[0], "left", call.args[0]) for call in faults}
        for node in ast.walk(tree):
            if isinstance(node, ast.JoinedStr):
                parts = (part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
                yield "".join(parts), False
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield re.sub("%[sd]|0x%02x", "{}", node.value), node in raised


def fits(source, form):
    """Either may spell out a word that the other leaves open, and the source may have its end added."""
    ours, theirs = re.sub(" $", " {}", source).split(), form.split()
    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(one == other or "{}" in (one, other) for one, other in pairs)


def test_the_translations_keep_up_with_the_source():
    found = [*literals("firmware"), *literals("host_tools/stavedlo/trackside/runtime")]
    raised = [text for text, is_raised in found if is_raised and not BEFORE_A_CONSOLE.search(text)]
    assert len(raised) > 8
    assert [text for text in raised if not any(fits(text, form) for form in CAUSES)] == []
    early = [text for text, is_raised in found if is_raised and BEFORE_A_CONSOLE.search(text)]
    assert early and [text for text in early if text in in_czech(text)] == []
    sentences = [text.lstrip(", ") for text, _ in found if text.lstrip(", ")[:1].isalpha()]
    assert [form for form in CAUSES if not any(fits(text, form) for text in sentences)] == []


@pytest.mark.parametrize(
    ("english", "czech"),
    [
        ("stopped by Ctrl-C", "zastaveno klávesami Ctrl-C"),
        (
            "chip A does not answer at address 0x20 on I2C bus 1; a write was cut off",
            "obvod A neodpovídá na adrese 0x20 sběrnice I2C 1; zápis byl přerušen",
        ),
        (
            "KeyError('{}'), from a damaged image or a bug",
            "KeyError('{}'), kvůli poškozenému obrazu nebo chybě programu",
        ),
        ("something new", "something new"),
    ],
)
def test_a_cause_keeps_its_names_and_what_is_not_known(simulated_board, english, czech):
    catalogue = simulated_board("first").station.open_image().catalogue
    assert (translated(english, catalogue, 0), translated(english, catalogue, 1)) == (english, czech)


def test_a_czech_console_gives_the_cause_in_czech(simulated_board):
    board, said = simulated_board("first"), []
    board.command("LANG CS")
    board.listeners.append(said.append)
    board.processor.controller.fail(Fault("the two readings of W1.clear go on differing"))
    whole = "bezpečný stav trvá až do restartu: obě čtení vstupu W1.clear se trvale liší"
    assert board.command("VC L 1K").text == f"REFUSED {whole}"
    assert said == [f"FAULT {whole}"]
