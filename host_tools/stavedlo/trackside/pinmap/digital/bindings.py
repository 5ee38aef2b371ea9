"""What is on one bus, in terms that are the same for them all. Names have the station's own spelling."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from stavedlo.station.plan.layout import Position
from stavedlo.trackside.aspects import Aspect
from stavedlo.trackside.pinmap.digital.keys import DigitalKeys

BusName = Literal["z21", "dccex", "mtb", "jmri"]
Kind = Literal["sensor", "turnout", "aspect", "output", "answer"]
Value = int | str


class Address(NamedTuple):
    """A sensor or an output is 1 while on. A turnout is 0 for its first output. An aspect is its code.

    Of all but a sensor, a bus reports only the last command. An answer is a decoder's own word on a turnout.
    """

    kind: Kind
    at: str
    """As a pinmap spells it."""

    def __str__(self) -> str:
        return f"{self.kind} {self.at}"


TRACK_POWER = Address("sensor", "track")


class Setting(NamedTuple):
    address: Address
    value: Value


Settings = tuple[Setting, ...]


class Machine(NamedTuple):
    """What throws one point, or several that are coupled. Positions are those of the first."""

    points: tuple[str, ...]
    throws: dict[Position, Setting]
    proofs: dict[Position, Setting]
    """Empty if it is timed."""
    travel_s: float
    is_held: bool = False
    """Its outputs stay on until they are switched off again."""
    pulse_s: float | None = None
    mirrored: tuple[str, ...] = ()
    """Those of its points that lie in minus while the first lies in plus."""


@dataclass
class Bus:
    name: BusName
    keys: DigitalKeys
    inputs: dict[str, Settings] = field(default_factory=dict)
    """Each is true while all of its settings are reported."""
    power: Settings = ()
    true_while_heard: list[str] = field(default_factory=list)
    """The power of a district that is wholly on this bus, which knows nothing of power."""
    outputs: dict[str, tuple[Setting, Setting]] = field(default_factory=dict)
    """Off, and on."""
    machines: list[Machine] = field(default_factory=list)
    detects: set[str] = field(default_factory=set)
    """The points whose machines also give their detection."""
    signals: dict[str, dict[Aspect, Settings]] = field(default_factory=dict)
    at_rest: dict[str, Aspect] = field(default_factory=dict)
    """The most restrictive aspect of each signal."""
    stop_trains: bool = False
    stop_trains_on: list[str] = field(default_factory=list)

    @property
    def sensed(self) -> set[Address]:
        proofs = (tuple(machine.proofs.values()) for machine in self.machines)
        return {each.address for group in (*self.inputs.values(), self.power, *proofs) for each in group}

    @property
    def driven(self) -> set[Address]:
        throws = (tuple(machine.throws.values()) for machine in self.machines)
        aspects = (settings for table in self.signals.values() for settings in table.values())
        return {each.address for group in (*self.outputs.values(), *throws, *aspects) for each in group}
