"""The drivers in real MicroPython, with their viper loops compiled and the heap locked."""

import json
import shutil

import pytest

from stavedlo.sim import chips
from support import fake_machine
from support.micropython import run_micropython
from support.pinmaps import EVERY_CHIP, EVERY_PART
from support.workbench import Workbench, rest_levels

CYCLES = 120
GUEST = """
import json, micropython, sys
import chips, fake_machine
sys.modules["machine"] = fake_machine
from stavedlo_board.image import Image
from stavedlo_board.io.field import WiredField
from stavedlo_board.io.pico import PicoHardware
from stavedlo_board.io.pins import Pins
from stavedlo_board.io.verbs import add_verbs

bench = json.load(open("bench.json"))
devices = {"": fake_machine.board}
for name, kind, bus, address in bench["chips"]:
    devices[name] = fake_machine.board.buses[bus].chips[address] = chips.MODELS[kind]()
for name, pin, level in bench["levels"]:
    devices[name].external[pin] = level
image = Image(open("image", "rb"))
field = WiredField(image, Pins(open("wiring", "rb"), PicoHardware()))
inputs = bytearray(image.shape.inputs)
for cycle, outputs in enumerate(bench["outputs"]):
    outputs = bytearray(bytes(outputs))
    micropython.heap_lock()
    field.read(inputs)
    if cycle < len(bench["outputs"]) - 20:
        field.write(outputs, 100 * cycle)
    else:
        field.shut_down(image.safe_outputs, 100 * cycle)
    field.button()
    micropython.heap_unlock()
    levels = [devices[name].pulse_us(pin) if is_servo else devices[name].driven(pin)
              for name, pin, is_servo in bench["watched"]]
    print(json.dumps([list(inputs), levels]))
import stavedlo_board.io.tester
print(json.dumps([name for name in sys.modules if name.startswith("stavedlo_board.io")]))
"""


def outputs_in(cycle, names):
    """Throws every point one way and back, and changes all else often. A proved lamp stays out."""

    def value(at, name):
        if ".drive_" in name:
            return name.endswith("minus") == (cycle < 50)
        return name not in ("L.red", "L.yellow") and (cycle // 3 + at) % 4 == 0

    return [int(value(at, name)) for at, name in enumerate(names)]


@pytest.mark.parametrize(
    ("station", "pinmap"), [("first", EVERY_CHIP), ("lhota", EVERY_PART)], ids=["chips", "parts"]
)
def test_it_does_what_cpython_does_allocates_nothing_and_needs_just_the_listed_modules(
    tmp_path, station, pinmap
):
    bench = Workbench(station, pinmap).power_up()
    field, wired = bench.field, bench.pinmap
    outputs = [outputs_in(cycle, field.image.catalogue["outputs"]) for cycle in range(CYCLES)]
    watched = [(*use.pin, use.role == "servo") for use in wired.uses if use.role in ("output", "servo")]
    described = {
        "chips": [(name, chip.device.title, chip.bus, chip.address) for name, chip in wired.chips.items()],
        "levels": [(*pin, level) for pin, level in rest_levels(wired).items()],
        "outputs": outputs,
        "watched": watched,
    }
    (tmp_path / "bench.json").write_text(json.dumps(described))
    for module in (chips, fake_machine):
        shutil.copy(module.__file__, tmp_path)
    (tmp_path / "image").write_bytes(bench.station.image)
    (tmp_path / "wiring").write_bytes(wired.wiring)
    *cycles, modules = map(json.loads, run_micropython(GUEST, tmp_path).splitlines())

    inputs = bytearray(field.image.shape.inputs)
    for cycle in range(CYCLES):
        field.read(inputs)
        if cycle < CYCLES - 20:
            field.write(bytearray(outputs[cycle]), 100 * cycle)
        else:
            field.shut_down(field.image.safe_outputs, 100 * cycle)
        devices = [(bench.devices[name], pin, is_servo) for name, pin, is_servo in watched]
        levels = [
            device.pulse_us(pin) if is_servo else device.driven(pin) for device, pin, is_servo in devices
        ]
        assert cycles[cycle] == [list(inputs), levels], cycle
    assert len({json.dumps(cycle) for cycle in cycles}) > 20
    assert sorted(modules) == wired.modules
