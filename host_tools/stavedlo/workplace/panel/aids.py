"""The route stack, train numbers and labels, as the page shows and offers them."""

from stavedlo.interlocking.wording.console import MESSAGES, VERBS
from stavedlo.protocol.aids import AidsState, StackEntry
from stavedlo.protocol.client import Client
from stavedlo.station.table.model import Table
from stavedlo.workplace.panel.replica import Replica
from stavedlo_board.aids.labels import LETTERS_MAX
from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.interfaces import TRAIN_NUMBER_MAX


class AidsView:
    def __init__(self, table: Table, replica: Replica, client: Client) -> None:
        self._table, self._replica, self._client = table, replica, client

    def state(self, is_known: bool) -> dict[str, object]:
        aids = self._client.aids if is_known else AidsState()
        stack = [entry._asdict() for entry in aids.stack]
        for head in aids.stack[:1]:
            stack[0]["waits"] = {language: self._obstacles(head, language) for language in LANGUAGES}
        return {
            "is_stacking": aids.is_stacking,
            "stack": stack,
            "numbers": [
                {"number": number, "place": places[0], "state": self._state_of(places[0])}
                for number, places in aids.trains.items()
            ],
            "notes": dict.fromkeys(aids.labels, "label") | dict.fromkeys(aids.exclusions, "exclusion"),
        }

    def _obstacles(self, head: StackEntry, language: str) -> list[str]:
        return (
            self._replica.obstacles(head.command, language) + [_say("needs UPO", language)] * head.needs_upo
        )

    def _state_of(self, place: str) -> str:
        """The key of the console's sentence for a train there."""
        if place not in self._table.sections:
            return "train expected"
        is_clear = self._table.sections[place].detected and not self._client.indications.holds(
            place, "occupied"
        )
        return "train lost" if is_clear else "train"

    def facts(self, element: str, language: str) -> list[str]:
        """What STATUS would add."""
        aids = self._client.aids
        texts = {"VYL": aids.exclusions.get(element), "STIT": aids.labels.get(element)}
        return [
            *(_say(self._state_of(element), language, number, element) for number in aids.trains_in(element)),
            *(_say(verb, language, element, text) for verb, text in texts.items() if text),
        ]

    def menu(self, element: str, kind: str) -> list[dict[str, object]]:
        """Each item asks for a text, and begins with the one that is there."""
        aids = self._client.aids
        number = next(iter(aids.trains_in(element)), "")
        values = {"VLAK": str(number), "STIT": aids.labels.get(element), "VYL": aids.exclusions.get(element)}
        items: list[dict[str, object]] = []
        for verb, value in values.items():
            is_pointless = verb == "VLAK" and not value and self._state_of(element) == "train lost"
            if kind in VERBS[verb].operands.split("/") and not is_pointless:
                length = len(str(TRAIN_NUMBER_MAX)) if verb == "VLAK" else LETTERS_MAX
                asks = {"verb": verb, "element": element, "value": value or "", "length": length}
                items.append({"code": verb, "key": f"ask_{verb}", "risky": False, "asks": asks})
        return items


def _say(key: str, language: str, *details: object) -> str:
    return str(MESSAGES[key][LANGUAGES.index(language)]).format(*details)
