"""HELP, STATUS and WHY."""

from stavedlo_board.console.orders import ALLOWED, NEXT_CYCLE, Orders, Rejected
from stavedlo_board.console.words import Words
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from stavedlo_board.console.orders import Job

_INDENT = "  "
FROM_A_PINMAP = {"TEST": "no pinmap", "AXLES": "no heads"}
"""The verbs that only some boards have, and the message of the others."""


def help_text(operands: "list[str]", words: Words, added: "dict[str, Any]") -> "Job":
    verbs = words.catalogue["verbs"]
    if operands and operands[0] not in verbs:
        raise Rejected("ERROR " + words.message("unknown verb", operands[0]))
    yield "OK"
    verbs = [verb for verb in verbs if verb in added or verb not in FROM_A_PINMAP]
    for verb in operands[:1] or verbs:
        entry = words.catalogue["verb " + verb]
        usage = verb + " " + entry[1]
        # Not "%-32s": MicroPython would count bytes, where CPython counts letters.
        yield "%s%s%s %s" % (_INDENT, usage, " " * (32 - len(usage)), entry[2 + words.language])


def status(operands: "list[str]", words: Words, orders: Orders) -> "Job":
    """One element's state, or all that is out of the ordinary."""
    chosen = orders.element(" ".join(operands)) if operands else None
    yield NEXT_CYCLE
    yield "OK"
    if chosen:
        yield _INDENT + "; ".join((yield from _summary(chosen, words, True)))
        return
    for kind in words.catalogue["kinds"]:
        for name in words.catalogue["all " + kind] if words.catalogue.get("status " + kind) else ():
            sentences = yield from _summary(orders.element(fold(name)), words, kind == "station")
            yield _INDENT + "; ".join(sentences) if sentences else None


def _summary(element: "Any", words: Words, in_full: bool) -> "Generator[None, None, list[str]]":
    kind, _, facts = element
    sentences = []
    for place, fact in enumerate(words.catalogue.get("status " + kind) or ()):
        value, reasons = words.evaluate(facts.get(fact, [0]))
        is_ordinary = value == (fact in ("detected", "takes_departure"))
        if reasons and (not is_ordinary or (in_full and not place)):
            sentences.append(words.describe(reasons[0])[0])
            yield None
    return sentences


def why(operands: "list[str]", words: Words, orders: Orders) -> "Job":
    if not operands:
        raise orders.usage("WHY")
    text = " ".join(operands)
    name, _, fact = text.rpartition(".")
    element = words.catalogue.get("element " + name) if name else None
    if element is None and len(operands) > 1:
        commands = yield from orders.find(operands)
        yield NEXT_CYCLE
        unmet = yield from words.unmet([command[ALLOWED] for command in commands], True)
        yield "OK " + ("; ".join(unmet) if unmet else words.message("acceptable", text))
        return
    kind, name, facts = chosen = element or orders.element(text)
    fact = fact.lower() if element else (words.catalogue.get("status " + kind) or sorted(facts) or [""])[0]
    yield NEXT_CYCLE
    value, reasons = words.evaluate(facts.get(fact, [0]))
    if reasons:
        sentence, _, definition = words.describe(reasons[0])
        # What is false wants every obstacle named. For what is true, one sufficient cause will do.
        brief = value == 1
        causes = yield from words.sentences(words.evaluate(definition or [0], brief)[1], brief)
        # The logic keeps no memory of what dropped a signal, but an RC that still counts shows in its state.
        state = [] if element else (yield from _summary(chosen, words, False))
        yield "OK " + sentence
        for cause in [each for each in state if each not in causes] + causes:
            yield None if cause == sentence else _INDENT + cause
    elif element and fact not in facts:
        yield "ERROR " + words.message("never", name + "." + fact)
    else:
        yield "OK"
    if not (element and reasons):
        yield _INDENT + words.message("facts", "%s.{%s}" % (name, ", ".join(sorted(facts))))


def names(words: Words) -> "Job":
    yield "OK"
    for kind in words.catalogue["kinds"]:
        if kind not in ("station", "route", "step"):  # No command takes one of these.
            yield "%s%s: %s" % (_INDENT, kind, " ".join(words.catalogue["all " + kind]))
