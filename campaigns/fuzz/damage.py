"""Ways to spoil an input: as a slip of the hand would, and as a bad disk or wire would."""

import re
from random import Random

_WORD = re.compile(r"[^\s=,\"\[\]{}]+|\S")
_ODD_WORDS = [
    *("0", "-1", "1.5", "1,5", "1e999", "nan", "inf", "0x10", "65536", "true", "1979-05-27"),
    *("[]", "{}", "[[]]", "[1]", "{a=1}", '""', '"+"', "'" * 3, "..", "<>", "%s", "{0}", "VIA"),
    *'.=#@|<>+-"[]{},\\/*ßİﬁ²٣🚂−„ \n\r\t\u00a0\u2028\ufeff\u200b\u0301\0',
    *("", "\x1b[2J", "\\u0000", "\\n", "\\u001b", "9" * 30, "9" * 5000, "x" * 5000, "[" * 2000),
]


def odd_word(random: Random) -> str:
    return random.choice(_ODD_WORDS)


def damaged_bytes(data: bytes, random: Random) -> bytes:
    at = random.randrange(len(data))
    end, other = at + random.choice([1, 2, 4, 100]), random.randrange(len(data))
    return random.choice(
        [
            data[:at] + bytes([data[at] ^ 1 << random.randrange(8)]) + data[at + 1 :],
            data[:at] + random.randbytes(end - at) + data[end:],
            data[:at] + random.choice([b"\0", b"\xff"]) * (end - at) + data[end:],
            data[:at] + data[other : other + end - at] + data[at:],
            data[:at] + data[end:],
            data[:at],
        ]
    )


def damaged_text(text: str, random: Random) -> bytes:
    for _ in range(random.choice([1, 1, 1, 2, 5])):
        text = random.choice([_other_word, _other_word, _other_word, _moved_line])(text, random)
    data = text.encode(random.choice([*["utf-8"] * 12, "utf-16", "cp1250"]), "replace")
    return damaged_bytes(data, random) if data and random.random() < 0.15 else data


def _other_word(text: str, random: Random) -> str:
    """A word from elsewhere in the file mostly keeps the syntax whole, and so reaches the later checks."""
    words = list(_WORD.finditer(re.sub(r"#.*", lambda comment: " " * len(comment[0]), text)))
    names = [word for word in words if word[0][0].isalnum() or len(word[0]) > 1]
    if not names:
        return odd_word(random)
    old = random.choice(names if random.random() < 0.85 else words)
    other, odd = random.choice(names)[0], odd_word(random)
    new = random.choice([other, other, f"{old[0]} {other}", odd, odd, old[0] + odd, old[0].swapcase(), ""])
    is_renamed = random.random() < 0.1
    return text.replace(old[0], new, 50) if is_renamed else text[: old.start()] + new + text[old.end() :]


def _moved_line(text: str, random: Random) -> str:
    lines = text.split("\n")
    line = lines.pop(random.randrange(len(lines)))
    for _ in range(random.randrange(3)):
        lines.insert(random.randint(0, len(lines)), line)
    return "\n".join(lines)
