"""The records of Roco's Z21 LAN Protokoll Spezifikation 1.13, whose sections the comments cite."""

import struct
from collections.abc import Iterator
from functools import reduce
from operator import xor

from stavedlo.trackside.pinmap.digital.bindings import Address

CODE, LOG_OFF, X_BUS, SET_FLAGS, FLAGS = 0x18, 0x30, 0x40, 0x50, 0x51
R_BUS, ASK_R_BUS, SYSTEM_STATE, LOCONET, CAN = 0x80, 0x81, 0x84, 0xA4, 0xC4
# What follows X_BUS.
ASK_STATE, TURNOUT, ASPECT, SET_TURNOUT, SET_ASPECT = 0x21, 0x43, 0x44, 0x53, 0x54
BROADCAST, STATUS, STOP_ALL = 0x61, 0x62, 0x80

POWER_OFF, SHORT_CIRCUIT, PROGRAMMING = 0x02, 0x04, 0x20  # 2.12
SWITCH, QUEUED, ACTIVE = 0x80, 0x20, 0x08  # 5.2
# From the number that Roco shows to the one that is sent (5).
TURNOUT_SHIFT, ASPECT_SHIFT = -1, 3
R_BUS_MODULES, R_BUS_INPUTS = 10, 8
"""In a group, and on a module."""
R_BUS_GROUPS = [
    [
        Address("sensor", f"{group * R_BUS_MODULES + module + 1}.{bit + 1}")
        for module in range(R_BUS_MODULES)
        for bit in range(R_BUS_INPUTS)
    ]
    for group in (0, 1)
]
CAN_REPORT = struct.Struct("<HHBBHH")
"""Network identifier, module, port, type and two values (10.1)."""
CAN_CLEAR, CAN_DEAD, CAN_OCCUPIED = 0x0100, 0x0000, 0x1100

_HEAD = struct.Struct("<HH")


def record(header: int, data: bytes = b"") -> bytes:
    return _HEAD.pack(_HEAD.size + len(data), header) + data


def x_bus(*data: int) -> bytes:
    return record(X_BUS, bytes([*data, reduce(xor, data)]))


def records(datagram: bytes) -> Iterator[tuple[int, bytes]]:
    """Each header with its data. A wrong length ends the datagram, and a wrong check byte its record."""
    at = 0
    while len(datagram) - at >= _HEAD.size:
        length, header = _HEAD.unpack_from(datagram, at)
        if not _HEAD.size <= length <= len(datagram) - at:
            return
        data, at = datagram[at + _HEAD.size : at + length], at + length
        if header != X_BUS:
            yield header, data
        elif data and not reduce(xor, data):
            yield header, data[:-1]
