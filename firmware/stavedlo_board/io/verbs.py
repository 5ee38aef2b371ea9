"""The console verbs of a wired board."""

from stavedlo_board.console import Console
from stavedlo_board.console.orders import NEXT_CYCLE, Rejected
from stavedlo_board.controller import Controller
from stavedlo_board.io.field import AXLES, WiredField

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.console.orders import Job
    from stavedlo_board.io.tester import Tester


def add_verbs(console: Console, controller: Controller, field: WiredField) -> None:
    tester: Tester | None = None

    def simulate(sections: "list[str]", is_clear: bool) -> "Job":
        if not sections:
            form = ("VACATE " if is_clear else "OCCUPY ") + field.image.catalogue["verb OCCUPY"][1]
            raise Rejected("ERROR " + console.words.message("usage", form))
        for name in sections:
            if name not in field.simulated:
                raise Rejected("ERROR " + console.words.message("not simulated", name))
        for name in sections:
            field.pins.cells[field.simulated[name]] = is_clear
        yield NEXT_CYCLE
        yield "OK"

    def test(operands: "list[str]") -> "Job":
        nonlocal tester
        if tester is None or not field.tester:
            if operands != ["ON"]:
                raise Rejected("REFUSED " + console.words.message("test is off"))
            # Only now, as its code and labels take memory that a running station should keep.
            from stavedlo_board.io.tester import Tester

            tester = Tester(console, controller, field)
        yield from tester.obey(operands)

    console.verbs["OCCUPY"] = lambda sections: simulate(sections, False)
    console.verbs["VACATE"] = lambda sections: simulate(sections, True)
    console.verbs["TEST"] = test
    if AXLES in field.parts:
        console.verbs["AXLES"] = field.parts[AXLES].report
