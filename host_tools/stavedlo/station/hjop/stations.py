"""Imports one area of the configuration as a station."""

from collections.abc import Iterator
from dataclasses import dataclass

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.hjop import finishing
from stavedlo.station.hjop.configuration import Area, Block, ClubRoute, Configuration, Type
from stavedlo.station.hjop.differences import Comparison, compare
from stavedlo.station.hjop.equipment import TABLES, Draft, write_equipment
from stavedlo.station.hjop.from_panel import track_from_panel
from stavedlo.station.hjop.from_routes import track_from_routes
from stavedlo.station.hjop.ini import read_ini
from stavedlo.station.hjop.lines import LineHalf
from stavedlo.station.hjop.matching import correct, read_back
from stavedlo.station.hjop.names import Names
from stavedlo.station.hjop.sheet import Sheet, listed
from stavedlo.station.hjop.track import Track
from stavedlo.station.plan.layout import Layout
from stavedlo.station.table.derive import derive_table
from stavedlo.station.table.model import Table

_ROUTES = "its routes"
_LEFT_OUT = {
    Type.POINT: "points",
    Type.SECTION: "sections",
    Type.SIGNAL: "signals",
    Type.LOCK: "locks",
    Type.CROSSING: "crossings",
    Type.POST: "local control posts",
}


@dataclass(frozen=True)
class Imported:
    draft: Draft
    layout: Layout
    table: Table
    source: str
    """What its track was recovered from."""
    comparisons: list[Comparison]

    @property
    def misfits(self) -> int:
        verdicts = (d.verdict for comparison in self.comparisons for d in comparison.differences)
        return sum(verdict in ("missing", "they contradict") for verdict in verdicts)


def import_station(area: Area, halves: list[LineHalf], configuration: Configuration) -> Imported:
    """A panel knows more track than the routes do, so it wins unless the routes fit it worse."""
    routes = [route for route in configuration.routes if route.signal.areas[:1] == (area.id,)]
    attempts: list[Imported] = []
    passed_over: list[str] = []
    failure: list[Problem] = []
    for source, track in _tracks(area, routes, halves, configuration):
        try:
            attempts.append(_import(source, track, area, routes, halves, configuration))
        except BadInput as error:
            if not error.problems[0].file.endswith(".toml"):  # The mistake is in hJOP's own files.
                raise
            passed_over.append(source)
            failure = error.problems
    if not attempts:
        cause = (
            f"the track of {area.name} cannot be recovered: {listed(problem.cause for problem in failure)}"
        )
        raise BadInput(Problem(str(configuration.folder), 0, cause, "Check its routes in hJOP"))
    best = min(attempts, key=lambda attempt: attempt.misfits)
    for source in [*passed_over, *(attempt.source for attempt in attempts if attempt is not best)]:
        if best.source == _ROUTES:
            best.draft.sheet.note(f"The track drawn in {source} is not used, as the routes do not fit it.")
    if best.misfits:
        best.draft.sheet.note(
            "Some routes do not fit this track (see the report). Compare it with the layout."
        )
    return best


def _tracks(
    area: Area, routes: list[ClubRoute], halves: list[LineHalf], configuration: Configuration
) -> Iterator[tuple[str, Track]]:
    own = {*configuration.of(area, Type.POINT, Type.SECTION), *(half.sections[0] for half in halves)}
    on_lines = {signal for half in halves for signal in (*half.outward.values(), *half.inward.values())}
    signals = [signal for signal in configuration.of(area, Type.SIGNAL) if signal not in on_lines]
    for file in configuration.panel_files():
        track = track_from_panel(read_ini(file), {*own, *signals}, configuration)
        if any(piece.block is routes[0].signal for piece in track.pieces):
            yield file.name, track
    yield _ROUTES, track_from_routes(routes, signals)


def _import(
    source: str,
    track: Track,
    area: Area,
    routes: list[ClubRoute],
    halves: list[LineHalf],
    configuration: Configuration,
) -> Imported:
    names, heading = Names(area), f"{area.name}, imported from hJOP. Its track was recovered from {source}."
    sheet = Sheet(heading, *TABLES, "accessories", "routes", "relief")
    finishing.keep_what_routes_reach(track, routes)
    for block in (piece.block for piece in track.pieces if piece.block):
        names(block)  # Before a line can take one of these names.
    lines = finishing.add_lines(track, halves, names)
    finishing.add_group_signals(track, configuration)
    stubs = [names(piece.block) + side for piece, side in track.loose_ends() if piece.block and side in "+-"]
    at_buffer_stops = finishing.add_buffer_stops(track)
    draft = Draft(configuration, area, routes, names, sheet, lines, {})
    write_equipment(track, draft)
    correct(draft)
    for guess in track.guesses:
        sheet.note(guess)
    if stubs:
        sheet.note(f"Nothing says where {listed(stubs)} leads, so it ends at a buffer stop.")
    if at_buffer_stops:
        sheet.note(
            f"Left out, as a buffer stop ends the route there: {listed(s.name for s in at_buffer_stops)}."
        )
    _note_what_is_left_out(at_buffer_stops, halves, draft)
    layout = read_back(draft)
    table = derive_table(layout)
    return Imported(draft, layout, table, source, compare(draft, layout, table))


def _note_what_is_left_out(explained: list[Block], halves: list[LineHalf], draft: Draft) -> None:
    elsewhere = {signal for half in halves for signal in (*half.outward.values(), *half.inward.values())}
    for type_, noun in _LEFT_OUT.items():
        blocks = draft.configuration.of(draft.area, type_)
        if missing := [b.name for b in blocks if b not in draft.blocks and b not in {*explained, *elsewhere}]:
            draft.sheet.note(
                f"Left out, as nothing says where on the track these {noun} lie: {listed(missing)}."
            )
    if unreached := [half.line.name for half in halves if half not in draft.lines]:
        draft.sheet.note(f"Left out, as no route leads to these lines or from them: {listed(unreached)}.")
