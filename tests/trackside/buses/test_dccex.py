import os
import time

import pytest

from stavedlo.trackside.buses.drivers.choice import driver_for
from support import until
from support.buses import on, pinmap, setting

pty = pytest.importorskip("pty")


class Arduino:
    """The far end of a serial port."""

    def __init__(self):
        self.end, self._port = pty.openpty()
        os.set_blocking(self.end, False)
        text = on("dccex", 'host = "127.0.0.1"', f'serial = "{os.ttyname(self._port)}"')
        self.driver = driver_for(pinmap(text + 'power = ["track", "track B"]').buses[0])
        self.driver.open()
        self.driver.poll(0)
        self._heard = b""

    def tell(self, text):
        os.write(self.end, text.encode() + b"<Q 8><# 50>")
        self.driver.reports.forget([setting("sensor", 8, 1).address])
        until(lambda: self.says(8), lambda: (time.sleep(0.002), self.driver.poll(0)))

    def says(self, at):
        return self.driver.reports.says(setting("sensor", at, 0).address)

    def has_heard(self, text):
        try:
            self._heard += os.read(self.end, 9999)
        except BlockingIOError:
            return text.encode() in self._heard


@pytest.fixture
def arduino():
    made = Arduino()
    yield made
    made.driver.close()


def test_commands_go_out_on_the_serial_port(arduino):
    for each in [("turnout", "id 5", 1), ("turnout", 21, 0), ("aspect", 10, 6), ("output", "pin 30", 0)]:
        arduino.driver.send(setting(*each))
    arduino.driver.stop_trains()
    until(lambda: arduino.has_heard("<s><#>\n<T 5 1>\n<a 21 0>\n<A 10 6>\n<z -30>\n<!>\n"))


def test_sensors_are_read_among_diagnostics_and_broken_messages(arduino):
    arduino.tell('<* HA mode *>\n<@ 0 2 "PWR Off">\n<Q 1>\n<q 2>\n<q 3\n<Q 4> q 5>')
    assert [arduino.says(number) for number in range(1, 6)] == [1, 0, None, 1, None]


@pytest.mark.parametrize(
    ("report", "track", "second"),
    [
        ("<p1 A><p1 B><p1><p1 MAIN><p1 PROG>", 1, 1),
        ("<p1 A><p0 B><p1 MAIN>", 1, 0),
        ("<p0 A><p1 B><p1 PROG>", 0, 1),
        ("<p0 A><p0 B><p0>", 0, 0),
        ("<p1 A><p1 B><p1><p1 JOIN>", 1, 1),
        ("<p0 A><p1 B><p1 JOIN>", 0, 1),
    ],
)
def test_track_power_is_that_of_the_main_track(arduino, report, track, second):
    arduino.tell("<p1>")
    arduino.tell(report)
    assert (arduino.says("track"), arduino.says("track B")) == (track, second)


def test_a_port_that_is_not_there_is_named_and_tried_again():
    driver = driver_for(pinmap(on("dccex", 'host = "127.0.0.1"', 'serial = "/nowhere/ttyACM0"')).buses[0])
    said = []
    driver.tell = said.append
    driver.open()
    until(lambda: said, lambda: driver.poll(0))
    assert "DCC-EX at /nowhere/ttyACM0 cannot be reached" in said[0][0]
