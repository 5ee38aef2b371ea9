"""The drivers in real MicroPython, with their viper loops compiled and the heap locked."""

import json
import shutil

import pytest

from stavedlo.sim import chips
from support import counting, fake_machine
from support.micropython import run_micropython
from support.pinmaps import EVERY_CHIP, EVERY_PART
from support.workbench import Workbench, rest_levels

CYCLES = 120
SET_UP = """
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
"""
CYCLING = """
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
TEST_MODE = """
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller

class Terminal:
    typed = list(b"TEST ON\\nTEST NEXT\\ntest l.yellow\\nTEST 1 1420\\n")
    def read(self): return self.typed.pop(0) if self.typed else -1
    def write(self, data): return sys.stdout.write(data)
    def now_ms(self): return 0

controller = Controller(image, field)
console = Console(controller, Terminal(), Terminal(), echo=False, colour=False)
add_verbs(console, controller, field)
for cycle in range(5):
    devices[""].external[18] = cycle < 4
    controller.cycle(100 * cycle)
    console.serve(100 * cycle, 1)
print(devices[""].pulse_us(10))
"""
COUNTING = """
inputs, board = bytearray(image.shape.inputs), fake_machine.board
field.write(bytearray(name.endswith(".reset") for name in image.catalogue["outputs"]), 0)
outputs, pins = bytearray(image.shape.outputs), [fake_machine.Pin(pin) for pin in range(30)]
for head, near in bench["passages"]:
    micropython.heap_lock()
    field.read(inputs)
    for turn in range(4):
        pin = 2 + 2 * head + (near ^ turn & 1)
        board.external[pin] = turn < 2
        board.handlers[pin](pins[pin])
    field.write(outputs, 0)
    board.run_timers(100)
    micropython.heap_unlock()
print(json.dumps([list(field.parts["stavedlo_board.io.axles"].report([])), list(sys.modules)]))
"""


def outputs_in(cycle, names):
    """Throws every point one way and back, and changes all else often. A proved lamp stays out."""

    def value(at, name):
        if ".drive_" in name:
            return name.endswith("minus") == (cycle < 50)
        return name not in ("L.red", "L.yellow") and (cycle // 3 + at) % 4 == 0

    return [int(value(at, name)) for at, name in enumerate(names)]


def hand_over(bench, folder, **described):
    wired = bench.pinmap
    described["chips"] = [(name, c.device.title, c.bus, c.address) for name, c in wired.chips.items()]
    described["levels"] = [(*pin, level) for pin, level in rest_levels(wired).items()]
    (folder / "bench.json").write_text(json.dumps(described))
    (folder / "image").write_bytes(bench.station.image)
    (folder / "wiring").write_bytes(wired.wiring)
    for module in (chips, fake_machine):
        shutil.copy(module.__file__, folder)


def test_test_mode_reads_its_labels_from_the_file(tmp_path):
    hand_over(Workbench("lhota", EVERY_PART), tmp_path)
    lines = run_micropython(SET_UP + TEST_MODE, tmp_path).splitlines()
    assert {"  GP0 LK.clear = 1", "OK GP6 L.red", "OK GP7 L.yellow", "TEST GP18 P1.barriers_down = 1"} <= set(
        lines
    )
    assert lines[-1] == "1420"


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
    hand_over(bench, tmp_path, outputs=outputs, watched=watched)
    *cycles, modules = map(json.loads, run_micropython(SET_UP + CYCLING, tmp_path).splitlines())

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


def test_its_interrupts_count_axles_and_send_scom_without_allocating(tmp_path):
    bench = Workbench(counting.station(tmp_path), counting.PINMAP.replace('red = "GP20"', 'scom = "GP20"'))
    hand_over(bench, tmp_path, passages=[(0, 0), (0, 0), (0, 0), (1, 0), (1, 0), (1, 1), (4, 0)])
    report, modules = json.loads(run_micropython(SET_UP + COUNTING, tmp_path))
    assert report[1:6] == ["  W2 2", "  W1 1", "  A 0", "  B ?", "  C 1"]
    loaded = {name for name in modules if name.startswith("stavedlo_board.io")}
    assert loaded == set(bench.pinmap.modules) - {"stavedlo_board.io.tester"}
