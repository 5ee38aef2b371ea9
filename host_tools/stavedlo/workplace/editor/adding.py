"""What can be added at a section. Each returns the name of what is new. A side is as it is written."""

import re
from itertools import count

from stavedlo.workplace.editor.draft import Draft
from stavedlo.workplace.editor.tracks import BUFFER, Refusal, Side, facing_of, opposite, signal_token, towards

_NUMBERED_TRACK = re.compile(r"(\d+)([a-z]?)K")
_LETTER: dict[Side, str] = {"right": "L", "left": "S"}


def _new_track(draft: Draft, beside: str) -> str:
    """Odd tracks lie on one side of the main line and even ones on the other, so it goes on outwards."""
    number = int(found[1]) if (found := _NUMBERED_TRACK.fullmatch(beside)) else 1
    return draft.new_name("{}K", numbers=count(number + 2, 2) if number > 1 else count(1))


def _main_signal(draft: Draft, section: str, facing: Side) -> str:
    """An exit signal is named after its track."""
    letter, found = _LETTER[facing], _NUMBERED_TRACK.fullmatch(section)
    usual = letter + found[1] + found[2] if found else letter
    return signal_token(draft.new_name(letter + "{}", usual), facing)


def _fork(draft: Draft, section: str, side: Side, legs_to: Side, **keys: str) -> str:
    """Puts a point at that end of the section, with the track over its plus leg. Its minus leg is loose."""
    point = draft.new_point(**keys)
    draft.tracks.cut(*draft.boundary(section, side), *towards(legs_to, point, f"{point}+"))
    return point


def _branch(draft: Draft, point: str, tokens: list[str]) -> None:
    draft.tracks.add(draft.tracks.holding(f"{point}+")[0], tokens)


def track(draft: Draft, section: str) -> str:
    """A station track beside this one, with a point and an exit signal at each end that leads anywhere."""
    new, ends = _new_track(draft, section), dict[Side, list[str]]()
    for side in ("left", "right"):
        stretch, at = draft.boundary(section, side)
        inner, outer = towards(side, *stretch.tokens[at - 1 : at + 1])
        if outer == BUFFER:
            ends[side] = [BUFFER]
            continue
        if not facing_of(inner):
            stretch.tokens.insert(at, _main_signal(draft, section, side))
        ends[side] = [_main_signal(draft, new, side), _fork(draft, section, side, opposite(side)) + "-"]
    draft.tracks.add(draft.place(section)[0], [*reversed(ends["left"]), new, *ends["right"]])
    return new


def point(draft: Draft, section: str, side: Side) -> str:
    """With a stub of track to build on."""
    name = _fork(draft, section, side, side)
    _branch(draft, name, towards(side, f"{name}-", _new_track(draft, section), BUFFER))
    return name


def siding(draft: Draft, section: str, side: Side) -> str:
    name, new = _fork(draft, section, side, side), _new_track(draft, section)
    guard = signal_token(draft.new_name("Se{}"), opposite(side))
    _branch(draft, name, towards(side, f"{name}-", guard, new, BUFFER))
    return new


def crossover(draft: Draft, section: str, side: Side, target: str, target_side: Side) -> str:
    """It leads on from that end of the section to the same end of the target. Its points move together."""
    if draft.place(section)[0] is draft.place(target)[0] and side == target_side:
        raise Refusal("same_track")
    first = _fork(draft, section, side, side)
    second = _fork(draft, target, target_side, opposite(target_side), coupled=first)
    _branch(draft, first, towards(side, f"{first}-", f"{second}-"))
    return first


def link(draft: Draft, section: str, side: Side, target: str, target_side: Side) -> str:
    """Leads a dead end on: into the target's own dead end if that faces it, or else over a new point."""
    other, facing_end = draft.place(target)[0], opposite(target_side)
    stretch = draft.place(section)[0]
    if other.end(facing_end) == BUFFER:
        draft.tracks.join(stretch, side, other, facing_end)
        return section
    if stretch is other:
        raise Refusal("same_track")
    name = _fork(draft, target, target_side, facing_end)
    stretch.tokens[0 if side == "left" else -1] = f"{name}-"
    return name


def line(draft: Draft, section: str, side: Side) -> str:
    """In place of a buffer stop, with its entry signal and the sections on both sides of that."""
    stretch = draft.place(section)[0]
    name = draft.new_name("Line{}", "East" if side == "right" else "West")
    entry = draft.new_name("{}" + _LETTER[opposite(side)], _LETTER[opposite(side)], numbers=count(2))
    throat, outside = draft.new_name("Z{}K", f"{entry}K"), draft.new_name(name[0] + "{}")
    new = towards(side, throat, signal_token(entry, opposite(side)), outside, f"@{name}")
    stretch.tokens = stretch.tokens[:-1] + new if side == "right" else new + stretch.tokens[1:]
    return name


def _insert(draft: Draft, section: str, side: Side, token: str) -> None:
    stretch, at = draft.edge(section, side)
    stretch.tokens.insert(at + (side == "right"), token)


def section(draft: Draft, beside: str, side: Side) -> str:
    if found := _NUMBERED_TRACK.fullmatch(beside):
        name = draft.new_name("U{}", *(f"{found[1]}{letter}K" for letter in "abcdefgh"))
    else:
        name = draft.new_name(beside.rstrip("0123456789")[:20] + "{}")
    _insert(draft, beside, side, name)
    return name


def signal(draft: Draft, section: str, side: Side, facing: Side, is_shunt: bool) -> str:
    """At a boundary the signals stand back to back, each beside the section that it is seen from."""
    stretch, at = draft.edge(section, side)
    step = 1 if side == "right" else -1
    beyond = stretch.tokens[at + step :: step]
    standing = [facing_of(token) for token in beyond[: 1 + bool(facing_of(beyond[0]))]]
    if facing in standing:
        raise Refusal("has_signal")
    token = signal_token(draft.new_name("Se{}"), facing) if is_shunt else _main_signal(draft, section, facing)
    stretch.tokens.insert(at + (side == "right") + step * (standing[0] == side), token)
    return token.strip("<>")


def derailer(draft: Draft, section: str, side: Side) -> str:
    name = draft.new_name("Vk{}")
    draft.source.set(("derailers", name), {"section": section})
    _insert(draft, section, side, name)
    return name


def crossing(draft: Draft, section: str) -> str:
    name = draft.new_name("P{}")
    draft.source.set(("crossings", name), {"sections": [section]})
    return name
