"""Finds literals that cannot both be true because a cycle has only one command.

A solver could work that out, but only from the gates of every command in the station.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, or_

from stavedlo.proof.system import Cube, System

_ANY_CODE = -1
_MANY_CODES = 48
"""A literal that fewer commands can make true is not worth its clauses."""


class Rivals:
    def __init__(
        self, system: System, code: Sequence[int], is_wide: Sequence[bool], spans: Sequence[int]
    ) -> None:
        """The literals of `code` spell the command. The other two are as in `Windows`."""
        codes, choosy = _possible_codes(system, code), []
        for variable, gate in enumerate(system.gates, system.first_gate):
            # Of a local gate that reads a hub, the solver can tell from the hub.
            if not (is_wide[variable] and spans[variable]):
                choosy.append(2 * variable + 1)
            if is_wide[variable] and all(codes[operand] != codes[2 * variable] for operand in gate):
                choosy.append(2 * variable)
        self._is_wide = is_wide
        self._codes = {
            each: codes[each] for each in choosy if codes[each] > 0 and codes[each].bit_count() >= _MANY_CODES
        }
        """For literals such as "a train route is asked for" and "no command is given"."""

    def among(self, variables: Iterable[int]) -> list[Cube]:
        codes = self._codes
        present = [literal for each in variables for literal in (2 * each, 2 * each + 1) if literal in codes]
        wide = (literal for literal in present if self._is_wide[literal >> 1])
        return [(one, other) for one in wide for other in present if not codes[one] & codes[other]]


def _possible_codes(system: System, code: Sequence[int]) -> list[int]:
    """For each literal, a mask of the commands' codes with which it may be true."""
    count = 1 << len(code)
    codes, every_code = [_ANY_CODE] * (2 * system.first_gate), (1 << count) - 1
    for place, literal in enumerate(code):
        codes[literal] = sum(1 << each for each in range(count) if each >> place & 1)
        codes[literal ^ 1] = every_code ^ codes[literal]
    for gate in system.gates:
        true = reduce(and_, [codes[operand] for operand in gate])
        false = reduce(or_, [codes[operand ^ 1] for operand in gate])
        codes += (true, _ANY_CODE if false == every_code else false)
    return codes
