import re
from contextlib import suppress

import click
from pydantic import ValidationError

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.buses.finder import Finder
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.jmri.finder import find_addresses
from stavedlo.trackside.pinmap.digital.bindings import Bus, BusName
from stavedlo.trackside.pinmap.digital.keys import DccExKeys, DigitalKeys, MtbKeys, Z21Keys

_KEYS: dict[str, type[DigitalKeys]] = {"z21": Z21Keys, "dccex": DccExKeys, "mtb": MtbKeys}
_SERIAL = re.compile(r"/.*|COM\d+", re.I)
_PLACE = re.compile(r"(?:\[(?P<long>.*)\]|(?P<host>[^:]*))(?::(?P<port>\d{1,5}))?", re.ASCII)


@click.command()
@click.argument("bus", type=click.Choice([*_KEYS, "jmri"], case_sensitive=False))
@click.argument("place")
def command(bus: BusName, place: str) -> None:
    """Find the addresses of a digital layout's detectors and points.

    Put an engine on a track or throw a point, and the address that changed is printed, ready to paste into
    a pinmap. PLACE is HOST or HOST:PORT: that of the command station, of mtb-daemon, or of JMRI's broker.
    For DCC-EX it may be a serial port.
    """
    with suppress(KeyboardInterrupt):
        if bus == "jmri":
            find_addresses(Broker.parse(place), click.echo)
        else:
            Finder(driver_for(Bus(bus, _keys(bus, place))), click.echo).run()


def _keys(bus: BusName, place: str) -> DigitalKeys:
    given: dict[str, object] = {"host": place}
    if _SERIAL.fullmatch(place):
        given = {"serial": place}
    elif found := _PLACE.fullmatch(place):
        given = {"host": found["long"] or found["host"]}
        if found["port"]:
            given["port"] = int(found["port"])
    try:
        return _KEYS[bus].model_validate(given)
    except ValidationError as error:
        raise BadInput(Problem(place[:200], 0, "this is not HOST or HOST:PORT")) from error
