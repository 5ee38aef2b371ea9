"""JMRI's topics and payloads. Its defaults depend on its language, but the payloads do not."""

from stavedlo.station.table.model import SignalEntry
from stavedlo.trackside.aspects import Aspect
from stavedlo.trackside.mqtt.aspects import in_czech
from stavedlo.trackside.pinmap.digital.bindings import Address, Kind
from stavedlo.trackside.pinmap.digital.keys import JmriKeys

SENSOR_WORDS, TURNOUT_WORDS = ("INACTIVE", "ACTIVE"), ("CLOSED", "THROWN")
# From jmri.jmrix.mqtt: Bundle.properties and Bundle_cs.properties.
_DEFAULTS = {
    "english": {
        "prefix": "",
        "sensor": "track/sensor/",
        "turnout": "track/turnout/",
        "mast": "track/signalmast/",
        "will": "track/$state",
        "lost": "lost",
    },
    "czech": {
        "prefix": "/vlaky/",
        "sensor": "kolej/snímač/",
        "turnout": "kolej/výhybka/",
        "mast": "kolej/návěstidlo/",
        "will": "kolej/$stav",
        "lost": "ztraceno",
    },
}
_KEY_OF: dict[Kind, str] = {"sensor": "sensor", "turnout": "turnout", "answer": "turnout", "aspect": "mast"}
_ADDRESS = "{0}"


class Topics:
    def __init__(self, keys: JmriKeys) -> None:
        self._given = _DEFAULTS[keys.language] | keys.topics.model_dump(exclude_none=True)
        self._prefix = self._given["prefix"] if keys.prefix is None else keys.prefix
        self.will, self.lost = self._prefix + self._given["will"], self._given["lost"]

    def of(self, address: Address) -> str:
        before, _, after = self._given[_KEY_OF[address.kind]].partition(_ADDRESS)
        return self._prefix + before + address.at + after


def recognise(topic: str) -> tuple[str, str, Address] | None:
    """The language, the prefix and the address, if it is a default topic of a sensor or a turnout."""
    kinds: tuple[Kind, ...] = ("sensor", "turnout")
    for language, defaults in _DEFAULTS.items():
        for kind in kinds:
            prefix, found, at = topic.partition(defaults[kind])
            if found:
                return language, prefix, Address(kind, at)
    return None


def mast_payload(signal: SignalEntry, aspect: Aspect) -> str:
    return f"{in_czech(signal, aspect)}; {'Unlit' if aspect.kind == 'dark' else 'Lit'}; Unheld"
