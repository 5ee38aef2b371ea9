"""Every key of a pinmap. The docstrings become the schema that editors show."""

from typing import Annotated, Literal

from pydantic import Field

from stavedlo.station.files.document import Keys
from stavedlo.trackside.pinmap.detector_keys import HeadKeys, Pair, Pins, SectionPinKeys
from stavedlo.trackside.pinmap.digital.keys import DccExKeys, JmriKeys, MtbKeys, Z21Keys
from stavedlo.trackside.pinmap.network_keys import LinkKeys
from stavedlo_board.io.hardware import SERVO_US_MAX, SERVO_US_MIN

CHIPS_MAX, BUTTONS_MAX = 200, 1000
BoardName = Literal["pico", "pico2", "pi", "computer"]
ChipKind = Literal["MCP23017", "PCF8574", "PCF8575", "PCA9685"]


Microseconds = Annotated[int, Field(ge=SERVO_US_MIN, le=SERVO_US_MAX)]


class BusKeys(Keys):
    sda: str
    scl: str
    khz: Literal[100, 400] | None = None
    """On a Pico. By default the fastest that its chips allow; use 100 for long wires."""


class ChipKeys(Keys):
    kind: ChipKind
    address: int
    """Such as 0x20."""
    bus: int | None = None
    """Needed if there are several."""


class LampPinKeys(Keys):
    red: Pins | None = None
    yellow: Pins | None = None
    green: Pins | None = None
    white: Pins | None = None
    blue: Pins | None = None
    yellow2: Pins | None = None
    yellow_bar: Pins | None = None
    green_bar: Pins | None = None
    green_bar2: Pins | None = None


class SignalPinKeys(LampPinKeys):
    common: Literal["anode", "cathode"] = "cathode"
    """With a common anode, a lamp is lit while its pin is low."""
    scom: str | None = None
    """In place of a pin for each lamp: the one pin of the board for the wire to an S-COM decoder."""
    current: LampPinKeys = LampPinKeys()
    """For lamp proving: inputs that are on while each lamp draws current."""


class PointPinKeys(Keys):
    servo: str | None = None
    """The pin for a servo's pulses."""
    plus_us: Microseconds | None = None
    """The servo's pulse in plus."""
    minus_us: Microseconds | None = None
    """The servo's pulse in minus."""
    stall_motor: Pair | None = None
    """The two inputs of a motor driver: the one for plus, then the one for minus."""
    solenoids: Pair | None = None
    """The outputs for the two coils: plus, then minus."""
    pulse: Annotated[float, Field(ge=0.1, le=1)] | None = None
    """Seconds for which a coil is energised; 0.2 by default."""
    travel: Annotated[float, Field(ge=0.1, le=30)] | None = None
    """Seconds that a throw takes; by default 0.5 for solenoids, 2 for a servo, 3 for a stall motor."""
    plus: Pins | None = None
    """An input that is on while the blades lie in plus."""
    minus: Pins | None = None
    """An input that is on while they lie in minus."""


class CrossingPinKeys(Keys):
    close: Pins | None = None
    """An output that is on while the crossing is to be closed."""
    lights: Pair | None = None
    """Two outputs that flash in turn meanwhile."""
    barriers_down: Pins | None = None
    """An input that is on while the barriers are down."""


class PinmapKeys(Keys):
    """A Stavědlo pinmap."""

    format: Literal[1] = 1
    """The version of this file format."""
    board: BoardName
    """A computer has no pins."""
    enable: str | None = None
    """An output of the board that toggles in each healthy cycle."""
    led_ma: Annotated[float, Field(ge=0, le=50)] = 4
    """The milliamperes of one LED, for adding them up. 4 is what 330 ohms give."""
    simulated: list[str] = Field(default_factory=list)
    """Elements, or single inputs, that are not wired yet."""
    i2c: dict[str, BusKeys] = Field(default_factory=dict)
    """By the number of the bus."""
    chips: dict[str, ChipKeys] = Field(default_factory=dict, max_length=CHIPS_MAX)
    sections: dict[str, SectionPinKeys] = Field(default_factory=dict)
    heads: dict[str, HeadKeys] = Field(default_factory=dict)
    """The counting heads of sections whose axles the board counts, each by a name of your own."""
    signals: dict[str, SignalPinKeys] = Field(default_factory=dict)
    points: dict[str, PointPinKeys] = Field(default_factory=dict)
    crossings: dict[str, CrossingPinKeys] = Field(default_factory=dict)
    inputs: dict[str, Pins] = Field(default_factory=dict)
    """Any input by its name, such as "EZ1.key_in"."""
    outputs: dict[str, Pins] = Field(default_factory=dict)
    """Any output by its name, such as "PSt1.active"."""
    buttons: dict[str, Pins] = Field(default_factory=dict, max_length=BUTTONS_MAX)
    """A command, and the button that gives it, or the two that are pressed together."""
    links: dict[str, LinkKeys] = Field(default_factory=dict)
    """For a line with consent, the station at its other end."""
    z21: Z21Keys | None = None
    """What is reached through a Z21 or a DR5000."""
    dccex: DccExKeys | None = None
    """What is reached through a DCC-EX command station."""
    mtb: MtbKeys | None = None
    """What is on MTB modules, reached through mtb-daemon."""
    jmri: JmriKeys | None = None
    """What is reached through an MQTT broker, on JMRI's topics."""
