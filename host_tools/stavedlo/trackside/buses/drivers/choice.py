"""Which driver speaks to which bus."""

from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.drivers.dccex import DccEx
from stavedlo.trackside.buses.drivers.mtb import Mtb
from stavedlo.trackside.buses.drivers.z21 import Z21
from stavedlo.trackside.pinmap.digital.bindings import Bus
from stavedlo.trackside.pinmap.digital.keys import DccExKeys, MtbKeys, Z21Keys


def driver_for(bus: Bus) -> Driver:
    """For any bus but JMRI, which needs a broker."""
    match bus.keys:
        case Z21Keys():
            return Z21(bus, bus.keys)
        case DccExKeys():
            return DccEx(bus, bus.keys)
        case MtbKeys():
            return Mtb(bus, bus.keys)
    raise ValueError(f"[{bus.name}] is not reached directly")
