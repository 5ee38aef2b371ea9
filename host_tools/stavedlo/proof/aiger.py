"""Writes the problem in binary AIGER, for any other model checker. Its state starts false, as ours does."""

from functools import reduce

from stavedlo.proof.system import System
from stavedlo.proof.terms import Term


def aiger(broken: Term) -> bytes:
    """A circuit with `broken` as its one output."""
    system = System([broken])
    renamed = list(range(2 * system.first_gate))
    gates: list[bytes] = []

    def both(one: int, another: int) -> int:
        result = 2 * (system.first_gate + len(gates))
        gates.append(_number(result - max(one, another)) + _number(abs(one - another)))
        return result

    for gate in system.gates:
        result = reduce(both, (renamed[operand] for operand in gate))
        renamed += (result, result ^ 1)
    counts = (system.first_gate - 1 + len(gates), len(system.free), len(system.states), 1, len(gates))
    lines = [f"aig {' '.join(map(str, counts))}"]
    lines += (str(renamed[literal]) for literal in (*system.next, system.literal(broken)))
    return "".join(line + "\n" for line in lines).encode() + b"".join(gates)


def _number(value: int) -> bytes:
    """Seven bits to a byte, the lowest first. The top bit says that more follow."""
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _number(value >> 7)
