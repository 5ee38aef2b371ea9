"""Boolean expressions. A named bit can be used before it is defined, so rules come in any order."""

from collections.abc import Iterable
from typing import NamedTuple


class Name(NamedTuple):
    """What a bit says about which element: `Name("section", "V1", "occupied")`."""

    kind: str
    element: str
    fact: str
    label: str = ""
    """How messages call the element, if not by its name."""

    def __str__(self) -> str:
        return f"{self.element}.{self.fact}"


class Bit:
    """A value that every scan works out anew."""

    __slots__ = ()

    def __and__(self, other: "Bit") -> "Bit":
        return all_of([self, other])

    def __or__(self, other: "Bit") -> "Bit":
        return any_of([self, other])

    def __invert__(self) -> "Bit":
        return Not(self)

    def __bool__(self) -> bool:
        raise TypeError("a bit has no value until the board scans it: use & | ~")

    def implies(self, other: "Bit") -> "Bit":
        return ~self | other


class All(Bit):
    __slots__ = ("operands",)

    def __init__(self, operands: tuple[Bit, ...]) -> None:
        self.operands = operands


class Not(Bit):
    __slots__ = ("operand",)

    def __init__(self, operand: Bit) -> None:
        self.operand = operand

    def __invert__(self) -> Bit:
        return self.operand


TRUE: Bit = All(())
FALSE: Bit = Not(TRUE)


def all_of(bits: Iterable[Bit]) -> Bit:
    operands = dict.fromkeys(bits)
    if FALSE in operands:
        return FALSE
    operands.pop(TRUE, None)
    if len(operands) < 2:
        return next(iter(operands), TRUE)
    return All(tuple(operands))


def any_of(bits: Iterable[Bit]) -> Bit:
    return invert(all_of(map(invert, dict.fromkeys(bits))))


def none_of(bits: Iterable[Bit]) -> Bit:
    return invert(any_of(bits))


def invert(bit: Bit) -> Bit:
    return FALSE if bit is TRUE else ~bit


def only_if(known: object, bit: Bit = TRUE) -> Bit:
    """`bit` where the table says `known`, and never otherwise."""
    return bit if known else FALSE


class Source(Bit):
    """Comes from outside the scan: an input, a command, a timer's end, or last scan's state."""

    __slots__ = ("name",)

    def __init__(self, name: Name) -> None:
        self.name = name


class Wire(Bit):
    """True when any of its causes is. Several rules may each add one; with none, it is never true."""

    __slots__ = ("_causes", "_value", "name")

    def __init__(self, name: Name | None = None) -> None:
        self.name = name
        self._causes: list[Bit] = []
        self._value: Bit | None = None

    def when(self, cause: Bit) -> None:
        if self._value is not None:
            raise RuntimeError(f"{self.name} is already compiled")
        self._causes.append(cause)

    @property
    def value(self) -> Bit:
        if self._value is None:
            self._value = self._define()
        return self._value

    def _define(self) -> Bit:
        return any_of(self._causes)


class Pulse(Wire):
    """An event. It is over before anyone can ask, so explanations leave it out."""

    __slots__ = ()


class State(Wire):
    """A wire whose value in the last scan is known too. It starts false."""

    __slots__ = ("was",)

    def __init__(self, name: Name) -> None:
        super().__init__(name)
        self.was = Source(name)

    @property
    def rises(self) -> Bit:
        return self & ~self.was

    @property
    def falls(self) -> Bit:
        return self.was & ~self


class Latch(State):
    """Stays true from any `on` until any `off`. Where both hold, `off` wins."""

    __slots__ = ("_resets",)

    def __init__(self, name: Name) -> None:
        super().__init__(name)
        self._resets: list[Bit] = []

    def latch(self, on: Bit = FALSE, off: Bit = FALSE) -> None:
        self.when(on)
        self._resets.append(off)

    def _define(self) -> Bit:
        return any_of([self.was, *self._causes]) & none_of(self._resets)


class Timer:
    """`done` comes no sooner than `seconds` after `runs` became true, and goes one scan after it."""

    def __init__(self, name: Name, seconds: float) -> None:
        self.name, self.seconds = name, seconds
        self.runs = Wire()
        self.done = Source(name)
