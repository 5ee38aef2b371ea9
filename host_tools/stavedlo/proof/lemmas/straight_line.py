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
    """Literal n is kept in the variable vn. An inverse is worked out only where it cannot be avoided."""
    known = {0, 1, *range(2, 2 * system.first_gate, 2)}
    yield "v0 = 0"
    yield f"[{', '.join(f'v{literal}' for literal in range(2, 2 * system.first_gate, 2))}] = *free, *state"
    for variable, gate in enumerate(system.gates, system.first_gate):
        true = [f"v{operand}" for operand in gate if operand in known]
        false = [f"v{operand ^ 1}" for operand in gate if operand not in known]
        known.add(result := 2 * variable + (not true))
        if true and false:
            true.append(f"(v1 ^ ({_joined('|', false)}))")
        yield f"v{result} = {_joined('&', true) if true else _joined('|', false)}"
    yield f"return [{', '.join(f'v{each}' if each in known else f'v1 ^ v{each ^ 1}' for each in wanted)}]"


def _joined(sign: str, names: list[str]) -> str:
    """In halves, as Python cannot compile a chain of thousands."""
    if len(names) <= 64:
        return f" {sign} ".join(names)
    return f"({_joined(sign, names[::2])}) {sign} ({_joined(sign, names[1::2])})"
