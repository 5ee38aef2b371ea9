"""Finds and opens the port on which a board has its console."""

import errno
import os
import re
import select
import socket
import stat
import sys
from typing import Protocol

import serial
from serial.tools.list_ports import comports

from stavedlo.station.files.problems import BadInput, Problem

if sys.platform == "win32":
    PORT_TROUBLES = (OSError,)
else:
    import termios

    PORT_TROUBLES = (OSError, termios.error)  # pyserial lets the second through when a device vanishes.

# What MicroPython's rp2 port reports on every Pico and Pico 2.
_PICO_USB_ID = (0x2E8A, 0x0005)
_BAUD = 115200
_READ_BYTES_MAX = 4096
_PATIENCE_S = 5
_SOCKET_ERRORS = 10_000  # From here on, Windows has numbers that os.strerror does not know.
_BUSY = "Close the other program that has it open, such as Thonny, stavedlo console or stavedlo panel"
_JOIN_THE_GROUP = "Join the group that owns it (sudo usermod -aG dialout $USER) and log in again"
# As people and other programs write it: com3, COM3: and \\.\COM3.
_COM_PORT = re.compile(r"(?:\\\\\.\\)?COM ?(\d+):?", re.IGNORECASE)
# On Windows pyserial keeps the error only as text, such as PermissionError(13, 'Access is denied.', None, 5).
_ERROR_IN_WORDS = re.compile(r"Error\((\d+), ")


class Connection(Protocol):
    """`read` and `write` raise OSError once the board has gone. One thread may read while another writes."""

    def read(self, timeout_s: float) -> bytes:
        """What has arrived, as soon as there is any; nothing after `timeout_s`."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


def find_port(given: str | None) -> str:
    """The given port, or else that of the only Pico plugged in. Raises BadInput."""
    if given:
        return _usual_name(given)
    picos = sorted(port.device for port in comports() if (port.vid, port.pid) == _PICO_USB_ID)
    if len(picos) > 1:
        raise BadInput(
            Problem("USB", 0, f"there are several Picos: {', '.join(picos)}", "Choose with --port")
        )
    if not picos:
        fix = "Plug it in with a cable that carries data, install MicroPython on it, or name it with --port"
        raise BadInput(Problem("USB", 0, "no Pico with MicroPython was found", fix))
    return picos[0]


def open_port(port: str) -> Connection:
    """Opens a serial device, `socket://HOST:PORT`, or the path of a local socket. Raises BadInput."""
    try:
        if port.startswith("socket://"):
            host, _, number = port.removeprefix("socket://").rpartition(":")
            return _Socket(socket.create_connection((host.strip("[]"), int(number)), _PATIENCE_S))
        # On Windows, even asking about a COM port would open it.
        if sys.platform != "win32" and os.path.exists(port) and stat.S_ISSOCK(os.stat(port).st_mode):
            return _Socket(_connect_locally(port))
        return _Serial(_usual_name(port))
    except (*PORT_TROUBLES, ValueError, OverflowError) as error:
        raise BadInput(_why_not_open(port, error)) from error


def _usual_name(port: str) -> str:
    found = _COM_PORT.fullmatch(port) if sys.platform == "win32" else None
    return f"COM{found[1]}" if found else port


def _why_not_open(port: str, error: Exception) -> Problem:
    in_words = _ERROR_IN_WORDS.search(str(error))
    code = getattr(error, "errno", None) or (int(in_words[1]) if in_words else 0)
    cause, fix = os.strerror(code) if code in range(1, _SOCKET_ERRORS) else str(error), ""
    # Windows lets only one program open a port, and denies access to the next.
    if code in (errno.EAGAIN, errno.EBUSY) or (code == errno.EACCES and sys.platform == "win32"):
        cause, fix = "it is in use", _BUSY
    elif code == errno.EACCES and sys.platform == "linux":
        fix = _JOIN_THE_GROUP
    elif code == errno.ENOENT:
        names = ", ".join(sorted(each.device for each in comports()))
        fix = f"This computer's serial ports are: {names}" if names else "Plug the board in"
    return Problem(port, 0, f"the port cannot be opened: {cause}", fix)


def local_socket() -> socket.socket:
    if sys.platform == "win32":
        raise OSError("Windows has no local sockets")
    return socket.socket(socket.AF_UNIX)


def _connect_locally(path: str) -> socket.socket:
    local = local_socket()
    local.settimeout(_PATIENCE_S)
    try:
        local.connect(path)
    except OSError:
        local.close()
        raise
    return local


class _Socket:
    """pyserial's own socket:// would hand over one byte at a time, and knows no local sockets."""

    def __init__(self, connected: socket.socket) -> None:
        self._socket = connected

    def read(self, timeout_s: float) -> bytes:
        if self._socket.fileno() >= 0 and not select.select([self._socket], [], [], timeout_s)[0]:
            return b""
        if data := self._socket.recv(_READ_BYTES_MAX):
            return data
        raise ConnectionResetError("the board closed the connection")

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def close(self) -> None:
        self._socket.close()


class _Serial:
    def __init__(self, device: str) -> None:
        self._serial = serial.Serial(device, _BAUD, write_timeout=_PATIENCE_S, exclusive=True)

    def read(self, timeout_s: float) -> bytes:
        if self._serial.timeout != timeout_s:  # Setting it configures the whole port anew.
            try:
                self._serial.timeout = timeout_s
            except PORT_TROUBLES as error:
                raise ConnectionResetError("the board has gone") from error
        first = self._serial.read(1)
        return first + self._serial.read(self._serial.in_waiting) if first else b""

    def write(self, data: bytes) -> None:
        self._serial.write(data)

    def close(self) -> None:
        self._serial.close()
