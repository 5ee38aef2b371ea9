import socket

from stavedlo.trackside.mqtt.connection import Message
from stavedlo.workplace.panel.access import Access, Address
from stavedlo.workplace.simulated_line.directory import Directory


class Wire:
    """Stands for a broker, and every connection to it."""

    def __init__(self):
        self.on_reset, self.said, self._handlers = [], [], []

    def subscribe(self, topic, handler):
        self._handlers.append((topic, handler))

    def publish(self, topic, text, retain):
        self.said.append(text)
        for handler in [handler for wanted, handler in self._handlers if wanted == topic]:
            handler(Message(topic, text, retain))


def test_a_panel_links_to_those_that_its_browser_can_reach_and_no_token_travels(monkeypatch):
    wire, names = Wire(), ["Dubí", "Lipová", "Most", "Žatec"]
    directories = [Directory(wire, name, names) for name in names]
    computers = [("far", "0.0.0.0"), ("shy", "127.0.0.1"), ("here", "127.0.0.1"), ("here", "127.0.0.1")]
    tokens = []
    for port, (directory, (computer, host)) in enumerate(zip(directories, computers, strict=True), 8080):
        monkeypatch.setattr(socket, "gethostname", lambda name=computer: name)
        access = Access(Address(host, port))
        tokens += filter(None, [access.token])
        directory.enter(access)
    assert [tuple(panel.values()) for panel in directories[3].panels()] == [
        ("Dubí", "far.local", 8080, False),
        ("Most", None, 8082, False),
        ("Žatec", None, 8083, True),
    ]
    assert len(tokens) == 1 and tokens[0] not in "".join(wire.said)

    wire.publish("stavedlo/dubi/panel", '{"computer": "x", "host": "a/b", "port": 80}', True)
    assert [panel["name"] for panel in directories[3].panels()] == ["Most", "Žatec"]
