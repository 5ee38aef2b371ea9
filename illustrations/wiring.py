"""The wiring of the guide's station and of each recipe, as `stavedlo wiring --svg` draws it.

A recipe is a piece of a pinmap on a page of the manual, followed by the picture that it asks for. It is for
the station `first`, unless it opens with a comment that _FOR matches.
"""

import re
from functools import cache

from stavedlo.interlocking.build import Station, build, build_layout
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.shipped import ROOT
from stavedlo.station.plan.reader import layout_of
from stavedlo.trackside.pinmap import listing, picture
from stavedlo.trackside.pinmap.reader import Pinmap, pinmap_of, read_pinmap

_RECIPE = re.compile(r"```toml\n([^`]*)```\n\n!\[([^\]]*)\]\(pictures/(wiring-[\w-]+\.svg)\)")
_FOR = re.compile(r"# For the station (\w+)(?:, if its signal (\w+) has (.*)\.)?")
_CZECH = {
    "Wiring of Mini": "Zapojení stanice Mini",
    "LED and resistor to GND": "LED a rezistor proti GND",
    "contact to GND, on when closed": "kontakt proti GND, platí při sepnutí",
}
_station = cache(build)


def station_for(recipe: str) -> Station:
    name, signal, key = found.groups() if (found := _FOR.match(recipe)) else ("first", None, None)
    if signal is None:
        return _station(name)
    text = (ROOT / f"stations/{name}.toml").read_text(encoding="utf-8")
    return build_layout(layout_of(Document(f"{text}[signals.{signal}]\n{key}\n", name)))


def _completed(recipe: str, station: Station) -> Pinmap:
    """Simulates the rest of the station, just as the message about unbound inputs advises."""
    try:
        return pinmap_of(Document(f'board = "pico"\n{recipe}', "recipe"), station)
    except BadInput as error:
        rest = str(error).partition("simulated = […]: ")[2]
        return pinmap_of(Document(f'board = "pico"\nsimulated = [{rest}]\n{recipe}', "recipe"), station)


def pictures() -> dict[str, str]:
    english = czech = picture.render(
        "Wiring of Mini", listing.sheets(read_pinmap("first-pico", _station("first")))
    )
    for words, translation in _CZECH.items():
        czech = czech.replace(words, translation)
    found = {"wiring-first.svg": english, "wiring-first.cs.svg": czech}
    for page in sorted(ROOT.glob("docs/*.md")):
        for recipe, title, name in _RECIPE.findall(page.read_text(encoding="utf-8")):
            pinmap = _completed(recipe, station_for(recipe))
            found[name] = picture.render(title, listing.sheets(pinmap))
    return found
