"""Everything that the rules make of one station."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from stavedlo.interlocking.logic.bits import Bit, Latch, Name, Source, State, Timer, Wire, all_of

_Named = TypeVar("_Named", Source, Wire, State, Latch)


@dataclass(frozen=True)
class Output:
    name: Name
    bit: Bit
    safe: bool
    """Its value after a fault."""


@dataclass(frozen=True)
class Command:
    words: str
    given: Source
    allowed: Bit
    """The logic accepts the command only if this holds. A refusal explains this very bit."""
    unremarkable: Bit | None
    """For a risky command: false when there is something to tell the operator before ASDF."""


@dataclass(frozen=True)
class BarTime:
    """One of the times that a signal's top-bar line can show; the first whose `shown` holds wins."""

    label: str
    shown: Bit
    counting: Bit
    parts: list[tuple[Bit, Timer]]
    """What is left of each timer is added where its bit holds."""


@dataclass(frozen=True)
class Cell:
    """In the guide: the literal of the cell that holds this bit, in the place of its expression."""

    bit: Bit


@dataclass
class Circuit:
    title: str
    confirm_seconds: float
    elements: dict[str, str] = field(default_factory=dict)
    """The kind of each."""
    named: dict[str, Source | Wire] = field(default_factory=dict)
    inputs: list[Source] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    timers: list[Timer] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
    bars: dict[str, list[BarTime]] = field(default_factory=dict)
    onward: dict[str, str] = field(default_factory=dict)
    """By route command: the signal from which a run of routes goes on."""
    notices: list[Bit] = field(default_factory=list)
    """The console reports each of these, unasked, when it becomes true."""
    guide: dict[str, object] = field(default_factory=dict)
    """Further records for the catalogue, in which each bit becomes its expression."""
    slow_flash: Source = field(default_factory=lambda: Source(Name("station", "@", "slow_flash")))
    fast_flash: Source = field(default_factory=lambda: Source(Name("station", "@", "fast_flash")))

    def offer(self, words: str, *, needs: Iterable[Bit] = (), warns_unless: Bit | None = None) -> Source:
        """Declares a command, and returns the bit that says it was given. The caller must test `needs`."""
        self.commands.append(
            Command(words, Source(Name("command", words, "given")), all_of(needs), warns_unless)
        )
        return self.commands[-1].given

    def command(self, words: str, *, needs: Iterable[Bit] = (), warns_unless: Bit | None = None) -> Bit:
        """Declares a command, and returns the bit that is true in the one scan that accepts it."""
        return self.offer(words, needs=needs, warns_unless=warns_unless) & self.commands[-1].allowed


class Element:
    """Makes the named bits of one section, point, signal or other thing."""

    def __init__(self, circuit: Circuit, kind: str, name: str, label: str = "") -> None:
        self.circuit, self.kind, self.name, self._label = circuit, kind, name, label
        self.aliases: list[str] = []
        """Other elements that share its bits."""
        circuit.elements[name] = kind

    def _name(self, fact: str) -> Name:
        return Name(self.kind, self.name, fact, self._label)

    def _register(self, bit: _Named) -> _Named:
        if self.circuit.named.setdefault(str(bit.name), bit) is not bit:
            raise RuntimeError(f"{bit.name} is declared twice")
        for alias in self.aliases:
            self.circuit.named[f"{alias}.{bit.name.fact if bit.name else ''}"] = bit
        return bit

    def input(self, fact: str) -> Source:
        """False must be the restrictive value: a broken wire or a doubtful reading gives it."""
        self.circuit.inputs.append(self._register(Source(self._name(fact))))
        return self.circuit.inputs[-1]

    def output(self, fact: str, bit: Bit, *, safe: bool = False) -> None:
        if str(self._name(fact)) not in self.circuit.named:
            bit = self.wire(fact, bit)
        self.circuit.outputs.append(Output(self._name(fact), bit, safe))

    def wire(self, fact: str, cause: Bit | None = None) -> Wire:
        wire = self._register(Wire(self._name(fact)))
        if cause is not None:
            wire.when(cause)
        return wire

    def state(self, fact: str) -> State:
        self.circuit.states.append(self._register(State(self._name(fact))))
        return self.circuit.states[-1]

    def latch(self, fact: str) -> Latch:
        latch = self._register(Latch(self._name(fact)))
        self.circuit.states.append(latch)
        return latch

    def timer(self, fact: str, seconds: float) -> Timer:
        self.circuit.timers.append(Timer(self._name(fact), seconds))
        self._register(self.circuit.timers[-1].done)
        return self.circuit.timers[-1]
