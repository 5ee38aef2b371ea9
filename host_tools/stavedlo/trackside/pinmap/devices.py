"""What the data sheets say of each board and chip."""

from dataclasses import dataclass
from typing import Literal

from stavedlo.trackside.pinmap.keys import BoardName, ChipKind

Level = Literal["low", "high"]
PWM_CHANNELS = 16  # Of a Pico. Two pins that are so many apart share one.


@dataclass(frozen=True)
class Device:
    title: str
    driver: str
    """Its module in stavedlo_board.io."""
    legs: tuple[str, ...]
    """Every leg of the package or header, from leg 1 on. Square packages, and a 20-leg PCF8574, differ."""
    pins: dict[int, str]
    """The legs that a pinmap may use, by the driver's numbers."""
    milliamperes_max: int
    """Over all its pins together."""
    sags_under_load: bool = False
    """A high output that feeds an LED may sink below the level that the pin itself reads as high."""
    output_only: tuple[int, ...] = ()
    has_servos: bool = False
    starts: Level | None = None
    """The level that its pins drive from power-up, if they drive any."""
    only_sinks: bool = False
    """A high output is a weak pull-up, which an input cannot do without."""
    pulled_up: tuple[int, ...] = ()
    """Pins that a resistor holds high until the program runs."""
    addresses: tuple[int, ...] = ()
    khz_max: int = 400
    is_header: bool = False
    """Its legs are numbered across two rows, not round a package."""

    def leg(self, pin: int) -> int:
        return self.legs.index(self.pins[pin]) + 1


def _legs(names: str) -> tuple[str, ...]:
    return tuple(names.split())


def _pico(title: str, milliamperes_max: int) -> Device:
    legs = _legs(
        "GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15 "
        "GP16 GP17 GND GP18 GP19 GP20 GP21 GND GP22 RUN GP26 GP27 AGND GP28 VREF 3V3 3V3_EN GND VSYS VBUS"
    )
    # GP23 to GP25 and GP29 stay on the board, where a Pico W has them for its radio.
    pins = {n: f"GP{n}" for n in (*range(23), 26, 27, 28)}
    return Device(title, "gpio", legs, pins, milliamperes_max, has_servos=True)


BOARDS: dict[BoardName, Device] = {
    "pico": _pico("Pico", 50),
    "pico2": _pico("Pico 2", 100),
    "pi": Device(
        "Raspberry Pi",
        "gpio",
        _legs(
            "3V3 5V GPIO2 5V GPIO3 GND GPIO4 GPIO14 GND GPIO15 GPIO17 GPIO18 GPIO27 GND GPIO22 GPIO23 "
            "3V3 GPIO24 GPIO10 GND GPIO9 GPIO25 GPIO11 GPIO8 GND GPIO7 ID_SD ID_SC GPIO5 GND GPIO6 GPIO12 "
            "GPIO13 GND GPIO19 GPIO16 GPIO26 GPIO20 GND GPIO21"
        ),
        {n: f"GPIO{n}" for n in range(2, 28)},
        milliamperes_max=50,
        pulled_up=tuple(range(2, 9)),
        is_header=True,
    ),
    "computer": Device("computer", "gpio", (), {}, 0),
}

CHIPS: dict[ChipKind, Device] = {
    "MCP23017": Device(
        "MCP23017",
        "mcp23017",
        _legs(
            "GPB0 GPB1 GPB2 GPB3 GPB4 GPB5 GPB6 GPB7 VDD VSS NC SCL SDA NC "
            "A0 A1 A2 RESET INTB INTA GPA0 GPA1 GPA2 GPA3 GPA4 GPA5 GPA6 GPA7"
        ),
        {n: f"GP{'AB'[n // 8]}{n % 8}" for n in range(16)},
        milliamperes_max=125,
        sags_under_load=True,  # At 3.3 V and 3 mA it promises 2.6 V, and needs 2.64 V to read a 1.
        output_only=(7, 15),
        addresses=tuple(range(0x20, 0x28)),
    ),
    "PCF8574": Device(
        "PCF8574",
        "pcf857x",
        _legs("A0 A1 A2 P0 P1 P2 P3 VSS P4 P5 P6 P7 INT SCL SDA VDD"),
        {n: f"P{n}" for n in range(8)},
        milliamperes_max=80,
        starts="high",
        only_sinks=True,
        addresses=(*range(0x20, 0x28), *range(0x38, 0x40)),  # The second eight are the PCF8574A's.
        khz_max=100,
    ),
    "PCF8575": Device(
        "PCF8575",
        "pcf857x",
        _legs("INT A1 A2 P00 P01 P02 P03 P04 P05 P06 P07 VSS P10 P11 P12 P13 P14 P15 P16 P17 A0 SCL SDA VDD"),
        {n: f"P{n // 8}{n % 8}" for n in range(16)},
        milliamperes_max=100,
        starts="high",
        only_sinks=True,
        addresses=tuple(range(0x20, 0x28)),
    ),
    "PCA9685": Device(
        "PCA9685",
        "pca9685",
        _legs(
            "A0 A1 A2 A3 A4 LED0 LED1 LED2 LED3 LED4 LED5 LED6 LED7 VSS "
            "LED8 LED9 LED10 LED11 LED12 LED13 LED14 LED15 OE A5 EXTCLK SCL SDA VDD"
        ),
        {n: f"LED{n}" for n in range(16)},
        milliamperes_max=160,  # It sinks more, but sources only 10 mA a pin.
        output_only=tuple(range(16)),
        has_servos=True,
        starts="low",
        # Every PCA9685 answers at 0x70 after a reset, and I2C reserves 0x78 and above.
        addresses=(*range(0x40, 0x70), *range(0x71, 0x78)),
    ),
}
