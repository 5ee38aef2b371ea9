"""Who may reach the panel: where it listens, the token, and the checks on Host and Origin."""

import ipaddress
import re
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from stavedlo.station.files.computer import host_and_port
from stavedlo.station.files.problems import BadInput, Problem

_PORT_MAX = 65535


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Address":
        """Raises BadInput."""
        host, _, port = text.rpartition(":")
        if not (host.strip("[]") and re.fullmatch("[0-9]{1,5}", port) and int(port) <= _PORT_MAX):
            raise BadInput(Problem("--listen", 0, f"'{text[:80]}' is not HOST:PORT", "Write 127.0.0.1:8080"))
        return cls(host.strip("[]").lower(), int(port))

    def __str__(self) -> str:
        return host_and_port(self.host, self.port)


def _as_ip(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_loopback(host: str) -> bool:
    ip = _as_ip(host)
    return ip.is_loopback if ip else host == "localhost"


class Access:
    """`address` is the one that was really bound, so its port is never 0."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.token = None if _is_loopback(address.host) else secrets.token_urlsafe(16)
        # A browser sends a host's cookies to all its ports, and each port may be another panel.
        self._cookie = f"stavedlo_{address.port}"
        computer = socket.gethostname().lower()
        self._local_name = computer.partition(".")[0] + ".local"
        self._names = {"localhost", address.host, computer, self._local_name}

    @property
    def host_for_others(self) -> str:
        """By which another computer reaches it. Empty if none can."""
        ip = _as_ip(self.address.host)
        return (
            "" if self.token is None else self._local_name if ip and ip.is_unspecified else self.address.host
        )

    def urls(self) -> list[str]:
        """The first is for this computer."""
        ip = _as_ip(self.address.host)
        hosts = [self.address.host]
        if ip and ip.is_unspecified:
            hosts = ["127.0.0.1" if ip.version == 4 else "::1", self._local_name]
        query = f"?token={self.token}" if self.token else ""
        return [f"http://{Address(host, self.address.port)}/{query}" for host in hosts]

    def _is_our_host(self, header: str) -> bool:
        """A name that somebody else's DNS has pointed at this computer is not."""
        try:
            host = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        return _is_loopback(host) if self.token is None else bool(_as_ip(host)) or host in self._names

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), (self.token or "").encode())

    @web.middleware
    async def guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not self._is_our_host(host):
            raise web.HTTPForbidden(
                text="This is not the panel's host name. Use the address that it printed."
            )
        # Any page may try to open a WebSocket, so there a browser's word on its origin is required.
        if (origin or "Upgrade" in request.headers) and (origin or "").lower() != f"http://{host.lower()}":
            raise web.HTTPForbidden(text="Only the panel's own page may do this.")
        if self.token is None:
            return await handler(request)
        if self._is_token(request.query.get("token")):
            # The redirect takes the token out of the address bar, which a class may be looking at.
            response = web.Response(status=303, headers={"Location": "/"})
            response.set_cookie(self._cookie, self.token, httponly=True, samesite="Lax")
            return response
        if not self._is_token(request.cookies.get(self._cookie)):
            raise web.HTTPForbidden(text="The panel needs its token. Use the whole address that it printed.")
        return await handler(request)
