"""Why an expectation has failed, in the words of WHY. Asking takes no simulated time."""

from stavedlo.sim.board import Reply, SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo_board.console import queries
from stavedlo_board.console.orders import NEXT_CYCLE, Orders, Rejected
from stavedlo_board.console.words import Words
from stavedlo_board.names import fold

_SENTENCES_MAX = 8
# What is asked about the element of each expectation, where that is more than WHY element.
_QUESTIONS = {"bar": ("{}", "{}.approach_locked"), "reply": ()}


def of(board: SimulatedBoard, last: tuple[str, Reply] | None, operands: list[str]) -> str:
    """`last` is the last command with its reply, and `operands` are those of the `expect` line."""
    if not isinstance(board.processor, LocalProcessor):
        return ""
    controller, what, names = board.processor.controller, operands[0].lower(), operands[1:2]
    if controller.fault:
        return f"Why: the safe state is latched: {controller.fault}"
    sentences = []
    if last and what != "reply" and last[1].word in ("REFUSED", "CONFIRM"):
        sentences.append(f"{last[0]} got {last[1].text}")
    if what in ("locked", "released"):
        names = [name for name in operands[1:] if board.locked(name) != (what == "locked")]
    words = Words(controller)
    words.look()
    for question in (form.format(name) for name in names for form in _QUESTIONS.get(what, ("{}",))):
        sentences += _why(question, words, Orders(controller, words))
    if what == "train":
        trains = board.processor.aids_state().trains
        sentences += [f"train {number} is in {', '.join(places)}" for number, places in trains.items()]
    return "Why: " + "; ".join(list(dict.fromkeys(sentences))[:_SENTENCES_MAX]) if sentences else ""


def _why(question: str, words: Words, orders: Orders) -> list[str]:
    further = words.message("facts").rstrip()
    try:
        lines = [line for line in queries.why([fold(question)], words, orders) if line and line != NEXT_CYCLE]
    except Rejected:
        return []
    sentences = (line.removeprefix("OK").strip() for line in lines if not line.startswith("ERROR"))
    return [sentence for sentence in sentences if sentence and not sentence.startswith(further)]
