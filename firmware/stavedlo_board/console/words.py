"""Puts bits into words, from the catalogue.

Work that takes long is a generator, which yields None wherever the console may stop for the next cycle.
"""

from stavedlo_board.catalogue import GIVES_CAUSES, QUIET_WHEN_FALSE
from stavedlo_board.controller import Controller
from stavedlo_board.expressions import evaluate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

REASONS_MAX = 200


class _Bits:
    """Cells in an eighth of their memory."""

    def __init__(self, count: int) -> None:
        self.packed = bytearray((count + 7) // 8)

    def __getitem__(self, cell: int) -> int:
        return self.packed[cell >> 3] >> (cell & 7) & 1


class Words:
    def __init__(self, controller: Controller) -> None:
        self.language = 0
        self.catalogue = controller.image.catalogue
        self._controller, self._count = controller, controller.image.shape.cells
        self._cells = _Bits(self._count)

    def look(self) -> None:
        """Copies the last scan's bits, so that an answer spread over cycles still describes one moment."""
        self._controller.a.copy_bits(self._cells.packed)

    def message(self, key: str, detail: object = "", more: object = "") -> str:
        texts = self.catalogue.get("message " + key)
        if self.language and key in ("safe state", "previous fault"):
            from stavedlo_board.console.causes import translated

            detail = translated(str(detail), self.catalogue, self.language)
        return str(texts[self.language].format(detail, more)) if texts else "%s %s" % (key, detail)

    def evaluate(self, expression: "list[int]", brief: bool = False) -> "tuple[int, list[int]]":
        return evaluate(expression, self._cells, self._count, brief)

    def describe(self, reason: int) -> "tuple[str, int, list[int] | None]":
        """A reason's sentence, how an explanation treats it, and the bit's definition."""
        label = self.catalogue[str(reason >> 1)]
        fact, value = self.catalogue["fact %d" % label[0]], reason & 1 ^ label[2]
        manner = 0 if fact[0] == QUIET_WHEN_FALSE and value else fact[0]
        sentence = fact[1 + 2 * self.language + value].replace("{}", label[1])
        return sentence, manner, label[3] if len(label) > 3 else None

    def _held_by(self, reason: int, named: "list[list[int]]") -> "Generator[None, None, str | None]":
        """If the reason is a lock of a whole route, names that route; "" if it is among those `named`."""
        fact, element, inverted = self.catalogue[str(reason >> 1)][:3]
        if reason & 1 != inverted and fact in (self.catalogue.get("locks") or ()):
            routes = self.catalogue.get("holders " + element) or ()
            if [is_set for is_set in named if is_set in routes]:
                return ""
            for is_set in routes:
                yield None
                value, reasons = self.evaluate(is_set)
                if value and reasons:
                    named.append(is_set)
                    return self.message("held", self.catalogue[str(reasons[0] >> 1)][1], element)
        return None

    def sentences(
        self, reasons: "list[int]", brief: bool = False, names_routes: bool = False
    ) -> "Generator[None, None, list[str]]":
        waiting = reasons[::-1]
        seen: set[int] = set()
        found: list[str] = []
        named: list[list[int]] = []
        while waiting and len(seen) < REASONS_MAX:
            reason = waiting.pop()
            if reason not in seen:
                seen.add(reason)
                sentence, manner, definition = self.describe(reason)
                if manner == GIVES_CAUSES and definition:
                    waiting += self.evaluate(definition, brief)[1][::-1]
                elif names_routes and (held := (yield from self._held_by(reason, named))) is not None:
                    found += [held] if held else []
                elif manner != QUIET_WHEN_FALSE and sentence not in found:
                    found.append(sentence)
                yield None
        return found

    def unmet(
        self, expressions: "list[list[int]]", names_routes: bool = False
    ) -> "Generator[None, None, list[str] | None]":
        """Why any of `expressions` is false; None if all hold."""
        reasons: list[int] = []
        all_hold = True
        for expression in expressions:
            value, why = self.evaluate(expression)
            if not value:
                all_hold = False
                reasons += why
                yield None
        return None if all_hold else (yield from self.sentences(reasons, False, names_routes))
