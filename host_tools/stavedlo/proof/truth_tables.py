"""Turns a gate's truth table back into a short formula."""

from functools import cache
from itertools import combinations
from typing import TypeAlias

from stavedlo_board.image import GATE_INPUTS, INPUT_PATTERNS, TABLE_MASK

Formula: TypeAlias = "bool | tuple[int, bool] | tuple[str, Formula, Formula]"
"""A constant; an input's number and the value wanted of it; or "and" / "or" of two formulas."""


def fixed(table: int, position: int, value: bool) -> int:
    """The table with one input held at `value`."""
    pattern, shift = INPUT_PATTERNS[position], 1 << position
    half = (table & pattern) >> shift if value else table & ~pattern
    return half | half << shift


def _exists(table: int, positions: "tuple[int, ...]") -> int:
    for position in positions:
        table = fixed(table, position, False) | fixed(table, position, True)
    return table


@cache
def formula(table: int) -> Formula:
    used = tuple(at for at in range(GATE_INPUTS) if fixed(table, at, False) != fixed(table, at, True))
    if not used:
        return bool(table)
    if len(used) == 1:
        return used[0], table == INPUT_PATTERNS[used[0]]
    for size in (1, 2):
        for some in combinations(used, size):
            rest = tuple(at for at in used if at not in some)
            for operator, flip in (("and", 0), ("or", TABLE_MASK)):
                left, right = _exists(table ^ flip, rest), _exists(table ^ flip, some)
                if rest and left & right == table ^ flip:
                    return operator, formula(left ^ flip), formula(right ^ flip)
    pattern = INPUT_PATTERNS[used[0]]
    return "or", formula(table & pattern), formula(table & ~pattern)
