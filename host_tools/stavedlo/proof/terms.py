"""Statements about one cycle, which may look back at earlier ones.

The prover has its own, so that a mistake in the language of the rules cannot be made on both sides.
"""

from collections.abc import Iterable


class Term:
    __slots__ = ("_inverse", "_was")

    def __init__(self) -> None:
        self._inverse: Term | None = None
        self._was: Past | None = None

    def __and__(self, other: "Term") -> "Term":
        return every([self, other])

    def __or__(self, other: "Term") -> "Term":
        return some([self, other])

    def __xor__(self, other: "Term") -> "Term":
        return (self & ~other) | (~self & other)

    def __invert__(self) -> "Term":
        if self._inverse is None:
            self._inverse = Inverse(self)
        return self._inverse

    def __bool__(self) -> bool:
        raise TypeError("a term has no single value: use & | ~")

    @property
    def was(self) -> "Term":
        """Its value in the last cycle, and false in the first."""
        if self is NEVER:
            return NEVER
        return Past().follow(self) if self._was is None else self._was

    @property
    def rises(self) -> "Term":
        return self & ~self.was

    @property
    def falls(self) -> "Term":
        return self.was & ~self


class Free(Term):
    """Takes any value in any cycle."""

    __slots__ = ()


class Chance(Free):
    """Something that may happen on the track in any cycle. Left alone, it does not."""

    __slots__ = ("element", "kind")

    def __init__(self, kind: str, element: str = "") -> None:
        super().__init__()
        self.kind, self.element = kind, element


class Past(Term):
    """One bit of state."""

    __slots__ = ("source",)
    source: Term

    def follow(self, source: Term) -> "Past":
        self.source = source
        if source._was is None and source is not NEVER:
            source._was = self
        return self


class Inverse(Term):
    __slots__ = ()

    def __init__(self, operand: Term) -> None:
        super().__init__()
        self._inverse = operand


class Conjunction(Term):
    __slots__ = ("_plain_operands", "operands")

    def __init__(self, operands: tuple[Term, ...]) -> None:
        super().__init__()
        self.operands = operands
        self._plain_operands: list[Term] | None = None

    @property
    def plain_operands(self) -> list[Term]:
        if self._plain_operands is None:
            self._plain_operands = list(map(plain, self.operands))
        return self._plain_operands


class Later(Conjunction):
    """Can be used before it is defined."""

    __slots__ = ()

    def __init__(self, meanwhile: Term | None = None) -> None:
        super().__init__((NEVER if meanwhile is None else meanwhile,))

    def define(self, term: Term) -> None:
        self.operands, self._plain_operands = (term,), None


ALWAYS: Term = Conjunction(())
NEVER: Term = ~ALWAYS


def plain(term: Term) -> Term:
    """Without its inversion. State bits that follow the same term are one."""
    term = ~term if isinstance(term, Inverse) else term
    return term.source.was if isinstance(term, Past) and term.source is not NEVER else term


def every(terms: Iterable[Term]) -> Term:
    operands = tuple(term for term in dict.fromkeys(terms) if term is not ALWAYS)
    if NEVER in operands:
        return NEVER
    return Conjunction(operands) if len(operands) > 1 else (*operands, ALWAYS)[0]


def some(terms: Iterable[Term]) -> Term:
    return ~every(~term for term in terms)


def constant(value: object) -> Term:
    return ALWAYS if value else NEVER


def since(start: Term, *, during: Term = ALWAYS) -> Term:
    """`start` holds, or once held and `during` has held in every cycle after that."""
    if start is NEVER:
        return NEVER
    before = Past()
    now = start | (before & during)
    before.follow(now)
    return now
