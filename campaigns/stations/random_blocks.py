"""Gives a random station block signals, AB and the alarm, now and then."""

from collections.abc import Callable
from random import Random

from campaigns.stations.changes import with_valid_changes
from campaigns.stations.toml_text import Table, toml_text
from stavedlo.station.files.document import Document
from stavedlo.station.plan.layout import Kind, Layout
from stavedlo.station.plan.reader import layout_of
from stavedlo.station.table.derive import derive_table

_SHARE = 0.35
_POST_LAMPS = (["red", "green"], ["red", "green", "white"])
_Change = Callable[[Table, Layout, Random], None]


def with_blocks(keys: Table, random: Random) -> Table:
    if random.random() >= _SHARE:
        return keys
    keys = keys | {"ab": random.random() < 0.7, "alarm": random.random() < 0.5}
    keys["timing"] = keys["timing"] | {"annulment": random.choice([0, 20, 60])}
    changes: list[_Change] = [_divide, _divide, _divide, _neighbours_block, _ab_from_start_up]
    return with_valid_changes(keys, changes, _checked, random)


def _checked(keys: Table) -> Layout:
    layout = layout_of(Document(toml_text(keys), "generated.toml"))
    derive_table(layout)
    return layout


def _divide(keys: Table, layout: Layout, random: Random) -> None:
    """Makes two sections of one, mostly on a line, with block signals between them."""
    plain = list(dict.fromkeys(end.node.name for end in layout.joints if end.node.kind is Kind.TRACK))
    section = random.choices(plain, [4 if name in layout.line_sections else 1 for name in plain])[0]
    number = len(layout.signals)
    signals = random.choice([[f"A{number}>"], [f"<B{number}"], [f"<B{number}", f"A{number}>"]])
    lamps = {"lamps": random.choice(_POST_LAMPS)} if random.random() < 0.25 else {}
    keys["signals"] |= {signal.strip("<>"): {"kind": "block", **lamps} for signal in signals}
    keys["sections"] |= {f"U{number}": keys["sections"][section]} if section in keys["sections"] else {}
    divided = " ".join([section, *signals, f"U{number}"])
    keys["tracks"] = [
        " ".join(divided if token == section else token for token in track.split())
        for track in keys["tracks"]
    ]


def _neighbours_block(keys: Table, layout: Layout, random: Random) -> None:
    keys["lines"][random.choice(list(keys["lines"]))]["block"] = True


def _ab_from_start_up(keys: Table, layout: Layout, random: Random) -> None:
    route = random.choice(
        [route for route in derive_table(layout).routes if route.takes_ab and not route.via]
    )
    if random.random() < 0.3:
        keys["signals"].setdefault(route.start, {})["ab"] = route.target
