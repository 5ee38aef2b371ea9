"""The board's half of `stavedlo flash`. It is sent to the REPL as source, and never installed."""

import binascii
import gc
import io
import os
import sys

import deflate
import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FOLDER_MODE = 0x4000


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def walk(top: str) -> "list[tuple[str, int]]":
    """Each path and its size, which is -1 for a folder. A folder comes before what is in it."""
    found, waiting = [], [top] if exists(top) else []
    while waiting:
        path = waiting.pop()
        status = os.stat(path)
        if status[0] & _FOLDER_MODE:
            waiting += [path + "/" + name for name in os.listdir(path)]
        found.append((path, -1 if status[0] & _FOLDER_MODE else status[6]))
    return found


def remove(top: str) -> None:
    for path, size in reversed(walk(top)):
        (os.rmdir if size < 0 else os.remove)(path)


def make_folder(path: str) -> None:
    if not exists(path):
        os.mkdir(path)


def move(source: str, target: str) -> None:
    """In littlefs this is atomic, also over a file that is there."""
    if exists(source):
        os.rename(source, target)


def beginning(path: str, count: int) -> "bytes | None":
    if not exists(path):
        return None
    with open(path, "rb") as file:
        return file.read(count)


def capacity() -> "tuple[int, int, int]":
    """Bytes of heap, free bytes of flash, and MHz."""
    memory: Any = gc
    status = os.statvfs(".")
    megahertz = machine.freq() // 1_000_000 if sys.platform == "rp2" else 0
    return memory.mem_free() + memory.mem_alloc(), status[1] * status[3], megahertz


def append(path: str, packed: bytes) -> None:
    with open(path, "ab") as file:
        file.write(deflate.DeflateIO(io.BytesIO(binascii.a2b_base64(packed)), deflate.ZLIB).read())


def measure(path: str) -> "tuple[int, int]":
    """Its length and CRC-32, as read back from the flash."""
    length = checksum = 0
    with open(path, "rb") as file:
        while block := file.read(4096):
            length, checksum = length + len(block), binascii.crc32(block, checksum)
    return length, checksum
