import json
import shutil

from stavedlo.station.files.document import Document
from stavedlo.trackside.pinmap.reader import pinmap_of
from support import fake_machine
from support.micropython import run_micropython
from support.stations import shipped_text, station_from

PINMAP = """
board = "pico"
simulated = ["W1", "LK", "V1", "1K", "2K", "V2", "SK", "E1", "1", "2", "{unlinked}"]
links.{line} = {{ station = "{other}", line = "{unlinked}", tx = "{tx}", rx = "{rx}" }}
"""

# A real UART would wait if it were asked for more than it has. This one refuses.
TWO_PICOS = """
import fake_machine, json, micropython, sys

class UART:
    made = []

    def __init__(self, number, baud, tx, rx, rxbuf):
        self.settings, self.buffer, self.count = [number, tx.number, rx.number], bytearray(rxbuf), 0
        UART.made.append(self)

    def any(self):
        return self.count

    def readinto(self, into, count):
        assert 0 < count == self.count
        for at in range(count):
            into[at] = self.buffer[at]
        self.count = 0
        return count

    def write(self, data):
        other = UART.made[self is UART.made[0]]
        for byte in data if wire_is_whole else b"":
            other.buffer[other.count] = byte
            other.count += 1

fake_machine.UART, wire_is_whole, now_ms = UART, True, 0
sys.modules["machine"] = fake_machine

from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.io.field import WiredField
from stavedlo_board.io.pico import PicoHardware
from stavedlo_board.io.pins import Pins
from stavedlo_board.pico.clock import PicoClock

PicoClock.now_ms = lambda self: now_ms

def boot(name):
    image = Image(open(name + ".image", "rb"))
    wired = WiredField(image, Pins(open(name + ".wiring", "rb"), PicoHardware()))
    return Controller(image, wired.with_extensions())

def cycles(count):
    global now_ms
    micropython.heap_lock()
    for _ in range(count):
        now_ms += 100
        a.cycle(now_ms)
        b.cycle(now_ms)
    micropython.heap_unlock()

def order(controller, words):
    controller.command = (controller.image.catalogue["command " + words][0],)
    cycles(20)

def departs():
    return a.a.outputs[a.image.catalogue["outputs"].index("L1.proceed")]

a, b = boot("a"), boot("b")
for step in ((a, "START"), (b, "START"), (a, "ZTS EAST"), (a, "VC L1 EAST")):
    order(*step)
seen = [departs()]
order(b, "UTS WEST")
order(a, "VC L1 EAST")
seen.append(departs())
wire_is_whole = False
cycles(15)
print(json.dumps([seen + [departs()], [uart.settings for uart in UART.made], a.fault + b.fault]))
"""


def test_two_picos_agree_over_a_uart_in_real_micropython_without_allocating(tmp_path):
    for name, other, line, unlinked, tx, rx in (
        ("a", "b", "East", "West", "GP0", "GP1"),
        ("b", "a", "West", "East", "GP8", "GP9"),
    ):
        station = station_from(shipped_text("wayside").replace("Výhybna", name))
        text = PINMAP.format(other=other, line=line, unlinked=unlinked, tx=tx, rx=rx)
        (tmp_path / f"{name}.image").write_bytes(station.image)
        (tmp_path / f"{name}.wiring").write_bytes(pinmap_of(Document(text, name), station).wiring)
    shutil.copy(fake_machine.__file__, tmp_path)
    assert json.loads(run_micropython(TWO_PICOS, tmp_path)) == [[0, 1, 0], [[0, 0, 1], [1, 8, 9]], ""]
