"""How long a cancelled route stays locked, as timed on a simulated Bílina."""

from typing import NamedTuple

from illustrations.sheet import Texts, note, sheet
from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo_board.interfaces import CYCLE_MS

_CASES: list[tuple[Texts, bool, bool]] = [
    (("No train is near", "Žádný vlak se neblíží"), False, False),
    (("No train is near, / with ETCS", "Žádný vlak se neblíží, / s ETCS"), False, True),
    (("A train approaches", "Blíží se vlak"), True, False),
    (("A train approaches, / with ETCS", "Blíží se vlak, / s ETCS"), True, True),
]
_WORDS = {
    "cancel": (
        "RC: you cancel the route, and the signal goes to Stop",
        "RC: rušíte cestu a návěstidlo přejde na Stůj",
    ),
    "bar": ("The top bar / says", "Horní lišta / ukazuje"),
    "free": ("the points are free", "výhybky jsou volné"),
    "radio": ("The train learns by radio that it must stop", "Vlak se rádiem dozví, že má zastavit"),
    "braking": ("The approach lock: the train stops, or comes in", "Úplný závěr: vlak zastaví, nebo vjede"),
}
_COLOURS = {"radio": "#ffd84a", "braking": "#00e000"}
_ZERO, _PIXELS_A_SECOND, _TOP, _ROW_HEIGHT = 280, 2.1, 62, 46


class _Timing(NamedTuple):
    bar: str
    seconds: dict[str, int]


def _timed(has_train: bool, has_etcs: bool) -> _Timing:
    board = SimulatedBoard(build("bilina", {"etcs": has_etcs}))
    board.command("VC L 1K")
    board.occupy(*["W1"] * has_train)
    bar, cycles = board.bar("L").text.partition(" L ")[2], dict.fromkeys(_COLOURS, 0)
    board.command("RC L")
    while board.locked("V1"):
        cycles["radio" if board.indications.holds("L", "counting") else "braking"] += 1
        board.step()
    return _Timing(bar, {phase: round(count * CYCLE_MS / 1000) for phase, count in cycles.items()})


def _picture(timings: list[_Timing], language: int) -> str:
    words = {key: texts[language] for key, texts in _WORDS.items()}
    bottom = _TOP + len(timings) * _ROW_HEIGHT
    parts = [note(_ZERO - 4, 26, words["cancel"], "heading"), note(_ZERO - 14, 36, words["bar"], "quiet end")]
    for row, ((caption, _, _), timing) in enumerate(zip(_CASES, timings, strict=True)):
        x, y = float(_ZERO), _TOP + row * _ROW_HEIGHT
        parts.append(note(16, y + (15 if " / " in caption[language] else 23), caption[language]))
        parts.append(note(_ZERO - 14, y + 23, timing.bar, "heading end"))
        for phase, seconds in timing.seconds.items():
            if width := seconds * _PIXELS_A_SECOND:
                parts.append(
                    f'<rect x="{x:g}" y="{y + 5}" width="{width:g}" height="26" fill="{_COLOURS[phase]}"/>'
                )
                parts.append(note(x + width / 2, y + 23, f"{seconds} s", "middle dark"))
                x += width
        parts.append(note(x + 8, y + 23, words["free"], "quiet"))
    parts.append(
        f'<path d="M{_ZERO} 36V{bottom}H{_ZERO + 210 * _PIXELS_A_SECOND:g}" fill="none" stroke="#97a0b0"/>'
    )
    for minute in range(4):
        x = _ZERO + 60 * minute * _PIXELS_A_SECOND
        parts += [
            f'<path d="M{x:g} {bottom}v5" stroke="#97a0b0"/>',
            note(x, bottom + 20, f"{minute} min", "quiet middle"),
        ]
    for at, (phase, colour) in enumerate(_COLOURS.items()):
        y = bottom + 38 + 22 * at
        parts += [
            f'<rect x="{_ZERO}" y="{y}" width="14" height="14" fill="{colour}"/>',
            note(_ZERO + 22, y + 12, words[phase]),
        ]
    return sheet(850, bottom + 90, parts)


def in_both_languages() -> list[str]:
    timings = [_timed(has_train, has_etcs) for _, has_train, has_etcs in _CASES]
    return [_picture(timings, 0), _picture(timings, 1)]
