"""Looks names, conditions and texts up in the image's file.

The catalogue is a hash table: the offset of each bucket and of the end, then the buckets. A bucket is a
line feed, then lines of `key TAB json`. CRC-32 of the key picks the bucket. Keys in capitals are folded.

    station          [name on the top bar, milliseconds for ASDF]
    inputs, outputs, commands, timers, states      their names, in order, such as "V1.clear"
    kinds; all KIND  the kinds of element; the elements of one kind
    element NAME     [kind, name, {fact: expression}]; a fact that is never true is left out
    status KIND      the facts that STATUS mentions; WHY explains the first
    command WORDS    [number, expression that allows it], and if risky the expression that warns when false
    after WORDS      the signal at which that route ends
    LABEL            [fact number, element, whether the cell is inverted], and its definition if it has one
    fact NUMBER      [how an explanation treats it, then its sentence when false and when true, by language]
    bars; bar N      for each signal its times [word, shown, counting, literal, timer, …]; its name
    notices          tokens to report when they become true
    verbs; verb VERB the verbs; [kinds of operand, usage, help by language]
    message KEY      its text by language
    locks            the numbers of the facts that say that a route has locked something
    aid VERB         the module of `aids` that answers it

The host's `interlocking.guide` adds further records, and describes them. An image may lack those.

A literal is twice a cell, plus one if inverted. An expression is postfix. A token from 0 up is twice a
label, plus one if inverted; a label modulo the number of cells is a cell, and label 0 has no name. NOT
inverts; CALLED gives the label on top to the value under it; ALL - n joins n values.
"""

import json
import struct
from binascii import crc32

from stavedlo_board.interfaces import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO

NOT, CALLED, ALL = -1, -2, -3
LANGUAGES = ("EN", "CS")
PLAIN, GIVES_CAUSES, QUIET_WHEN_FALSE = 0, 1, 2
# A bucket may hold a record of many kilobytes, for which a Pico has no unbroken room.
_PIECE_BYTES = 512
_UNREADABLE = "the image is damaged: its catalogue cannot be read"


class Catalogue:
    def __init__(self, file: "BinaryIO", start: int, buckets: int, size: int) -> None:
        self._file, self._start, self._buckets, self._size = file, start, buckets, size

    def get(self, key: str) -> "Any":
        """The record, or None."""
        file, mark = self._file, ("\n%s\t" % key).encode()
        file.seek(self._start + 4 * (crc32(mark[1:-1]) % self._buckets))
        first, end = struct.unpack("<II", file.read(8))
        if not first <= end <= self._size:
            raise Fault(_UNREADABLE)
        records_at = self._start + 4 * (self._buckets + 1)
        for begin in range(first, end, _PIECE_BYTES):
            file.seek(records_at + begin)
            piece = file.read(min(end - begin, _PIECE_BYTES + len(mark)))
            if (at := piece.find(mark)) >= 0:
                text, is_whole, _ = piece[at + len(mark) :].partition(b"\n")
                try:
                    return json.loads(text if is_whole else text + file.readline())
                except ValueError:
                    raise Fault(_UNREADABLE)
        return None

    def __getitem__(self, key: str) -> "Any":
        record = self.get(key)
        if record is None:
            raise Fault("the image is damaged: it lacks '%s'" % key)
        return record
