"""What one browser has not been told yet. A slow browser skips states, and so never falls behind."""

from collections.abc import Callable

from stavedlo.workplace.panel import trackside_menu
from stavedlo.workplace.panel.lessons.course import lessons
from stavedlo.workplace.panel.messages import Look
from stavedlo.workplace.panel.pace import SPEEDS
from stavedlo.workplace.panel.picture import Picture
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.panel.site import Site
from stavedlo_board.catalogue import LANGUAGES


def _by_language(texts: tuple[str, str]) -> dict[str, str]:
    return dict(zip(LANGUAGES, texts, strict=True))


class Feed:
    def __init__(self, site: Site, operator: int) -> None:
        self.look = Look()
        self._site, self._operator = site, operator
        self._simulation = site if isinstance(site, Simulation) else None
        self._told: dict[str, object] = {}
        self._made_from: dict[str, object] = {}
        self._logged = 0

    def news(self) -> dict[str, object]:
        """Only the topics that have changed."""
        picture, simulation, state = self._site.picture, self._simulation, self._site.picture.state()
        stepping = simulation.stepping if simulation else None
        topics: dict[str, object] = {"state": state, "listing": stepping.listing if stepping else None}
        topics["simulation"] = simulation.state() if simulation else None
        topics["times"] = picture.times.running() if picture.is_known else []
        topics["panels"] = self._site.panels()
        topics |= self._remade("plan", picture, lambda: self._plan(picture))
        moment = (picture, picture.client.indications.cells, state, self.look, self._site.logged)
        topics |= self._remade("focus", moment, lambda: self._focus(picture))
        news = {key: value for key, value in topics.items() if self._told.get(key, self) != value}
        self._told |= news
        if self._logged != self._site.logged:
            news["log"] = [entry for number, entry in self._site.log if number > self._logged]
            self._logged = self._site.logged
        return news

    def _remade(self, topic: str, source: object, make: Callable[[], object]) -> dict[str, object]:
        if self._made_from.get(topic) == source:
            return {}
        self._made_from[topic] = source
        return {topic: make()}

    def _plan(self, picture: Picture) -> dict[str, object]:
        plan = picture.plan() | {"operator": self._operator}
        if simulation := self._simulation:
            shelf = simulation.shelf if simulation.has_lessons else []
            plan["shelf"] = [
                {"group": entry.group, "is_figure": entry.is_figure, "title": _by_language(entry.titles)}
                for entry in shelf
            ]
            plan["lessons"] = [_by_language(lesson.title) for lesson in lessons() if simulation.has_lessons]
            plan["speeds"] = SPEEDS
        return plan

    def _focus(self, picture: Picture) -> dict[str, object]:
        look, details = self.look, None
        if look.element is not None and look.element in picture.kinds:
            details = picture.details(look.element, look.language)
            if self._simulation:
                kind = picture.kinds[look.element]
                details["trackside"] = trackside_menu.menu(self._simulation.board, look.element, kind)
        targets = picture.targets(*look.route) if look.route else {}
        return {"details": details, "route": look.route, "targets": targets}
