import zlib

import pytest

from stavedlo_board.link.telegram import FORMAT, LINE_BYTES, Telegram

WORDS = [1, 0x3FFFFFFF, 0xABCDEF, 4, 5, 6, 7, 8, 0x3FF]


def spelt(words=WORDS):
    telegram = Telegram()
    for at, word in enumerate(words):
        telegram.words[at] = word
    return bytes(telegram.spell())


def sound_ones(*chunks):
    telegram, found = Telegram(), []
    for chunk in chunks:
        at = 0
        while at < len(chunk):
            at = telegram.take(bytearray(chunk), at, len(chunk))
            if telegram.is_sound():
                found.append(list(telegram.words))
    return found


def test_it_is_a_line_of_text_that_ends_with_the_usual_crc32():
    text = b"00000001 3fffffff 00abcdef 00000004 00000005 00000006 00000007 00000008 000003ff "
    assert spelt() == text + b"%08x\n" % zlib.crc32(text)


@pytest.mark.parametrize("size", [1, 7, LINE_BYTES, 1000])
def test_it_is_found_among_noise_however_the_bytes_arrive(size):
    stream = b"\xff\n\x00" * 40 + spelt()[:50] + spelt() + b"\n\n" + spelt()
    assert sound_ones(*(stream[at : at + size] for at in range(0, len(stream), size))) == [WORDS, WORDS]


def test_no_flipped_bit_or_lost_byte_goes_unnoticed():
    line = spelt()
    for at in range(LINE_BYTES):
        flipped = [line[:at] + bytes([line[at] ^ 1 << bit]) + line[at + 1 :] for bit in range(8)]
        for damaged in (*flipped, line[:at] + line[at + 1 :]):
            assert sound_ones(damaged) == []


@pytest.mark.parametrize(("at", "word"), [(FORMAT, 2), (3, 0x40000000)])
def test_another_format_is_ignored_though_its_checksum_is_right(at, word):
    assert sound_ones(spelt([*WORDS[:at], word, *WORDS[at + 1 :]])) == []
