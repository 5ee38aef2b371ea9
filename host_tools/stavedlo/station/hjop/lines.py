"""hJOP has one block for a whole line. Here each station has the half that is nearer to it."""

from collections.abc import Iterator
from dataclasses import dataclass

from stavedlo.station.hjop.addresses import detectors
from stavedlo.station.hjop.configuration import Area, Block, Configuration, Type


@dataclass(frozen=True, eq=False)
class LineHalf:
    line: Block
    area: Area
    neighbour: Area | None
    sections: tuple[Block, ...]
    """From the station outwards."""
    outward: dict[Block, Block]
    """For a section, the block signal that guards it from a departing train."""
    inward: dict[Block, Block]

    @property
    def is_block_post(self) -> bool:
        return self.line.entry.number("navestidla", 0) == 1


def line_halves(configuration: Configuration) -> Iterator[LineHalf]:
    for line in (block for block in configuration.blocks.values() if block.type == Type.LINE):
        sections = configuration.named(line.entry, "useky", Type.LINE_SECTION)
        if not sections:
            line.entry.refuse("useky", "is a line without sections")
        first, second = (_area_at(line, key, configuration) for key in ("uvazkaA", "uvazkaB"))
        up, down = (_block_signals(sections, key, configuration) for key in ("navL", "navS"))
        near, far = _halved(sections, up, down) if first and second else (sections, sections)
        if first:
            yield LineHalf(line, first, second, tuple(near), up, down)
        if second:
            yield LineHalf(line, second, first, tuple(reversed(far)), down, up)


def _block_signals(sections: list[Block], key: str, configuration: Configuration) -> dict[Block, Block]:
    """None, unless the whole line has detection."""
    found = {s: signal for s in sections for signal in configuration.named(s.entry, key, Type.SIGNAL)}
    return found if all(map(detectors, sections)) else {}


def _halved(
    sections: list[Block], up: dict[Block, Block], down: dict[Block, Block]
) -> tuple[list[Block], list[Block]]:
    """A block signal needs track on both sides of it. Failing a joint without one, the halves overlap."""
    joints = [at for at in range(1, len(sections)) if sections[at] not in up and sections[at - 1] not in down]
    if joints:
        cut = min(joints, key=lambda at: abs(2 * at - len(sections)))
        return sections[:cut], sections[cut:]
    middle = len(sections) // 2
    return sections[: middle + 1], sections[middle:]


def _area_at(line: Block, key: str, configuration: Configuration) -> Area | None:
    ends = configuration.named(line.entry, key, Type.LINE_END)
    return next((area for end in ends for area in configuration.areas if area.id in end.areas), None)
