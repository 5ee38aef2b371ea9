"""Evaluates the catalogue's expressions, and finds the named bits that decide them."""

from stavedlo_board.catalogue import ALL, CALLED, NOT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Cells(Protocol):
        def __getitem__(self, __cell: int) -> int: ...


def evaluate(
    expression: "list[int]", cells: "Cells", count: int, brief: bool = False
) -> "tuple[int, list[int]]":
    """The value, and the reasons for it: each is twice a label, plus the value of its cell.

    `count` is the number of cells. A false ALL is decided by its false operands, a true one by all.
    `brief` is content with the first false operand.
    """
    stack: list[tuple[int, list[int]]] = []
    for token in expression:
        if token >= 0:
            cell = cells[(token >> 1) % count]
            stack.append((cell ^ token & 1, [token & ~1 | cell] if token > 1 else []))
        elif token == NOT:
            value, reasons = stack.pop()
            stack.append((value ^ 1, reasons))
        elif token == CALLED:
            label = stack.pop()[1][0]
            value = stack.pop()[0]
            stack.append((value, [label | value]))
        else:
            operands = stack[token - ALL :]
            del stack[token - ALL :]
            value = min([operand[0] for operand in operands])
            deciding = [operand[1] for operand in operands if operand[0] == value]
            deciding = deciding[:1] if brief and not value else deciding
            stack.append((value, [reason for reasons in deciding for reason in reasons]))
    return stack[0]
