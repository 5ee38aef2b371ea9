"""What every named bit means. `wording/facts.txt` holds the sentences."""

import re
from functools import cache
from importlib.resources import files

from stavedlo_board.catalogue import GIVES_CAUSES, PLAIN, QUIET_WHEN_FALSE

SUMMARIES = {
    "station": ["ready", "alarm"],
    "signal": [
        "permits",
        "calling_on",
        "cancelling",
        "approach_locked",
        "unsound",
        "dark",
        "unlit",
        "held",
        "automatic",
        "ab_waits",
        "passed",
    ],
    "route": ["set", "emergency"],
    "section": ["occupied", "locked", "faulty", "nuz", "shunt_lost", "block_fault", "local", "frozen"],
    "point": ["detected", "in_minus", "moving", "failed", "locked", "emergency_locked", "freed"],
    "derailer": ["detected", "in_minus", "moving", "failed", "locked", "emergency_locked", "freed"],
    "key_lock": ["release", "emergency_locked"],
    "district": ["off"],
    "accessory": ["on", "sensed"],
    "post": ["handed_over", "emergency_locked"],
    "crossing": ["close", "closed", "held_closed", "forced_open", "annulled"],
    "line": ["takes_departure", "consent", "asked", "our_request", "our_grant", "emergency_locked"],
}
"""STATUS mentions these. WHY explains the first."""

_MANNERS = {"": PLAIN, ">": GIVES_CAUSES, "?": QUIET_WHEN_FALSE}
_SUBJECTS = {
    "section": ("section {}", "úsek {}"),
    "signal": ("signal {}", "návěstidlo {}"),
    "point": ("point {}", "výhybka {}"),
    "derailer": ("derailer {}", "výkolejka {}"),
    "route": ("route {}", "cesta {}"),
    "line": ("line {}", "trať {}"),
    "crossing": ("crossing {}", "přejezd {}"),
    "post": ("post {}", "pomocné stavědlo {}"),
    "district": ("power district {}", "napájecí úsek {}"),
    "accessory": ("accessory {}", "zařízení {}"),
    "key_lock": ("key lock {}", "zámek {}"),
}
_CHOICE = re.compile(r"\[([^/\]]*)/([^\]]*)\]")


@cache
def _entries() -> list[tuple[re.Pattern[str], int, list[str]]]:
    entries = []
    for line in files(__package__).joinpath("facts.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            key, *sentences = (part.strip() for part in line.split(" | "))
            pattern, _, manner = key.partition(" ")
            entries.append((re.compile(pattern), _MANNERS[manner], sentences))
    return entries


@cache
def record(kind: str, fact: str) -> list[object]:
    """The catalogue's `fact` record."""
    key = f"{'point' if kind == 'derailer' else kind}.{fact}"
    for pattern, manner, sentences in _entries():
        if found := pattern.fullmatch(key):
            subjects = _SUBJECTS.get(kind, ("", ""))
            texts = [
                found.expand(s).replace("$", subject) for s, subject in zip(sentences, subjects, strict=True)
            ]
            return [manner, *(_CHOICE.sub(choice, text) for text in texts for choice in (r"\2", r"\1"))]
    raise KeyError(f"wording/facts.txt has no sentence for {key}")
