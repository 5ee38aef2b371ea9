"""Puts a proof in words that outlast an edit of the station, and finds what such an edit has changed."""

from collections import Counter
from collections.abc import Iterable, Mapping
from hashlib import blake2b

from stavedlo.proof.induction import Shown
from stavedlo.proof.memory import Memory, Share
from stavedlo.proof.system import Cube, Goal, System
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
        return list(self._lemmas_by_place(memory).values())

    def _lemmas_by_place(self, memory: Memory) -> dict[int, Cube]:
        first = self._system.first_state
        variables = {name: variable for variable, name in enumerate(self._names) if variable >= first}
        now = {place: variables[name] for place, name in enumerate(memory.bits) if name in variables}
        return {
            place: tuple(sorted(2 * now[literal >> 1] + (literal & 1) for literal in cube))
            for place, cube in enumerate(memory.lemmas)
            if all(literal >> 1 in now for literal in cube)
        }

    def memory_of(self, lemmas: list[Cube], shown: list[Shown], *, is_loose: bool) -> Memory:
        places = {lemma: place for place, lemma in enumerate(lemmas)}
        shares = [
            Share({*map(self._fingerprint, each.steps)}, [places[lemma] for lemma in each.lemmas])
            for each in shown
        ]
        return Memory.model_construct(is_loose=is_loose, bits=self._names, lemmas=lemmas, shares=shares)

    def shown_by(self, memory: Memory, bad: list[int]) -> list[Shown]:
        """Its steps whose gates are as they were, and whose lemmas still have their bits."""
        lemmas = self._lemmas_by_place(memory)
        goals: list[Goal] = [*lemmas.values(), *bad]
        steps = {self._fingerprint(step): step for step in map(self._system.breaking, goals)}
        return [
            Shown(
                [steps[each] for each in share.steps if each in steps],
                frozenset(map(lemmas.__getitem__, share.lemmas)),
            )
            for share in memory.shares
            if lemmas.keys() >= {*share.lemmas}
        ]

    def _fingerprint(self, step: Cube) -> str:
        """It covers every gate that leads to the step."""
        return _digest(self._prints[literal] for literal in step)


def _digest(parts: Iterable[str]) -> str:
    return blake2b("\n".join(sorted(parts)).encode(), digest_size=12).hexdigest()
