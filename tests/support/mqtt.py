"""A real Mosquitto on loopback, a client that watches it, and real `stavedlo` processes."""

import os
import subprocess
import sys
import threading
from functools import partial

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

import support
from stavedlo.workplace.simulated_line.mosquitto import HOST, Mosquitto, find_mosquitto
from support import require

PATIENCE_S = 90
_TAG = "@test "


until = partial(support.until, patience_s=PATIENCE_S)


@pytest.fixture
def start_broker(tmp_path):
    require(find_mosquitto(), "Mosquitto")
    started = []

    def start(settings="allow_anonymous true"):
        # Started by root, it would change to a user who cannot read the test's files.
        started.append(Mosquitto(tmp_path, f"user root\n{settings}"))
        started[-1].start()
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


class Watcher:
    """Hears every topic. `standing` is said again on each connection, as a detector would."""

    def __init__(self, broker):
        self.heard, self.last, self.standing = [], {}, {}
        self._subscribed = threading.Event()
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.reconnect_delay_set(0.1, 0.1)
        client.on_connect, client.on_message = self._connected, self._hear
        client.on_subscribe = lambda *_: self._subscribed.set()
        client.connect(HOST, broker.port)
        client.loop_start()
        assert self._subscribed.wait(PATIENCE_S)

    def _connected(self, client, *_):
        client.subscribe("#")
        for topic, text in list(self.standing.items()):
            client.publish(topic, text, retain=True)

    def _hear(self, _, __, message):
        self.last[message.topic] = text = message.payload.decode(errors="replace")
        self.heard.append((message.topic, text))

    def said(self, topic):
        return [text for heard, text in self.heard if heard == topic]

    def publish(self, topic, text, retain=False):
        self._client.publish(topic, text, retain=retain)

    def keep_saying(self, topic, text):
        self.standing[topic] = text
        self.publish(topic, text, retain=True)

    def awaits(self, topic, text):
        until(lambda: self.last.get(topic) == text)

    def close(self):
        self._client.disconnect()


@pytest.fixture
def watcher(broker):
    watching = Watcher(broker)
    yield watching
    watching.close()


class Process:
    def __init__(self, arguments, environment):
        self._arguments, self._environment = arguments, environment
        self.start()

    def start(self):
        self.lines = []
        self.child = subprocess.Popen(
            [sys.executable, "-m", "stavedlo", *map(str, self._arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | self._environment,
        )
        threading.Thread(target=self.lines.extend, args=[self.child.stdout], daemon=True).start()

    def type(self, text):
        self.child.stdin.write(text + "\n")
        self.child.stdin.flush()

    def prints(self, text):
        return until(lambda: next((line for line in self.lines if text in line), None))

    def ask(self, command):
        before = len(self.lines)
        self.type(_TAG + command)
        until(lambda: f"{_TAG}.\n" in self.lines[before:])
        return "".join(line.removeprefix(_TAG) for line in self.lines[before:] if line.startswith(_TAG))

    def kill(self):
        self.child.kill()
        self.child.wait()


@pytest.fixture
def launch(tmp_path):
    started = []

    def start(*arguments, **environment):
        started.append(Process(arguments, {"XDG_STATE_HOME": str(tmp_path), **environment}))
        return started[-1]

    yield start
    for each in started:
        each.child.terminate()
    for each in started:
        each.child.wait(PATIENCE_S)
        print("".join(each.lines[-100:]))
        assert "Traceback" not in "".join(each.lines)
