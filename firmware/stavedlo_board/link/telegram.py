"""A telegram as one line of text: ten words of eight hexadecimal digits, with a space between them.

The last word is the CRC-32 of all the characters before it. The others have 30 bits, so that they stay
small integers, and nothing here allocates.
"""

from array import array

from stavedlo_board.viper import micropython, ptr8, ptr32

FORMAT, SENDER, RECEIVER, SESSION, SEQUENCE, STAMP, ECHOED_SESSION, ECHOED_STAMP, LEVELS = range(9)
WORDS = 9
THIS_FORMAT = 1
NUMBER_FORMAT = 0x101
"""Of a telegram that is not vital: its LEVELS is a train's number, and its SEQUENCE counts trains."""
LINE_BYTES = 9 * (WORDS + 1)


def _crc_table() -> "array[int]":
    table = array("I", range(256))
    for byte in range(256):
        for _ in range(8):
            table[byte] = table[byte] >> 1 ^ 0xEDB88320 * (table[byte] & 1)
    return table


# `binascii.crc32` would allocate its result, which does not fit a small integer.
_CRC_TABLE = _crc_table()


@micropython.viper
def _spell(words: ptr32, count: int, line: ptr8, table: ptr32) -> object:
    at = index = 0
    crc = -1
    while index <= count:
        word = words[index] if index < count else crc ^ -1
        shift = 28
        while shift >= -4:
            character = 32
            if shift >= 0:
                digit = word >> shift & 15
                character = digit + 48 if digit < 10 else digit + 87
            line[at] = character
            crc = table[(crc ^ character) & 255] ^ crc >> 8 & 0xFFFFFF
            at += 1
            shift -= 4
        index += 1
    line[at - 1] = 10
    return None


@micropython.viper
def _guess(line: ptr8, count: int, words: ptr32) -> object:
    """Reads the words as if the line were sound."""
    index = 0
    while index < count:
        word = 0
        at = index * 9
        while at < index * 9 + 8:
            word = (word & 0x3FFFFFF) << 4 | (line[at] + 9 * (line[at] >> 6)) & 15
            at += 1
        words[index] = word
        index += 1
    return None


@micropython.viper
def _shift_in(chunk: ptr8, start: int, end: int, line: ptr8, length: int) -> int:
    """Moves bytes, up to the first line feed, into the end of `line`. Returns where it stopped."""
    stop = start
    while stop < end:
        stop += 1
        if chunk[stop - 1] == 10:
            break
    at = 0
    while at < length:
        source = at + stop - start
        line[at] = line[source] if source < length else chunk[start + source - length]
        at += 1
    return stop


class Telegram:
    """One telegram at a time, both as `words` and as the `line` that is sent."""

    def __init__(self) -> None:
        self.words = array("i", [0] * WORDS)
        self.line = bytearray(LINE_BYTES)
        self._respelt = bytearray(LINE_BYTES)

    def spell(self) -> bytearray:
        _spell(self.words, WORDS, self.line, _CRC_TABLE)
        return self.line

    def take(self, chunk: bytearray, start: int, end: int) -> int:
        """Takes received bytes up to the end of a line, and returns where the rest begins."""
        return _shift_in(chunk, start, end, self.line, LINE_BYTES)

    def is_sound(self, wanted_format: int = THIS_FORMAT) -> bool:
        """Whether the last bytes taken are exactly what a sender would spell. If so, `words` has them."""
        if self.line[-1] != 10:
            return False
        _guess(self.line, WORDS, self.words)
        _spell(self.words, WORDS, self._respelt, _CRC_TABLE)
        return self.line == self._respelt and self.words[FORMAT] == wanted_format
