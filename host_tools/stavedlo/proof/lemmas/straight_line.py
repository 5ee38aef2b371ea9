"""A system's gates as one Python function without a loop, which runs them several times faster."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from stavedlo.proof.system import System

Evaluate = Callable[[Sequence[int], Sequence[int], int], dict[int, int]]
"""Like `System.evaluate`, but it gives only the wanted literals."""


def straight_line(system: System, wanted: Iterable[int]) -> Evaluate:
    literals, defined = list(dict.fromkeys(wanted)), dict[str, Any]()
    exec("\n ".join(["def evaluate(free, state, v1):", *_lines(system, literals)]), defined)
    evaluate = defined["evaluate"]
    return lambda free, state, lanes: dict(zip(literals, evaluate(free, state, lanes), strict=True))


def _lines(system: System, wanted: list[int]) -> Iterator[str]:
    """An inverse is worked out only where it cannot be avoided.

    A name is used again once its value has been read for the last time, so that those in use fit the cache.
    """
    names = {literal: f"v{literal}" for literal in (0, 1, *range(2, 2 * system.first_gate, 2))}
    last_reader = {operand >> 1: gate for gate in system.gates for operand in gate}
    kept, spare = {0, *(literal >> 1 for literal in wanted)}, list[str]()
    yield "v0 = 0"
    yield f"[{', '.join(list(names.values())[2:])}] = *free, *state"
    for variable, gate in enumerate(system.gates, system.first_gate):
        true = [names[operand] for operand in gate if operand in names]
        false = [names[operand ^ 1] for operand in gate if operand not in names]
        for read in {operand >> 1 for operand in gate} - kept:
            if last_reader[read] is gate:
                spare.append(names.get(2 * read) or names[2 * read + 1])
        names[2 * variable + (not true)] = result = spare.pop() if spare else f"v{2 * variable}"
        if true and false:
            true.append(f"(v1 ^ ({_joined('|', false)}))")
        yield f"{result} = {_joined('&', true) if true else _joined('|', false)}"
    yield f"return [{', '.join(names.get(each) or f'v1 ^ {names[each ^ 1]}' for each in wanted)}]"


def _joined(sign: str, names: list[str]) -> str:
    """In halves, as Python cannot compile a chain of thousands."""
    if len(names) <= 64:
        return f" {sign} ".join(names)
    return f"({_joined(sign, names[::2])}) {sign} ({_joined(sign, names[1::2])})"
