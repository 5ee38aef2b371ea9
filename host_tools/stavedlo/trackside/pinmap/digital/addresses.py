"""How each bus spells its addresses."""

import re
from typing import Literal, NamedTuple

from stavedlo.trackside.pinmap.digital.bindings import Address, BusName, Kind

Role = Literal["sensor", "turnout", "aspect", "output"]
Z21_TURNOUTS = range(1, 2049)
CODE_MAX: dict[BusName, int] = {"z21": 255, "dccex": 31, "mtb": 16}

_PARTS = re.compile(r"(?P<word>[a-z]+(?: [a-z]\b)?)? ?(?P<numbers>\d{1,5}(?:\.\d{1,5})?)?", re.ASCII)


class BadAddress(ValueError):
    """Its arguments are the cause and the fix."""


class _Form(NamedTuple):
    kind: Kind
    word: str
    limits: tuple[tuple[int, int], ...] = ()

    def spelt(self, numbers: list[int]) -> str:
        return f"{self.word} {'.'.join(map(str, numbers))}".strip()

    def fits(self, word: str, numbers: list[int]) -> bool:
        is_alike = word == self.word.lower() and len(numbers) == len(self.limits)
        return is_alike and all(low <= n <= high for n, (low, high) in zip(numbers, self.limits, strict=True))

    def __str__(self) -> str:
        ends = dict.fromkeys(self.spelt([limit[end] for limit in self.limits]) for end in (0, 1))
        return " to ".join(end if end.isdigit() else f'"{end}"' for end in ends)


_ID = ((0, 32767),)
_Z21_TURNOUT = _Form("turnout", "", ((1, 2048),))
_DCCEX_TURNOUTS = [_Form("turnout", "", ((1, 2044),)), _Form("turnout", "id", _ID)]
_MTB_PORT = ((1, 255), (0, 15))
_MTB_OUTPUT = ((1, 255), (0, 27))  # From 16 up, those of an MTB-UNIS work its servos.
_FORMS: dict[BusName, dict[Role, list[_Form]]] = {
    "z21": {
        "sensor": [
            _Form("sensor", "", ((1, 20), (1, 8))),
            _Form("sensor", "loconet", ((1, 4096),)),
            _Form("sensor", "can", ((0, 65535), (1, 8))),
            _Form("sensor", "track"),
        ],
        "turnout": [_Z21_TURNOUT],
        "aspect": [_Form("aspect", "", ((1, 2043),))],  # The next would be the broadcast to every signal.
        "output": [_Z21_TURNOUT],
    },
    "dccex": {
        "sensor": [
            _Form("sensor", "", _ID),
            _Form("sensor", "track"),
            *(_Form("sensor", f"track {letter}") for letter in "ABCDEFGH"),
        ],
        "turnout": _DCCEX_TURNOUTS,
        "aspect": [_Form("aspect", "", ((1, 2043),))],
        "output": [*_DCCEX_TURNOUTS, _Form("output", "output", _ID), _Form("output", "pin", ((1, 32767),))],
    },
    "mtb": {
        "sensor": [_Form("sensor", "", _MTB_PORT)],
        "aspect": [_Form("aspect", "", _MTB_PORT)],
        "output": [_Form("output", "", _MTB_OUTPUT)],
    },
}


def parse(bus: BusName, role: Role, text: str) -> Address:
    """Raises BadAddress."""
    if bus == "jmri":
        return Address("turnout" if role == "output" else role, text)
    forms = _FORMS[bus].get(role)
    if forms is None:
        raise BadAddress(f"[{bus}] has no {role} addresses", "")
    if found := _PARTS.fullmatch(" ".join(text.lower().split())):
        numbers = [int(number) for number in found["numbers"].split(".")] if found["numbers"] else []
        for form in forms:
            if form.fits(found["word"] or "", numbers):
                return Address(form.kind, form.spelt(numbers))
    raise BadAddress(f"'{text}' is no {role} address of [{bus}]", f"Write {', or '.join(map(str, forms))}")
