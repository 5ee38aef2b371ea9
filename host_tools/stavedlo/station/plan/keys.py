"""Every key of a station file. The docstrings become the schema that editors show."""

from collections.abc import Sized
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from stavedlo.station.files.document import Keys
from stavedlo.station.plan.hints import ReliefKeys

SPEED_MAX = 200
ENTRIES_MAX = 500
SECONDS_MAX = 655  # A compiled timer counts hundredths of a second in 16 bits.
Detection = Literal["KO", "PCN", "none"]
SignalKind = Literal["main", "shunt", "marker", "distant", "repeater", "group", "block"]
TrainStopKind = Literal["dead", "abc"]
Lamp = Literal["red", "yellow", "green", "white", "blue", "yellow2", "yellow_bar", "green_bar", "green_bar2"]


def _covered(speed: int) -> int:
    if speed > SPEED_MAX:
        raise ValueError(
            f"{speed} km/h is above {SPEED_MAX} km/h, where letter 17526/2024 (1.3) ends. "
            f"Use {SPEED_MAX} or less"
        )
    return speed


def _printable(text: str) -> str:
    if not text.strip() or not all(letter.isprintable() or letter in "\t\u200d" for letter in text):
        raise ValueError("it must be one line of text")
    return " ".join(text.split())


def _not_too_many(entries: Sized) -> Sized:
    if len(entries) > ENTRIES_MAX:
        raise ValueError(f"it is over the limit of {ENTRIES_MAX} entries. Split the station")
    return entries


Speed = Annotated[int, Field(ge=5), AfterValidator(_covered)]
Label = Annotated[str, Field(max_length=60), AfterValidator(_printable)]
Filter = Annotated[float, Field(ge=0, le=5)]
TailTime = Annotated[float, Field(ge=0, le=120)]
Metres = Annotated[float, Field(gt=0, le=100_000)]


class MachineKeys(Keys):
    section: str
    """The section in which it lies."""
    point_filter: Filter | None = None
    """Replaces the station's."""


class DerailerKeys(MachineKeys):
    coupled: str | None = None
    """A point or derailer that always moves with it. "2-" lies in minus while this one is in plus."""
    key_lock: str | None = None
    """Makes it hand-worked, held in plus by the key in the lock of this name."""
    motor: bool = False
    """With key_lock: the operator throws it once the lock is released."""


class PointKeys(DerailerKeys):
    speed: Speed = 40
    """km/h over the minus leg."""
    plus_speed: Speed | None = None
    """km/h over the plus leg, if that is curved too."""


class DiamondKeys(Keys):
    section: str
    """The section in which it lies."""


class SlipKeys(MachineKeys):
    kind: Literal["single", "double"] = "double"
    """A single slip has only the curve from the first string's left to the second string's right."""
    speed: Speed = 40
    """km/h over a curve."""
    coupled: dict[Literal["a", "b"], str] = Field(default_factory=dict)
    """For either half, a point or derailer that always moves with it."""


class SectionKeys(Keys):
    detection: Detection | None = None
    """Replaces the station's."""
    possession_plug: bool = False
    """A plug out of its normal position counts as an approaching train (A.1 c)."""
    length: Metres | None = None
    """Prototype metres, for approach areas given by length."""
    speed: Speed | None = None
    """km/h for train routes over it."""
    one_way: Literal["left", "right"] | None = None
    """The only direction in which anything moves on it, as its string is written."""
    tail_time: TailTime | None = None
    """Replaces the station's."""
    occupy_filter: Filter | None = None
    """Replaces the station's."""


class SignalKeys(Keys):
    kind: SignalKind | None = None
    """Main by default, or shunt if the name starts with Se. A marker is an ETCS stop marker.
    A group signal is the one mast of the signals whose routes pass it.
    A block signal works by itself; without a yellow lamp it is a block post."""
    lamps: list[Lamp] | None = None
    """The lamps it has. By default, all that its routes need."""
    lamp_proving: bool = False
    """Each lamp has an input that says it is sound."""
    train_stop: TrainStopKind | None = None
    """The track before it stops trains, by a dead section or an ABC module on output NAME.track_live."""
    may_darken: bool = False
    """The RBC may put its lamps out while a movement authority may be issued."""
    approach: list[str] | None = None
    """The sections of its approach area for train routes."""
    approach_length: Metres | None = None
    """The same area, as prototype metres back from the signal."""
    shunt_approach: list[str] | None = None
    """The sections of its approach area for shunt routes."""
    sighting: list[str] | None = None
    """The part of the area from which its distant signal is seen (A.12)."""
    ab: str | None = None
    """The target of a train route that is under AB from start-up."""


class RouteKeys(Keys):
    remove: bool | None = None
    """The station does not offer it."""
    needs: list[str] = Field(default_factory=list)
    """Further positions, such as "Vk1+", and key locks that it holds."""
    speed: Speed | None = None
    """km/h, in place of the derived speed."""
    drops_at: str | None = None
    """The section whose occupation puts the signal to Stop, in place of the first."""
    unsecured: bool | None = None
    """The signal keeps its red lit beside the white: shunting is allowed, but the way is not vouched for."""


class FoulingKeys(Keys):
    leg: str
    """The leg, such as "4+", on which a vehicle would reach into the gauge."""
    fouls: str
    """The leg whose routes it endangers."""


class PostKeys(Keys):
    sections: Annotated[list[str], Field(min_length=1)]
    """Where shunting goes on under local control."""
    holds: list[str] = Field(default_factory=list)
    """Positions, such as "2-", that are set and held meanwhile."""
    frees: list[str] = Field(default_factory=list)
    """Points that are then worked by local switches."""


class CrossingKeys(Keys):
    sections: Annotated[list[str], Field(min_length=1)]
    """The sections that the road crosses."""
    warning_time: Annotated[float, Field(ge=0, le=600)] = 10
    """Seconds from the start of the warning until a signal may clear."""
    feedback: bool = False
    """An input says that the barriers are down."""


class DistrictKeys(Keys):
    sections: Annotated[list[str], Field(min_length=1)]
    """Those that its booster feeds."""


class AccessoryKeys(Keys):
    kind: Literal["output", "input"] = "output"
    """The operator switches an output. An input is only shown."""
    seconds: Annotated[float, Field(ge=0.1, le=600)] | None = None
    """An output goes off by itself after this time, as an uncoupler must."""
    section: str | None = None
    """Where it is drawn."""


class LineKeys(Keys):
    consent: bool = False
    """A departure needs the neighbour's consent."""
    next_signal: bool = False
    """Departure signals announce the neighbour's entry signal. Needs consent."""
    block: bool = False
    """The neighbour has block signals on this line, though this station may have none. Needs consent."""


class TimingKeys(Keys):
    """Seconds. Where the regulation gives a time, that is the default and the upper limit."""

    clear_delay: Annotated[float, Field(ge=0, le=60)] = 1
    """How long a section must read clear before it counts as clear."""
    tail_time: TailTime | None = None
    """How long the unseen end of a movement may still be in a section: 0, or 10 without detection."""
    occupy_filter: Filter = 0
    """A shorter occupation is noise: it drops no signal and spoils no route."""
    point_filter: Filter = 0
    """A shorter loss of a point's detection is a bouncing contact."""
    standstill: Annotated[float, Field(ge=0, le=600)] = 30
    """A movement that has wholly arrived is at rest after this."""
    etcs_delay: Annotated[float, Field(ge=0, le=22)] = 22
    """The time that a movement authority may outlive its signal (A.2)."""
    train_cancel: Annotated[float, Field(ge=0, le=180)] = 180
    """RC of an approach-locked train route."""
    shunt_cancel: Annotated[float, Field(ge=0, le=60)] = 60
    """RC of an approach-locked shunt route."""
    nuz: Annotated[float, Field(ge=0, le=202)] | None = None
    """Emergency release. By default train_cancel, plus etcs_delay with ETCS."""
    call_on: Annotated[float, Field(ge=1, le=180)] = 180
    """How long a call-on shows."""
    annulment: Annotated[float, Field(ge=0, le=SECONDS_MAX)] = 60
    """How long a crossing stays open behind a departing train on the line. 0 keeps it closed."""
    point_timeout: Annotated[float, Field(ge=0.5, le=60)] = 8
    """How long a point is driven before it is given up."""
    point_stagger: Annotated[float, Field(ge=0, le=10)] = 0.2
    """Between the starts of two points. 0 starts them all together."""
    confirm: Annotated[float, Field(ge=1, le=300)] = 30
    """How long a risky command waits for ASDF."""


class StationKeys(Keys):
    """A Stavědlo station file."""

    format: Literal[1] = 1
    """The version of this file format."""
    name: Label
    abbreviation: Label | None = None
    """Shown on the top bar in place of the name (D.1.10)."""
    etcs: bool = False
    """Whether any route is under ETCS level 2 (2.4)."""
    interlocking: Literal["electronic", "relay", "hybrid"] = "electronic"
    """Relay and hybrid stations follow section 3 of letter 17526/2024."""
    detection: Detection = "KO"
    """Track circuits, axle counters or nothing."""
    speed: Speed = 100
    """Line speed in km/h."""
    path_choice: bool = False
    """Also offer the other paths between the same ends, through VIA."""
    rbc_inputs: bool = False
    """The RBC also reports through inputs."""
    ab: bool = True
    """Offer AB, which sets a train route again behind each train. Without it the logic is smaller."""
    alarm: bool = False
    """Raise an alarm when a signal is passed at Stop."""
    tracks: Annotated[list[str], Field(min_length=1)]
    """Each string is one stretch of track, from left to right."""
    points: dict[str, PointKeys] = Field(default_factory=dict)
    derailers: dict[str, DerailerKeys] = Field(default_factory=dict)
    diamonds: dict[str, DiamondKeys] = Field(default_factory=dict)
    slips: dict[str, SlipKeys] = Field(default_factory=dict)
    sections: dict[str, SectionKeys] = Field(default_factory=dict)
    signals: dict[str, SignalKeys] = Field(default_factory=dict)
    routes: Annotated[dict[str, RouteKeys], AfterValidator(_not_too_many)] = Field(default_factory=dict)
    """Corrections to the derived table, by route: "VC L 1K", "PC S* LK", "VC L1" or "VC L 2K VIA 3-"."""
    fouling: Annotated[list[FoulingKeys], AfterValidator(_not_too_many)] = Field(default_factory=list)
    local_control: Annotated[dict[str, PostKeys], AfterValidator(_not_too_many)] = Field(default_factory=dict)
    crossings: Annotated[dict[str, CrossingKeys], AfterValidator(_not_too_many)] = Field(default_factory=dict)
    accessories: Annotated[dict[str, AccessoryKeys], AfterValidator(_not_too_many)] = Field(
        default_factory=dict
    )
    """Free outputs and inputs, such as lights and uncouplers."""
    power: Annotated[dict[str, DistrictKeys], AfterValidator(_not_too_many)] = Field(default_factory=dict)
    """The boosters' districts. Each has the input NAME.powered."""
    lines: dict[str, LineKeys] = Field(default_factory=dict)
    timing: TimingKeys = TimingKeys()
    relief: ReliefKeys = ReliefKeys()
