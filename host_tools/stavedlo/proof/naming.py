"""Puts a proof in words that outlast an edit of the station, and finds what such an edit has changed."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from hashlib import blake2b

from stavedlo.proof.induction import Induction
from stavedlo.proof.memory import Memory
from stavedlo.proof.system import Cube, System
from stavedlo.proof.terms import Chance, Conjunction, Inverse, Past, Term


class Naming:
    """Gives each bit of a system a name of its own. A poor name costs time, but cannot mislead."""

    def __init__(self, system: System, known: Mapping[str, Term]) -> None:
        self._system, self._words = system, {term: name for name, term in reversed(list(known.items()))}
        self._names, uses = ["false"], Counter[str]()
        for words in map(self._in_words, (*system.free, *system.states)):
            uses[words] += 1
            self._names.append(f"{words} {uses[words]}")
        prints = [_digest([name]) for name in self._names]
        self._prints = [each for one in prints for each in (one, f"~{one}")]
        for gate in system.gates:
            one = _digest(self._prints[operand] for operand in gate)
            self._prints += (one, f"~{one}")

    def _in_words(self, term: Term) -> str:
        """What has no name is called after what it is made of."""
        if term not in self._words:
            self._words[term] = "itself"
            if isinstance(term, Inverse):
                self._words[term] = f"~{self._in_words(~term)}"
            elif isinstance(term, Past):
                self._words[term] = f"was {self._in_words(term.source)}"
            elif isinstance(term, Conjunction):
                self._words[term] = _digest(map(self._in_words, term.operands))
            elif isinstance(term, Chance):
                self._words[term] = f"{term.kind} {term.element}"
        return self._words[term]

    def lemmas_of(self, memory: Memory) -> list[Cube]:
        """Those whose bits are still there."""
        first = self._system.first_state
        variables = {name: variable for variable, name in enumerate(self._names) if variable >= first}
        now = {place: variables[name] for place, name in enumerate(memory.bits) if name in variables}
        kept = (cube for cube in memory.lemmas if all(literal >> 1 in now for literal in cube))
        return [tuple(sorted(2 * now[literal >> 1] + (literal & 1) for literal in cube)) for cube in kept]

    def memory_of(self, lemmas: list[Cube], whole: Induction, *, is_loose: bool) -> Memory:
        steps = set(self._fingerprints(lemmas, whole))
        return Memory.model_construct(is_loose=is_loose, bits=self._names, lemmas=lemmas, steps=steps)

    def changed(self, lemmas: list[Cube], whole: Induction, memory: Memory) -> Induction:
        """The steps that it does not have."""
        prints = zip(whole.steps, self._fingerprints(lemmas, whole), strict=True)
        return replace(whole, steps=[step for step, each in prints if each not in memory.steps])

    def _fingerprints(self, lemmas: list[Cube], whole: Induction) -> list[str]:
        """Each covers all that its step can rest on: every gate that leads to it, and all the lemmas."""
        premises = _digest(_digest(self._prints[literal] for literal in cube) for cube in lemmas)
        return [_digest([premises, *(self._prints[literal] for literal in step)]) for step in whole.steps]


def _digest(parts: Iterable[str]) -> str:
    return blake2b("\n".join(sorted(parts)).encode(), digest_size=12).hexdigest()
