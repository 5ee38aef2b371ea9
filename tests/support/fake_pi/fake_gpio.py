"""Stands in for a Pi 5's GPIO devices behind the real gpiod, and refuses what Linux would.

Each pin is a file in the folder $FAKE_PINS that holds 0 or 1, so it keeps its level when a process dies.
Every level that an output is set to is also added to the file PIN.log there.
"""

import errno
import os
import time
from collections import deque
from pathlib import Path
from types import SimpleNamespace

import gpiod
from gpiod.line import Bias, Direction, Edge, Value

LABELS = {"/dev/gpiochip0": "gpio-brcmstb@107d508500", "/dev/gpiochip4": "pinctrl-rp1"}
requests = {}
"""By pin."""


def _file(name):
    return Path(os.environ["FAKE_PINS"]) / str(name)


def _set(pin, level):
    draft = _file(f"{pin}.{os.getpid()}")
    draft.write_text(str(int(level)))
    draft.replace(_file(pin))


def edge(pin, level, time_ns):
    """Something outside changes an input."""
    _set(pin, level)
    request = requests[pin]
    if request.settings[pin].edge_detection is Edge.BOTH:
        request.edges += 1
        kind = gpiod.EdgeEvent.Type.RISING_EDGE if level else gpiod.EdgeEvent.Type.FALLING_EDGE
        request.queue.append(gpiod.EdgeEvent(kind.value, time_ns, pin, request.edges, request.edges))


class Request:
    def __init__(self, settings, queue_size):
        self.settings, self.queue, self.edges = settings, deque(maxlen=queue_size or 16), 0
        self.is_broken = False
        for pin, each in settings.items():
            if pin in requests:
                raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
            requests[pin] = self
            if each.direction is Direction.OUTPUT:
                self.set_value(pin, each.output_value)
            elif not _file(pin).exists():
                _set(pin, each.bias is Bias.PULL_UP)

    def _require(self, pin):
        assert requests[pin] is self
        if self.is_broken:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))

    def reconfigure_lines(self, settings):
        assert settings.keys() == self.settings.keys()
        self.settings = settings

    def get_value(self, pin):
        self._require(pin)
        return Value(int(_file(pin).read_text()))

    def set_value(self, pin, value):
        self._require(pin)
        assert self.settings[pin].direction is Direction.OUTPUT
        _set(pin, value.value)
        with _file(f"{pin}.log").open("a") as log:
            log.write(str(value.value))

    def set_values(self, values):
        for pin, value in values.items():
            self.set_value(pin, value)

    def wait_edge_events(self, timeout):
        time.sleep(timeout)
        return bool(self.queue)

    def read_edge_events(self):
        assert self.queue, "this would block"
        return [self.queue.popleft() for _ in range(len(self.queue))]

    def release(self):
        for pin in self.settings:
            del requests[pin]


class Chip:
    def __init__(self, path):
        self._label = LABELS[path]

    def get_info(self):
        return SimpleNamespace(label=self._label)

    def close(self):
        pass

    def request_lines(self, config, consumer, event_buffer_size=None):
        assert self._label == "pinctrl-rp1"
        return Request(config, event_buffer_size)


def install(set_attribute=setattr):
    requests.clear()
    set_attribute(gpiod, "Chip", Chip)
    set_attribute(gpiod, "is_gpiochip_device", LABELS.__contains__)
