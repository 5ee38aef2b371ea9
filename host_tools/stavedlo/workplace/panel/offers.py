"""What the operator is offered: an element's menu, and the targets of a route.

The image's own conditions say what applies, and the board checks them again when a command comes.
"""

from collections import defaultdict
from typing import NamedTuple

from stavedlo.interlocking.wording.console import VERBS
from stavedlo.protocol.client import Client
from stavedlo.station.table.model import Route, Table
from stavedlo.workplace.panel.replica import Replica

ROUTE_KINDS = {"VC": "VC", "PC": "PC", "PN": "VC", "PP": "PC"}
# Either command must fit one line of the console.
RUN_ROUTES_MAX = 12
NUZ_SECTIONS_MAX = 12

# The board would accept these at other times too, to no effect.
_ONLY_IF = {"STUJ": ("called", "permits", "calling_on"), "RBC LIT": ("darkened",)}
_UNLESS = {"S+": "in_plus", "S-": "in_minus", "NS+": "in_plus", "NS-": "in_minus", "RBC DARK": "dark"}
_GENTLER = {"NS+": "S+", "NS-": "S-"}

Item = dict[str, object]


class Way(NamedTuple):
    command: str
    is_allowed: bool


class Offers:
    def __init__(self, table: Table, replica: Replica, client: Client) -> None:
        self._table, self._replica, self._client, self._seen = table, replica, client, client.indications
        self._routes: dict[tuple[str, str], list[Route]] = {}
        for route in table.routes:
            self._routes.setdefault((route.kind, route.start), []).append(route)

    def _from(self, signal: str, verb: str) -> list[Route]:
        return self._routes.get((ROUTE_KINDS[verb], signal), [])

    def _takes(self, route: str) -> bool:
        """The stack takes any route, and waits until it can be had."""
        return self._client.aids.is_stacking or self._replica.allows(route)

    def starts(self, signal: str) -> list[str]:
        """The kinds of route that begin at a signal."""
        return [kind for kind in ("VC", "PC") if self._from(signal, kind)]

    def menu(self, element: str, kind: str, language: str) -> list[Item]:
        """The risky commands come last."""
        items: list[Item] = []
        for verb, entry in VERBS.items():
            first, _, second = entry.operands.partition(" ")
            if kind not in first.split("/"):
                continue
            item = {
                "code": verb,
                "text": entry.czech if language == "CS" else entry.english,
                "risky": "!" in entry.usage,
            }
            if verb in ROUTE_KINDS and self._table.signals[element].kind != "block":
                if any(self._takes(f"{verb} {route.words}") for route in self._from(element, verb)):
                    items.append(item | {"starts": verb})
            elif second.isupper():
                # The page has words for each report of the RBC.
                for word in second.split("/"):
                    code = f"{verb} {word}"
                    items += self._offer(
                        element, verb, word, item={"code": code, "key": code, "risky": False}
                    )
            else:
                items += self._offer(element, verb, item=item)
        if kind == "section" and len(stretch := self._releasable_stretch(element)) > 1:
            send = {"type": "command", "text": " ".join(["NUZ", *stretch])}
            items.append(
                {
                    "code": "NUZ",
                    "key": "with_neighbours",
                    "detail": " ".join(stretch),
                    "risky": True,
                    "send": send,
                }
            )
        return sorted(items, key=lambda item: bool(item["risky"]))

    def _releasable_stretch(self, section: str) -> list[str]:
        """It and the sections joined to it that NUZ could release too, so that one ASDF does for all."""
        stretch = [section] if self._replica.allows(f"NUZ {section}") else []
        for name in stretch:
            others = (other for other in self._table.neighbours[name] if other not in stretch)
            stretch += [other for other in others if self._replica.allows(f"NUZ {other}")]
        return stretch[:NUZ_SECTIONS_MAX]

    def _offer(self, element: str, verb: str, *more: str, item: Item) -> list[Item]:
        command = " ".join([verb, element, *more])
        applies = self._replica.allows(command) and self._has_effect(str(item["code"]), element)
        return [item | {"send": {"type": "command", "text": command}}] if applies else []

    def _has_effect(self, code: str, element: str) -> bool:
        if code == "RBC NOTRAIN":
            return "no_etcs_train_typed" in self._seen.facts(element)
        if code in _ONLY_IF:
            return any(self._seen.holds(element, fact) for fact in _ONLY_IF[code])
        if code in _UNLESS and self._seen.holds(element, _UNLESS[code]):
            return False
        return code not in _GENTLER or not self._replica.allows(f"{_GENTLER[code]} {element}")

    def ways(self, verb: str, signal: str) -> dict[str, list[Way]]:
        """By target: its route and that route's variants, or else the best run of routes to it."""
        ways: dict[str, list[Way]] = defaultdict(list)
        for route in self._from(signal, verb):
            command = f"{verb} {route.words}"
            ways[route.target].append(Way(command, self._takes(command)))
        if verb in ("VC", "PC"):
            for only_allowed in (False,) if self._client.aids.is_stacking else (True, False):
                for target, run in self._replica.runs(verb, signal, only_allowed=only_allowed).items():
                    if len(run) <= RUN_ROUTES_MAX:
                        command = " ".join([verb, signal, *(route.split()[2] for route in run)])
                        ways.setdefault(target, [Way(command, all(map(self._takes, run)))])
        for name, line in self._table.lines.items():
            for section in line.sections if name in ways else ():
                ways.setdefault(section, ways[name])
        return dict(ways)
