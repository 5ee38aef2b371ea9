"""A station's text while one edit is made to it."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import count

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import Kind, Layout
from stavedlo.station.plan.reader import layout_of
from stavedlo.workplace.editor import references
from stavedlo.workplace.editor.source import Source
from stavedlo.workplace.editor.tracks import Refusal, Side, Stretch, Tracks, facing_of, name_of, opposite
from stavedlo.workplace.relief.drawing import Drawing, draw
from stavedlo_board.names import fold

SWITCHES = ("points", "derailers", "diamonds", "slips")
"""The tables whose entries stand in the tracks, each in a section."""


# An edit checks its result, which is then reviewed, and is where the next edit starts.
@lru_cache(maxsize=2)
def drawable(text: str) -> Layout:
    """The layout, or its bare tracks if the mistakes are elsewhere. Raises BadInput if they are there."""
    try:
        return layout_of(Document(text, ""))
    except BadInput:
        source, bare = Source(text), Document("", "")
        name = source.get("name")
        bare.data = {"name": name if isinstance(name, str) else "?", "tracks": source.get("tracks")}
        for table in SWITCHES:
            entries = source.get(table)
            names = entries if isinstance(entries, dict) else ()
            bare.data[table] = {name: {"section": source.get(table, name, "section")} for name in names}
        return layout_of(bare)


@lru_cache(maxsize=2)
def _drawn(text: str) -> Drawing:
    return draw(drawable(text))


class Draft:
    """Raises BadInput unless the text can be drawn."""

    def __init__(self, text: str) -> None:
        self.layout, self.source, self._text = drawable(text), Source(text), text
        one_way = [name for name in self.layout.sections if self.source.get("sections", name, "one_way")]
        self.tracks = Tracks(self.layout.keys.tracks, {*self.layout.keys.slips, *one_way})
        self.sections = set(self.layout.sections)
        self._before = self._names()
        self._taken = set(map(fold, self._before))
        for item in self.source.items:  # Also the names of whatever else a file can declare.
            self._taken.update(fold(str(name)) for name in item.path[1:2] if item.path[0] != "tracks")

    def _names(self) -> set[str]:
        """Of all that stands in the tracks, and what comes with that."""
        names = {name_of(token) for stretch in self.tracks.stretches for token in stretch.tokens}
        for table in SWITCHES:
            for name in names & set(self.source.get(table) or ()):
                names.update(
                    filter(None, (self.source.get(table, name, key) for key in ("section", "key_lock")))
                )
                names.update([name + "a", name + "b"] if table == "slips" else [])
        return names

    @property
    def drawing(self) -> Drawing:
        return _drawn(self._text)

    def is_free(self, name: str) -> bool:
        return fold(name) not in self._taken

    def new_name(self, pattern: str, *rather: str, numbers: Iterable[int] | None = None) -> str:
        """The first of `rather` that is free, or else `pattern` with the first number that is."""
        numbered = (pattern.format(number) for number in numbers or count(1))
        name = next(filter(self.is_free, rather), None) or next(filter(self.is_free, numbered))
        self._taken.add(fold(name))
        return name

    def new_point(self, **keys: str) -> str:
        name = self.new_name("{}")
        self.source.set(("points", name), {"section": self.new_name("V{}", f"V{name}"), **keys})
        return name

    def written(self, section: str, drawn: Side) -> Side:
        """The far side of an oval is drawn against the direction in which it is written."""
        arms = {
            end.side: spots[-1][0]
            for end, spots in self.drawing.arms.items()
            if end.node.kind is Kind.TRACK and end.node.name == section
        }
        return opposite(drawn) if arms["left"] > arms["right"] else drawn

    def place(self, section: str) -> tuple[Stretch, int]:
        return self.tracks.inside(section, self.sections)

    def edge(self, section: str, side: Side) -> tuple[Stretch, int]:
        """Its last token on that side, which may be a derailer or a diamond that lies in it."""
        stretch, at = self.place(section)
        step, inline = 1 if side == "right" else -1, SWITCHES[1:]
        while section in (self.source.get(table, stretch.tokens[at + step], "section") for table in inline):
            at += step
        return stretch, at

    def boundary(self, section: str, side: Side) -> tuple[Stretch, int]:
        """Where something new goes at that end of a section: beyond the signal that guards the way out."""
        stretch, at = self.edge(section, side)
        step = 1 if side == "right" else -1
        at += step * (facing_of(stretch.tokens[at + step]) == side)
        return stretch, at + (side == "right")

    def finish(self, renames: bool = False) -> str:
        """The new text, without any mention of what has left the tracks."""
        self.tracks.write(self.source)
        if not renames:
            references.forget(self.source, self._before - self._names())
        try:
            drawable(self.source.text)
        except BadInput as error:
            raise Refusal("would_break") from error
        return self.source.text
