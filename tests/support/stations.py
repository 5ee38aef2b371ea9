"""Stations written inside a test."""

from stavedlo.interlocking.build import build_layout
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.plan.reader import layout_of
from stavedlo.station.table.derive import derive_table


def shipped_text(name):
    return shipped.find("stations", name).read_text(encoding="utf-8")


def layout_from(text):
    return layout_of(Document(text, "my.toml"))


def station_from(text):
    return build_layout(layout_from(text))


def plan(*tracks, points="", more=""):
    """A station's text. Each of `points` lies in a section of its own."""
    entries = "".join(f'{name} = {{ section = "V{name}" }}\n' for name in points.split())
    return f'name = "X"\ntracks = {list(tracks)!r}\n{more}\n[points]\n{entries}'


def routes_of(text):
    return {f"{route.kind} {route.words}": route for route in derive_table(layout_from(text)).routes}
