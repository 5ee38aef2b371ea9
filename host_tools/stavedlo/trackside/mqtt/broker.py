"""Where the broker is, and how to log in. Secrets come from the environment, never from a command line."""

import os
import re
import ssl
from dataclasses import dataclass, field

from stavedlo.station.files.computer import host_and_port
from stavedlo.station.files.problems import BadInput, Problem

USER, PASSWORD, AUTHORITY = "STAVEDLO_MQTT_USER", "STAVEDLO_MQTT_PASSWORD", "STAVEDLO_MQTT_CA"
_PLAIN_PORT, _TLS_PORT, _PORT_MAX = 1883, 8883, 65535
_ADDRESS = re.compile(
    r"(?:mqtt(?P<tls>s)?://)?(?P<host>(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|\[[\da-f:.]+\])(?::(?P<port>\d{1,5}))?/?",
    re.ASCII | re.IGNORECASE,
)


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    tls: ssl.SSLContext | None = None
    user: str | None = None
    password: str | None = field(default=None, repr=False)

    @classmethod
    def parse(cls, text: str) -> "Broker":
        """Raises BadInput, which never repeats `text`: there could be a password in it."""
        if "@" in text:
            raise _refusal(
                "--mqtt", "others can read a command line", f"Put the login in {USER} and {PASSWORD}"
            )
        found = _ADDRESS.fullmatch(text.strip())
        port = int(found["port"] or (_TLS_PORT if found["tls"] else _PLAIN_PORT)) if found else 0
        if not found or not 0 < port <= _PORT_MAX:
            raise _refusal(
                "--mqtt", "this is not HOST:PORT", "Write 127.0.0.1:1883, or mqtts://HOST:PORT for TLS"
            )
        user, password, authority = (os.environ.get(name) or None for name in (USER, PASSWORD, AUTHORITY))
        if password and not user:
            raise _refusal(PASSWORD, "MQTT takes no password without a user", f"Set {USER} too")
        if not f"{user}{password}".isprintable():
            raise _refusal(f"{USER}, {PASSWORD}", "each must be one line of text", "")
        if authority and not found["tls"]:
            raise _refusal(
                AUTHORITY, "it is set, but the connection would not use TLS", "Write mqtts://HOST:PORT"
            )
        return cls(found["host"].strip("[]"), port, _tls(authority) if found["tls"] else None, user, password)

    def __str__(self) -> str:
        return host_and_port(self.host, self.port)


def _tls(authority: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise _refusal(
            AUTHORITY, f"no certificate can be read from {authority}", "Give a PEM file"
        ) from error


def _refusal(place: str, cause: str, fix: str) -> BadInput:
    return BadInput(Problem(place, 0, cause, fix))
