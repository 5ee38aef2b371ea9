import subprocess

from support.micropython import FIRMWARE, PATIENCE_S, environment, micropython

PROGRAM = """
import micropython, sys
from stavedlo_board.pico.usb_port import UsbPort
port, data, sent, count, nothing = UsbPort(), bytes(100), 0, 0, 0
micropython.heap_lock()
nothing = port.read()
while count := port.write(data):
    sent += count
micropython.heap_unlock()
print(nothing, sent, file=sys.stderr)
"""


def test_it_neither_waits_nor_allocates_when_the_host_sends_nothing_and_reads_nothing():
    pipe = subprocess.PIPE
    command = [micropython(), "-c", PROGRAM]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment(FIRMWARE)) as guest:
        try:
            guest.wait(PATIENCE_S)
        finally:
            guest.kill()
        assert guest.stderr.read().split() == [b"-1", b"%d" % len(guest.stdout.read())]
