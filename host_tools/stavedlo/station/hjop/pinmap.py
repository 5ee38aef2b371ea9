"""Writes a station's pinmap from the MTB addresses of its blocks."""

from stavedlo.station.hjop.addresses import Address, address, detectors, numbered, of_free, of_point
from stavedlo.station.hjop.configuration import TRACK, Block, Type
from stavedlo.station.hjop.sheet import Row, Sheet, listed
from stavedlo.station.hjop.stations import Imported
from stavedlo.station.plan.ends import LineEnd

_TABLES = ("mtb.sensors", "mtb.turnouts", "mtb.signals", "mtb.inputs", "mtb.outputs", "links")
_USUAL_TRAVEL_S = 2


def mtb_system(drivers: dict[int, str]) -> int | None:
    """Which of hJOP's buses is MTB. With no driver named, or only its simulator, the first is taken to be."""
    real = {system: name.lower() for system, name in drivers.items() if name and "simul" not in name.lower()}
    return next((system for system, name in real.items() if "mtb" in name), None) if real else 0


def pinmap_of(station: Imported, system: int, neighbours: dict[str, LineEnd]) -> Sheet:
    """`neighbours` gives the far end of each line that leads to another imported station."""
    return _Pinmap(station, system).written(neighbours)


class _Pinmap:
    def __init__(self, station: Imported, system: int) -> None:
        self._draft, self._layout, self._system = station.draft, station.layout, system
        self._sheet = Sheet(
            f"{station.layout.name} on MTB, imported from hJOP. It needs mtb-daemon.", *_TABLES
        )
        self._simulated: list[str] = []
        self._driving: dict[str, str] = {}
        """For each output, what it works."""

    def written(self, neighbours: dict[str, LineEnd]) -> Sheet:
        draft, sheet = self._draft, self._sheet
        for section in draft.having(*TRACK):
            self._section(section, draft.blocks[section])
        # Of points on one drive, the one with contacts speaks for the rest.
        for point in sorted(draft.having(Type.POINT), key=lambda p: (not of_point(p, "in+"), p.is_derailer)):
            self._point(point, draft.blocks[point])
        for signal in draft.having(Type.SIGNAL, Type.GROUP_SIGNAL):
            self._signal(signal, draft.blocks[signal])
        for block in draft.having(Type.CROSSING, Type.POST, Type.FREE, Type.UNCOUPLER):
            self._other(block, draft.blocks[block])
        for name in (name for name, line in self._layout.lines.items() if line.consent):
            if name in neighbours:
                sheet.row("links", name).update(neighbours[name]._asdict())
            else:
                self._simulated.append(name)
        sheet.top["board"] = "computer"
        if simulated := list(dict.fromkeys(self._simulated)):
            sheet.top["simulated"] = simulated
            sheet.note(f"Only simulated, for want of an MTB address of their own: {listed(simulated)}.")
        return sheet

    def _on_mtb(self, *addresses: Address | None) -> list[str]:
        """None of them, unless all are."""
        found = [f"{at.module}.{at.port}" for at in addresses if at and at.system == self._system]
        return found if len(found) == len(addresses) else []

    def _section(self, section: Block, name: str) -> None:
        if sensors := self._on_mtb(*detectors(section)):
            self._sheet.tables["mtb.sensors"][name] = sensors if sensors[1:] else sensors[0]
        elif self._layout.sections[name].detected:
            self._simulated.append(name)

    def _point(self, block: Block, name: str) -> None:
        point, turnouts = self._layout.points[name], self._sheet.tables["mtb.turnouts"]
        outputs = self._on_mtb(of_point(block, "out+"), of_point(block, "out-"))
        sensors = self._on_mtb(of_point(block, "in+"), of_point(block, "in-"))
        rival = next((self._driving[output] for output in outputs if output in self._driving), None)
        partner = next((leg for leg in point.partners if leg.point == rival), None)
        if not point.has_motor:
            self._simulated.append(f"{point.key_lock}.key_in")
        elif partner:
            shared = self._sheet.row("mtb.turnouts", partner.point)
            turnouts[name] = shared if partner.position == "+" else _mirrored(shared)
            if self._sheet.row("mtb.turnouts", name)["outputs"] != outputs:
                text = f"{name} moves with {partner.point}, whose outputs differ in hJOP. Those are used."
                self._sheet.note(text, "mtb.turnouts", name)
        elif outputs and not rival:
            self._driving.update(dict.fromkeys(outputs, name))
            turnouts[name] = {"outputs": outputs} | (
                {"sensors": sensors} if sensors else {"travel": _travel(block)}
            )
        else:
            self._simulated.append(name)
            if rival:
                self._sheet.note(f"{name} has the outputs of {rival}, but is not coupled to it.")

    def _signal(self, signal: Block, name: str) -> None:
        entry = signal.entry
        is_s_com = (entry.text("rcso0").partition(",")[0] or entry.text("OutType") or "0") == "0"
        first, second = (address(signal, f"rcso{index}") or numbered(signal, index) for index in (0, 1))
        if first and not (is_s_com and self._output("mtb.signals", name, first)):
            self._sheet.note(f"Signal {name} is not wired: it has no S-COM output of its own on MTB.")
        elif second:
            text = f"The second output of signal {name}, {second.module}.{second.port}, is left out."
            self._sheet.note(text, "mtb.signals", name)

    def _other(self, block: Block, name: str) -> None:
        if block.type == Type.CROSSING:
            self._output("mtb.outputs", f"{name}.close", address(block, "RCSOclose"))
            if self._layout.crossings[name].feedback:
                self._input(f"{name}.barriers_down", address(block, "RCSIclosed"))
        elif block.type == Type.POST:
            self._output("mtb.outputs", f"{name}.active", address(block, "rcsOutActive"))
        elif self._layout.keys.accessories[name].kind == "input":
            self._input(f"{name}.sensed", of_free(block, "in"))
        else:
            self._output("mtb.outputs", f"{name}.on", of_free(block, "out"))

    def _input(self, name: str, at: Address | None) -> None:
        if sensors := self._on_mtb(at):
            self._sheet.tables["mtb.inputs"][name] = sensors[0]
        else:
            self._simulated.append(name)

    def _output(self, table: str, name: str, at: Address | None) -> bool:
        output = next((output for output in self._on_mtb(at) if output not in self._driving), None)
        if output:
            self._driving[output], self._sheet.tables[table][name] = name, output
        return output is not None


def _mirrored(turnout: Row) -> Row:
    return {key: value[::-1] if isinstance(value, list) else value for key, value in turnout.items()}


def _travel(point: Block) -> float:
    """hJOP's time for a point without contacts."""
    try:
        return max(0.1, min(float(point.entry.text("tMoving")), 5))
    except ValueError:
        return _USUAL_TRAVEL_S
