"""Each mistake in a pinmap is reported once, with its line and cause."""

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.reader import read_pinmap
from support.workbench import pinmap_from, station_named

SOUND = """\
board = "pico"
simulated = ["LK", "V1", "1K", "2K", "1"]
sections.W1 = { clear = "GP2" }
i2c.0 = { sda = "GP4", scl = "GP5" }
chips.A = { kind = "MCP23017", address = 0x20 }
chips.F = { kind = "PCF8574", address = 0x21 }
chips.P = { kind = "PCA9685", address = 0x40 }
"""
POINT_WIRED = SOUND.replace(', "1"]', "]")
ON_A_PI = (
    POINT_WIRED.replace('"pico"', '"pi"').replace('"GP2"', '"GP17"').replace("i2c.0", "i2c.1")
).replace('"GP4", scl = "GP5"', '"GPIO2", scl = "GPIO3"')
SERVO = "plus_us = 1200, minus_us = 1800"


def problems(text, station="first"):
    with pytest.raises(BadInput) as failure:
        pinmap_from(text, station_named(station))
    return [str(problem) for problem in failure.value.problems]


# fmt: off
@pytest.mark.parametrize(("base", "line", "words"), [
    (SOUND, 'signals.L.red = "GP2"', "GP2 is used twice: for L.red here, and for W1.clear on line 3"),
    (SOUND, 'signals.L.red = "gpio4"', "GP4 is used twice: for L.red here, and for I2C 0 SDA on line 4"),
    (SOUND, 'signals.L.red = ["GP9", "GP9 low"]', "GP9 is used twice"),
    (SOUND, 'buttons."RC L" = "GP2"', "GP2 is used twice"),
    (SOUND, 'signals.L.red = "GP23"', "a Pico has no pin 'GP23'"),
    (SOUND, 'signals.L.red = ""', "a Pico has no pin ''"),
    (SOUND, 'enable = ""', "a Pico has no pin ''"),
    (SOUND, 'signals.L.red = "A.GPC0"', "chip A (MCP23017) has no pin 'GPC0'"),
    (SOUND, 'signals.L.red = "B.GPA0"', "there is no chip 'B'"),
    (SOUND, "signals.L.red = 13", 'name the pin in quotes, such as "GP2"'),
    (SOUND, "signals.L.red = []", "give one pin, or a list of two"),
    (SOUND, 'signals.L.red = "GP9 hihg"', "Did you mean 'high'?"),
    (SOUND, 'signals.L.red = "GP9 no-pull"', "'no-pull' cannot follow GP9"),
    (SOUND, 'signals.L.red = "GP9 low high"', "both low and high"),
    (SOUND, 'signals.L.green = "GP9"', "L has no 'green'. Its lamps are: red, yellow, yellow2"),
    (SOUND, 'signals.L.yelow = "GP9"', "Did you mean 'yellow'?"),
    (SOUND, 'signals.S3.red = "GP9"', "First has no signal 'S3'"),
    (SOUND, 'signals.L.current.red = "GP9"', "lamp_proving = true"),
    (SOUND, 'sections.LK.reset = "GP9"', 'detection = "PCN"'),
    (SOUND, 'outputs."L.procede" = "GP9"', "Did you mean 'L.proceed'?"),
    (SOUND, 'inputs."W1.clear" = "GP9"', "W1.clear is given twice: here and on line 3"),
    (SOUND, 'buttons."RC L" = "A.GPA7"', "A.GPA7 cannot be an input"),
    (SOUND, 'buttons."RC L" = "a.gpb7"', "A.GPB7 cannot be an input"),
    (SOUND, 'buttons."RC L" = "P.LED0"', "P.LED0 cannot be an input"),
    (SOUND, 'buttons."RC L" = "F.P0 no-pull"', "cannot be switched off"),
    (SOUND, 'buttons."VC L 3K" = "GP9"', "'VC L 3K' is no command of First. Did you mean 'VC L"),
    (SOUND, 'buttons."OCCUPY W1" = "GP9"', "is no command"),
    (SOUND, 'buttons."VZ L" = "GP9"', "is no command"),
    (SOUND, 'buttons."VC L" = "GP9"', "is no command"),
    (SOUND, 'buttons."" = "GP9"', "is no command"),
    (SOUND, 'buttons = { "RC L" = "GP9", "DN L" = ["GP9", "GP10"] }', "for 'DN L' would also give 'RC L'"),
    (SOUND, 'signals.L.yellow = "F.P0"', "L.yellow would be on at every power-up"),
    (SOUND, 'signals.L = { common = "anode", yellow = "P.LED0" }', "would be on at every power-up"),
    (SOUND, 'enable = "A.GPA0"', "must not depend on the bus"),
    (SOUND, 'chips.B = { kind = "PCF8575", address = 0x20 }', "chips A and B both have the address 0x20"),
    (SOUND, 'chips.B = { kind = "MCP23017", address = 22 }', "22, which is 0x16. Use 0x20 to 0x27"),
    (SOUND, 'chips.B = { kind = "PCA9685", address = 0x70 }', "Use 0x40 to 0x6f or 0x71 to 0x77"),
    (SOUND, 'chips.B = { kind = "PCA9685", address = 0x41, bus = 1 }', "Add [i2c.1]"),
    (SOUND, 'chips.a = { kind = "PCA9685", address = 0x41 }', "'a' cannot name a chip"),
    (SOUND, 'i2c.2 = { sda = "GP8", scl = "GP9" }', "there is no I2C bus '2'"),
    (POINT_WIRED, 'points.1.servo = "GP9"', "needs a different plus_us and minus_us"),
    (POINT_WIRED, f'points.1 = {{ servo = "A.GPA0", {SERVO} }}', "cannot give a servo steady pulses"),
    (POINT_WIRED, f'points.1 = {{ servo = "GP9", {SERVO}, travel = 8 }}', "gives a point up after 8 s"),
    (POINT_WIRED, f'points.1 = {{ servo = "GP9", {SERVO}, pulse = 0.5 }}', "pulse is for a point"),
    (POINT_WIRED, f'points.1 = {{ servo = "GP9", {SERVO}, solenoids = ["GP10", "GP11"] }}', "has both"),
    (POINT_WIRED, 'points.1 = { solenoids = ["GP10", "GP11"], pulse = 5 }', "less than or equal to 1"),
    (POINT_WIRED, 'points.1.solenoids = ["A.GPA0", "A.GPA1"]', "would leave a coil of 1 energised"),
    (POINT_WIRED, 'points.1.stall_motor = "GP10"', "give a list of two pins"),
    (ON_A_PI, 'points.1.solenoids = ["GPIO20", "GPIO21"]', "would leave a coil of 1 energised"),
    (ON_A_PI, 'points.1.stall_motor = ["GPIO7", "GPIO21"]', "GPIO7 starts high"),
    (ON_A_PI, 'points.1.stall_motor = ["GPIO28", "GPIO21"]', "a Raspberry Pi has no pin 'GPIO28'"),
    (ON_A_PI, f'points.1 = {{ servo = "GPIO18", {SERVO} }}', "cannot give a servo steady pulses"),
])
def test_a_mistake_on_the_last_line(base, line, words):
    [problem] = problems(base + line)
    assert problem.startswith("map.toml:8: ") and words in problem


@pytest.mark.parametrize(("sound", "wrong", "line", "words"), [
    (', "2K", "1"]', "]", 2, 'unbound: 2K.clear, 1.plus, 1.minus'),
    (', "2K", "1"]', "]", 2, 'Wire them, or add to simulated = […]: "2K", "1"'),
    (', "1"]', ']\npoints.1 = { plus = "GP10" }', 2, "unbound: 1.minus."),
    ('"LK"', '"LK", "W1"', 2, "W1.clear is given twice: here and on line 3"),
    ('"LK"', '"LK", "3K"', 2, "First has no element or input '3K'"),
    ('"LK"', '"LK", "1.plus"', 2, "one contact of a point cannot be simulated"),
    ('"GP2" }', '["GP2", "GP3"], occupied = "GP6" }', 3, "more than two contacts"),
    ('sda = "GP4"', 'sda = "GP6"', 4, "GP6 cannot be SDA of I2C bus 0. Use GP0, GP4, GP8, GP12"),
    ('"GP5"', '"GP5", khz = 400', 4, "chip F works at no more than 100 kHz"),
    ('board = "pico"', 'board = "uno"', 1, "board cannot be 'uno'"),
    ('board = "pico"', 'format = 2\nboard = "pico"', 1, "format cannot be 2"),
])
def test_a_mistake_elsewhere(sound, wrong, line, words):
    [problem] = problems(SOUND.replace(sound, wrong))
    assert problem.startswith(f"map.toml:{line}: ") and words in problem
# fmt: on


def test_what_is_on_in_the_safe_state_may_be_on_from_power_up():
    assert pinmap_from(SOUND + 'signals.L.red = "P.LED0 low"', station_named("first")).uses[-1].level == "low"


@pytest.mark.parametrize("command", ["VC L 1K East", "VC L East", "NUZ V1 1K", "NUZ< V1 1K", "VZ", "START"])
def test_a_button_gives_what_the_console_takes(command):
    station = station_named("bilina")
    detected = [name for name, section in station.table.sections.items() if section.detected]
    text = f'board = "pico"\nsimulated = {[*detected, *station.table.points]}\nbuttons."{command}" = "GP9"\n'
    assert [use.name for use in pinmap_from(text, station).uses] == [f"button {command}"]


def test_too_many_buttons():
    [problem] = problems(SOUND + "".join(f'buttons."RC {n}" = "GP9"\n' for n in range(1001)))
    assert "at most 1000" in problem


def test_two_servos_on_one_pwm_channel():
    text = f'board = "pico2"\n[points]\n1 = {{ servo = "GP1", {SERVO} }}\n2 = {{ servo = "GP17", {SERVO} }}'
    assert "map.toml:4: GP17 and GP1 share one PWM channel" in "".join(problems(text, "bilina"))


def test_a_point_under_a_key_lock_has_no_machine():
    assert '"EZ1.key_in"' in "".join(problems('board = "pico"\npoints.8.servo = "GP1"', "lhota"))


def test_all_mistakes_come_in_one_run():
    found = problems(SOUND + 'signals.L.red = "GP2"\nsignals.S1.red = 4\nenable = "GP99"')
    assert [problem.split(":")[1] for problem in found] == ["8", "9", "10"]


def test_notes_name_a_lamp_left_out_an_unguarded_input_and_an_idle_chip():
    text = SOUND.replace("clear =", "occupied =") + 'signals.S1.red = "A.GPA0"\nsignals.S1.green = "P.LED0"\n'
    assert [
        note[:32] for note in pinmap_from(text + 'signals.L.red = "GP9"', station_named("first")).notes
    ] == [
        "signal L has no pin for yellow, ",
        "a broken wire would pass for W1.",
        "nothing is wired to chip F",
    ]


@pytest.mark.parametrize(
    ("board", "wired", "note"),
    [
        ("pi", 'outputs."L.proceed" = "GPIO14"', "L.proceed is on from power-up"),
        ("pi", 'outputs."L.proceed" = "GPIO14 low"', ""),
        ("pico", 'outputs."L.proceed" = "GP14"', ""),
        ("pico2", 'buttons.ASDF = "GP14 high no-pull"', "GP14 can stay high by itself"),
        ("pico2", 'buttons.ASDF = "GP14"', ""),
        ("pico", 'buttons.ASDF = "GP14 high no-pull"', ""),
        ("pico", 'signals.S1 = { red = "F.P1", green = "F.P2 low" }', "F.P1 gives too little current"),
    ],
)
def test_a_note_names_a_pin_that_will_not_do_as_it_seems(board, wired, note):
    text = f"""
        board = "{board}"
        simulated = ["W1", "LK", "V1", "1K", "2K", "1"]
        i2c.1 = {{ sda = "GP2", scl = "GP3" }}
        chips.F = {{ kind = "PCF8574", address = 0x20 }}
        buttons.START = "F.P0"
        {wired}
    """
    notes = pinmap_from(text, station_named("first")).notes
    assert [found[: len(note)] for found in notes] == ([note] if note else [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1250"])
def test_it_compiles_to_the_same_bytes_however_it_was_saved_and_typed(tmp_path, encoding):
    plain = SOUND + 'signals.L = { common = "anode", red = "A.GPA0", yellow = "GP9 high" }'
    typed = "# Návěstidla\n" + plain.swapcase().replace("0X", "0x").replace("CHIPS.a", "CHIPS.A")
    typed = typed.replace("CHIPS.f", "CHIPS.F").replace("CHIPS.p", "CHIPS.P").replace(" HIGH", "\u00a0\tHIGH")
    (tmp_path / "mapa vývodů.toml").write_bytes(typed.replace("\n", "\r\n").encode(encoding))
    station = station_named("first")
    assert read_pinmap(tmp_path / "mapa vývodů.toml", station).wiring == pinmap_from(plain, station).wiring


def test_tabs_in_the_command_of_a_button_give_the_same_wiring():
    station, text = station_named("first"), SOUND + 'buttons."VC L 1K" = "GP9"\n'
    assert pinmap_from(text.replace("VC L ", "VC\tL\t"), station).wiring == pinmap_from(text, station).wiring
