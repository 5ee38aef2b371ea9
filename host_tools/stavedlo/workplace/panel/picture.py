"""All that a browser is told about one station, in terms that it only has to put on the screen."""

from stavedlo.interlocking.build import Station
from stavedlo.protocol.client import Client
from stavedlo.workplace.panel import view
from stavedlo.workplace.panel.aids import AidsView
from stavedlo.workplace.panel.offers import Offers
from stavedlo.workplace.panel.replica import Replica
from stavedlo.workplace.panel.times import Times
from stavedlo.workplace.relief.drawing import draw
from stavedlo.workplace.relief.svg import render
from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.console.causes import translated

# While this fact is false, the panel says why.
_EXPLAINED = {"signal": "permits", "crossing": "closed", "line": "takes_departure"}


class Picture:
    def __init__(self, station: Station, client: Client) -> None:
        self.station, self.client = station, client
        self.drawing = draw(station.layout)
        self._image = station.open_image()
        self.replica = Replica(self._image, client.indications)
        self.offers = Offers(station.table, self.replica, client)
        self._aids = AidsView(station.table, self.replica, client)
        self.times = Times(self._image, self.replica, client)
        catalogue = self._image.catalogue
        self.kinds: dict[str, str] = {
            name: kind
            for kind in catalogue["kinds"]
            if kind not in ("station", "route", "step", "space", "district")
            for name in catalogue[f"all {kind}"]
        }
        self._state: view.Shown | None = None
        client.on_change.append(self._forget)

    def _forget(self) -> None:
        self._state = None

    @property
    def is_known(self) -> bool:
        return self.client.status == "live" and not self.client.fault

    def plan(self) -> view.Shown:
        """What does not change."""
        table = self.station.table
        return {
            "name": table.name,
            "title": table.bar_name,
            "svg": render(self.drawing),
            "confirm_seconds": table.timing.confirm,
            "signals": {
                name: {"lamps": signal.lamps, "starts": self.offers.starts(name)}
                for name, signal in table.signals.items()
            },
        }

    def state(self) -> view.Shown:
        """The same object for as long as nothing changes."""
        client, districts = self.client, self.station.table.districts
        self._state = self._state or {
            "status": "fault" if client.status == "live" and client.fault else client.status,
            "cause": {language: self._cause(language) for language in LANGUAGES},
            "starting": self.is_known and self.replica.allows("START"),
            "unpowered": [
                name for name in districts if self.is_known and client.indications.holds(name, "off")
            ],
            "passed": [
                n
                for n in self.station.table.signals
                if self.is_known and client.indications.holds(n, "passed")
            ],
            "elements": view.elements(self.station.table, self._image, client),
            "aids": self._aids.state(self.is_known),
            "bars": {
                name: bar._asdict() for name, bar in client.bars.items() if bar.colour and self.is_known
            },
        }
        return self._state

    def _cause(self, language: str) -> str:
        """The fault, or what a foreign board calls itself."""
        if self.client.status != "live":
            return self.client.other_station
        return translated(self.client.fault, self._image.catalogue, LANGUAGES.index(language))

    def details(self, element: str, language: str) -> view.Shown:
        """About the element under the cursor."""
        kind, seen = self.kinds[element], self.client.indications
        if not self.is_known:
            return {"name": element, "facts": [], "causes": [], "area": [], "menu": [], "section_menu": []}
        # The rest of a point's section can be too small to touch.
        point = self.station.table.points.get(element)
        fact = _EXPLAINED.get(kind)
        is_held = fact is not None and not seen.holds(element, fact)
        return {
            "name": element,
            "facts": self.replica.status(element, language) + self._aids.facts(element, language),
            "causes": self.replica.causes(element, fact, language) if fact and is_held else [],
            "area": view.approach_area(element, self.station.table, seen) if kind == "signal" else [],
            "menu": self.offers.menu(element, kind, language),
            "aids_menu": self._aids.menu(element, kind),
            "section": point and point.section,
            "section_menu": self.offers.menu(point.section, "section", language) if point else [],
        }

    def targets(self, verb: str, signal: str) -> dict[str, bool]:
        """Whether each could be had now."""
        ways = self.offers.ways(verb, signal) if self.is_known else {}
        return {target: any(way.is_allowed for way in choice) for target, choice in ways.items()}
