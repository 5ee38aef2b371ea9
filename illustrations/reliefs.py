"""The stations of the guide, as `stavedlo draw` draws them."""

from pathlib import Path

from illustrations.sheet import station
from stavedlo.interlocking.build import build
from stavedlo.workplace.editor.templates import templates
from stavedlo.workplace.relief.drawing import draw
from stavedlo.workplace.relief.svg import render


def pictures() -> dict[str, str]:
    home = next(start["text"] for start in templates(Path("home.toml")) if start["key"] == "passing_loop")
    stations = {"home": station(home), "first": build("first", {"name": "Mini"}), "fouling": build("fouling")}
    return {f"{name}.svg": render(draw(built.layout), standalone=True) for name, built in stations.items()}
