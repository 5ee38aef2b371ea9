"""One bus's table in a pinmap, while it is being bound."""

from collections.abc import Iterable, Iterator, Mapping

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap.digital import addresses
from stavedlo.trackside.pinmap.digital.addresses import Z21_TURNOUTS, BadAddress, Role
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting, Settings
from stavedlo.trackside.pinmap.digital.keys import ContactKeys, Z21Keys
from stavedlo.trackside.pinmap.plan import Entry, Plan


class Binder:
    def __init__(self, bus: Bus, plan: Plan, notes: list[str]) -> None:
        self.bus, self.plan, self.notes = bus, plan, notes
        self._users: dict[object, str] = {}

    def named(
        self, table: str, entries: Mapping[str, Entry], among: Iterable[str], what: str
    ) -> Iterator[tuple[KeyPath, str, Entry]]:
        return self.plan.named((self.bus.name, table), entries, among, what)

    def having(self, fact: str) -> list[str]:
        """The elements with that input."""
        return [name.removesuffix(f".{fact}") for name in self.plan.inputs if name.endswith(f".{fact}")]

    def address(self, path: KeyPath, role: Role, text: str) -> Address:
        """After a complaint it is only a placeholder."""
        try:
            address = addresses.parse(self.bus.name, role, text)
        except BadAddress as problem:
            self.plan.complain(path, *problem.args)
            return Address(role, text)
        offset = self.bus.keys.offset if isinstance(self.bus.keys, Z21Keys) else 0
        if offset and address.kind == "turnout" and int(address.at) + offset not in Z21_TURNOUTS:
            self.plan.complain(path, f"there is no turnout {address.at} with an offset of {offset}")
        return address

    def sensed(self, path: KeyPath, contacts: Iterable[ContactKeys], *, on: bool = True) -> Settings:
        return tuple(
            Setting(self.address(path, "sensor", each.address), int(on != each.inverted)) for each in contacts
        )

    def claim(self, path: KeyPath, address: Address, user: str, fix: str = "Move one") -> None:
        """Sensors may be shared, but nothing that we drive."""
        place = address.at if self.bus.name == "mtb" else address  # There, S-COM is one use of an output.
        if (first := self._users.setdefault(place, user)) != user:
            what = "mast" if (self.bus.name, address.kind) == ("jmri", "aspect") else address.kind
            self.plan.complain(path, f"{what} {address.at} is used for both {first} and {user}", fix)
