"""The mistakes in a station file that only show when its parts are put together."""

from collections.abc import Collection, Iterable

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.keys import LineKeys, StationKeys
from stavedlo.station.plan.layout import WAY_TOKENS_MAX, End, Kind, Layout, Leg, Node, Signal
from stavedlo.station.plan.notation import Plan

_LAMPS_OF = {
    "main": ("red", "yellow", "green", "white", "yellow2", "yellow_bar", "green_bar", "green_bar2"),
    "shunt": ("blue", "red", "white"),
    "distant": ("yellow", "green"),
    "repeater": ("yellow", "green", "white"),
    "marker": (),
    "block": ("red", "yellow", "green", "white"),
    "group": (),
}
_AREA_KEYS = ("approach", "shunt_approach", "sighting")


def parse_leg(text: str) -> Leg:
    return Leg(text[:-1], "+" if text.endswith("+") else "-")


def check_references(keys: StationKeys, plan: Plan, document: Document) -> None:
    """Every name that a key mentions must exist."""

    def known(names: Iterable[str], among: Collection[str], what: str, path: KeyPath) -> None:
        for name in names:
            if name not in among:
                document.complain(path, f"there is no {what} '{name}'", did_you_mean(name, among))

    legs = {point + position for point in plan.points for position in "+-"}
    for table, among in (("sections", plan.sections), ("signals", plan.signals), ("lines", plan.lines)):
        for name in getattr(keys, table):
            known([name], among, table[:-1], (table, name))
    for name, signal in keys.signals.items():
        for key in _AREA_KEYS:
            known(getattr(signal, key) or [], plan.sections, "section", ("signals", name, key))
    true_legs = {leg for leg in legs if leg[:-1] not in keys.derailers}
    for index, fouling in enumerate(keys.fouling):
        known([fouling.leg], true_legs, "point leg", ("fouling", index, "leg"))
        known([fouling.fouls], true_legs, "point leg", ("fouling", index, "fouls"))
    for name, post in keys.local_control.items():
        known(post.sections, plan.sections, "section", ("local_control", name, "sections"))
        known(post.holds, legs, "point position", ("local_control", name, "holds"))
        known(post.frees, plan.points, "point", ("local_control", name, "frees"))
    fed_by: dict[str, str] = {}
    for name, district in keys.power.items():
        known(district.sections, plan.sections, "section", ("power", name, "sections"))
        for section in district.sections:
            if fed_by.setdefault(section, name) != name:
                cause = f"{section} is in both {fed_by[section]} and {name}"
                document.complain(("power", name, "sections"), cause, "Name it in the one that feeds it")
    for name, accessory in keys.accessories.items():
        known(filter(None, [accessory.section]), plan.sections, "section", ("accessories", name, "section"))
        if accessory.kind == "input" and accessory.seconds:
            document.complain(("accessories", name), f"{name} is an input, and has no time", "Remove seconds")
    for name, crossing in keys.crossings.items():
        known(crossing.sections, plan.sections, "section", ("crossings", name, "sections"))


def check_lengths(layout: Layout, document: Document) -> None:
    """Comes before whatever walks along the plain track from every signal."""
    walked: set[Node] = set()
    # What the walks from the ends of plain track leave over is a plain oval.
    for end in sorted(layout.joints, key=lambda end: not end.node.ends_plain_track):
        if end.node not in walked:
            stretch = [each.node for each in layout.plain_track(end) if not each.node.ends_plain_track]
            walked.update(stretch)
            if len(stretch) > WAY_TOKENS_MAX:
                cause = f"this track is over the limit of {WAY_TOKENS_MAX} elements without a point"
                document.complain(("tracks", stretch[0].track), cause, "Split the station")
    document.raise_problems()


def check_geometry(layout: Layout, plan: Plan, document: Document) -> None:
    for name, nodes in plan.sections.items():
        _check_in_one_piece(name, nodes, layout, document)
        if layout.sections[name].one_way and not any(node.kind is Kind.TRACK for node in nodes):
            cause = f"{name} is not written in the tracks, so it has no left and right"
            document.complain(("sections", name, "one_way"), cause, "Make the track beside it one-way")
    for signal in layout.signals.values():
        _check_signal(signal, layout, document)
    for name, line in layout.lines.items():
        if line.next_signal and not line.consent:
            document.complain(("lines", name), "next_signal needs the neighbour's link", "Add consent = true")
        if layout.keys.lines.get(name, LineKeys()).block and not line.consent:
            document.complain(("lines", name), "block needs the neighbour's link", "Add consent = true")
        if line.consent and not any(layout.sections[section].detected for section in line.sections):
            cause = f"consent on line {name} needs an entry signal and a detected line section"
            document.complain(("lines", name), cause, f'Write it like "@{name} 1TK L> …"')
        if line.consent and line.open_sections != line.sections:
            cause = f"consent on line {name} cannot guard a departure signal that stands out on the line"
            document.complain(("lines", name), cause, "Move the entry signal out to it")
    for index, fouling in enumerate(layout.fouling):
        if fouling.leg.point == fouling.fouls.point:
            document.complain(("fouling", index), "a point cannot foul itself", "Name two different points")
    for name in layout.posts:
        _check_post(name, layout, document)


def _check_in_one_piece(name: str, nodes: list[Node], layout: Layout, document: Document) -> None:
    """Points may share a detector across the station, but a stretch of track is in one place."""
    tracks = [node for node in nodes if node.kind is Kind.TRACK]
    reached, waiting = set(tracks[:1]), tracks[:1]
    while waiting:
        node = waiting.pop()
        ends = (End(node, side) for side in ("left", "right", "tip", "+", "-"))
        for neighbour in (layout.across.get(node, node), *(layout.joints.get(e, e).node for e in ends)):
            if neighbour not in reached and (neighbour.section == name or neighbour.kind is Kind.SIGNAL):
                reached.add(neighbour)
                waiting.append(neighbour)
    for node in nodes:
        if tracks and node not in reached:
            line = document.line(("tracks", tracks[0].track))
            cause = f"the name '{name}' is used twice: line {line} has a section of that name elsewhere"
            document.complain(("tracks", node.track), cause, "Rename one of them")


def _check_signal(signal: Signal, layout: Layout, document: Document) -> None:
    place, path, keys = ("tracks", signal.ahead.node.track), ("signals", signal.name), signal.keys
    beyond = layout.section_beyond(signal.ahead)
    if signal.stops_shunting and beyond and beyond == layout.section_beyond(signal.behind):
        cause = f"signal {signal.name} stands inside section {beyond}, whose name is used twice"
        document.complain(place, cause, "Give the track on each side a section of its own")
    if signal.kind == "group" and (keys.lamps is not None or keys.lamp_proving or keys.may_darken):
        cause = f"group signal {signal.name} has the lamps of the signals that it serves"
        document.complain(path, cause, "Say it of those")
    elif signal.kind in ("distant", "repeater") and not announced_signal(signal, layout):
        cause = f"{signal.kind} signal {signal.name} has no main signal ahead of it before the next point"
        document.complain(place, cause, "Move it, or check which way it faces")
    for lamp in keys.lamps or []:
        if lamp not in _LAMPS_OF[signal.kind]:
            fix = f"It may have: {', '.join(_LAMPS_OF[signal.kind]) or 'none'}"
            document.complain((*path, "lamps"), f"a {signal.kind} signal has no {lamp} lamp", fix)
    if signal.is_block and not signal.is_block_post and "white" in (keys.lamps or ()):
        cause = "only a block post has a white lamp, for the call-on"
        document.complain((*path, "lamps"), cause, "Take out white, or yellow to make it a block post")
    if signal.is_block and keys.may_darken:
        document.complain(path, f"the RBC cannot darken block signal {signal.name}", "Take may_darken out")
    if keys.approach is not None and keys.approach_length is not None:
        document.complain(path, "approach and approach_length are both given", "Keep one")
    if not signal.is_main and (keys.ab or keys.approach or keys.approach_length or keys.sighting):
        document.complain(path, f"{signal.name} starts no train route", "Use shunt_approach for shunt routes")
    if not layout.keys.etcs and (signal.kind == "marker" or keys.may_darken):
        document.complain(path, f"{signal.name} depends on an RBC", "Set etcs = true")


def announced_signal(signal: Signal, layout: Layout) -> Signal | None:
    """The main signal that a distant signal or a repeater announces."""
    ahead = (layout.signal_facing(entered) for entered in layout.plain_track(signal.ahead))
    return next((found for found in ahead if found and found.stops_trains), None)


def _check_post(name: str, layout: Layout, document: Document) -> None:
    post, path = layout.posts[name], ("local_control", name)
    uses: dict[str, str] = {}
    for point, use in [*post.holds, *((point, "free") for point in post.frees)]:
        for moved, position in layout.points[point].legs_in("-" if use == "-" else "+"):
            its_use = use if use == "free" else position
            if uses.setdefault(moved, its_use) != its_use:
                cause = f"point {point} is held or freed in two ways, perhaps through a coupled point"
                document.complain(path, cause, "List it once")
        if layout.points[point].key_lock and use != "+":
            document.complain(
                path, f"point {point} is hand-worked or under a key lock", "A post can only hold it in plus"
            )
