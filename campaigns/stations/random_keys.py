"""A random station: a random track plan, with every key of a station file set now and then."""

import math
from random import Random

from campaigns.stations.random_blocks import with_blocks
from campaigns.stations.random_tracks import RandomTracks
from campaigns.stations.toml_text import Table, toml_text
from stavedlo.sim.trains.driver import BRAKING
from stavedlo.sim.trains.train import KMH, ON_SIGHT_SPEED
from stavedlo.station.files.document import Document
from stavedlo.station.plan.layout import End, Kind, Layout, Signal
from stavedlo.station.plan.reader import layout_of

_DETECTIONS = ("KO", "PCN", "none")
_MAIN_LAMPS = ("yellow", "green", "white", "yellow2", "yellow_bar", "green_bar", "green_bar2")


def random_station(seed: int) -> str:
    """The text of a valid station file. The same seed gives the same text."""
    return toml_text(with_blocks(_RandomKeys(seed).keys, Random(f"blocks {seed}")))


class _RandomKeys:
    def __init__(self, seed: int) -> None:
        self._random = random = Random(seed)
        plan = RandomTracks(random, size=random.randint(2, 9))
        self.keys: Table = {
            "format": 1,
            "name": f"Náhoda {seed}",
            **({"abbreviation": "Náh"} if self._chance(0.2) else {}),
            "etcs": self._chance(0.5),
            "interlocking": random.choices(["electronic", "relay", "hybrid"], [6, 1, 1])[0],
            "detection": random.choices(_DETECTIONS, [12, 12, 1])[0],
            "speed": random.choice([30, 50, 80, 100, 120, 140, 160, 200]),
            "path_choice": self._chance(0.4),
            "rbc_inputs": self._chance(0.2),
            "tracks": plan.tracks,
            **plan.tables,
            "signals": {name: {"kind": random.choice(["distant", "repeater"])} for name in plan.announcers},
        }
        self._is_measured = self._chance(0.6)
        self._movable: Table = plan.tables["points"] | plan.tables["derailers"]
        self._dress_points()
        # The other keys name what the plan turns out to have.
        layout = layout_of(Document(toml_text(self.keys), "generated.toml"))
        sections = {name: self._section() for name in layout.sections}
        signals = {name: self._signal(signal, layout) for name, signal in layout.signals.items()}
        self.keys["sections"] = {name: keys for name, keys in sections.items() if keys}
        self.keys["signals"] = {name: keys for name, keys in signals.items() if keys}
        self.keys |= {
            "fouling": self._fouling(layout),
            "local_control": {f"PSt{n}": self._post(layout) for n in range(1, random.choice([1, 1, 2, 3]))},
            "crossings": {f"P{n}": self._crossing(layout) for n in range(1, random.choice([1, 1, 2, 3]))},
            "lines": self._lines(layout),
            "timing": self._timing(),
        }
        self._describe_track(layout)

    def _describe_track(self, layout: Layout) -> None:
        names = list(layout.sections)
        if self._chance(0.2):
            halves = {"Booster1": names[: len(names) // 2], "Booster2": names[len(names) // 2 :]}
            self.keys["power"] = {name: {"sections": half} for name, half in halves.items() if half}
        for keys in (*self._movable.values(), *self.keys["slips"].values()):
            keys |= self._sometimes(0.1, point_filter=0.3)
        for name, signal in layout.signals.items():
            before, beyond = (layout.section_beyond(end) for end in (signal.behind, signal.ahead))
            detection = self.keys["sections"].get(before, {}).get("detection", self.keys["detection"])
            if signal.stops_trains and before and beyond and detection != "none" and self._chance(0.1):
                self.keys["signals"].setdefault(name, {})["train_stop"] = self._random.choice(["dead", "abc"])

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _sometimes(self, share: float, **keys: object) -> Table:
        return {key: value for key, value in keys.items() if self._chance(share)}

    def _dress_points(self) -> None:
        random, movable = self._random, self._movable
        for keys in (*self.keys["points"].values(), *self.keys["slips"].values()):
            keys |= self._sometimes(0.4, speed=random.choice([40, 50, 60, 80, 100, 130, 160]))
        for keys in self.keys["slips"].values():
            keys |= self._sometimes(0.6, kind=random.choice(["single", "double"]))
        for name in self.keys["derailers"]:
            coupled = {
                end for n, keys in movable.items() if "coupled" in keys for end in (n, keys["coupled"])
            }
            single = [point for point in self.keys["points"] if point not in coupled]
            if single and self._chance(0.3):
                movable[name]["coupled"] = random.choice(single)
        partners = {keys["coupled"] for keys in movable.values() if "coupled" in keys}
        for name, keys in movable.items():
            if name not in partners and self._chance(0.08):
                keys["key_lock"] = movable[keys.get("coupled", name)]["key_lock"] = (
                    f"EZ{random.randint(1, 2)}"
                )

    def _section(self) -> Table:
        keys = self._sometimes(0.15, detection=self._random.choice(_DETECTIONS))
        keys |= self._sometimes(0.04, possession_plug=True, tail_time=12, occupy_filter=0.2)
        return keys | ({"length": self._random.choice([40, 80, 150, 400])} if self._is_measured else {})

    def _signal(self, signal: Signal, layout: Layout) -> Table:
        random, before = self._random, layout.section_beyond(signal.behind)
        keys: Table = self.keys["signals"].get(signal.name, {})
        if signal.kind == "main" and self.keys["etcs"] and self._chance(0.08):
            return {"kind": "marker"}
        keys |= self._sometimes(0.15, lamp_proving=True)
        if signal.stops_shunting and before:
            keys |= self._sometimes(0.05, shunt_approach=[before])
        if signal.kind == "main":
            keys |= self._sometimes(0.1, lamps=["red", *random.sample(_MAIN_LAMPS, 5)])
            keys |= self._sometimes(0.1 * self.keys["etcs"], may_darken=True)
            if before and self._chance(0.2):
                areas: list[Table] = [{"approach": [before]}, {"sighting": [before]}]
                keys |= random.choice(
                    areas + self._is_measured * [{"approach_length": random.choice([100, 700])}]
                )
        return keys

    def _fouling(self, layout: Layout) -> list[Table]:
        """Where the legs of two points meet, a vehicle on one may reach past the other's fouling mark."""
        found = []
        for name in self.keys["points"]:
            for leg in ("+", "-"):
                *_, far = layout.plain_track(End(layout.point_nodes[name], leg))
                is_near = far.node.kind is Kind.POINT and far.node.name != name and far.side != "tip"
                if is_near and self._chance(0.15):
                    found.append(
                        {"leg": name + leg, "fouls": far.node.name + ("-" if far.side == "+" else "+")}
                    )
        return found

    def _post(self, layout: Layout) -> Table:
        random = self._random
        first = random.randrange(len(layout.sections))
        sections = list(layout.sections)[first : first + random.randint(1, 4)]
        post: Table = {"sections": sections, "holds": [], "frees": []}
        used: set[str] = set()
        for point in layout.points.values():
            if point.name not in used and (point.section in sections or self._chance(0.1)):
                used.update(leg.point for leg in point.partners)
                use = "+" if point.key_lock else random.choice(["+", "-", ""])
                post["holds" if use else "frees"].append(point.name + use)
        return post

    def _crossing(self, layout: Layout) -> Table:
        sections = self._random.sample(
            list(layout.sections), min(len(layout.sections), self._random.randint(1, 2))
        )
        return {"sections": sections} | self._sometimes(
            0.6, warning_time=self._random.choice([0, 4]), feedback=True
        )

    def _lines(self, layout: Layout) -> Table:
        def is_detected(section: str) -> bool:
            return bool(
                self.keys["sections"].get(section, {}).get("detection", self.keys["detection"]) != "none"
            )

        whole = [line for line in layout.lines.values() if line.open_sections == line.sections]
        able = [line.name for line in whole if any(map(is_detected, line.sections))]
        return {
            name: {"consent": True, "next_signal": self._chance(0.5)} for name in able if self._chance(0.4)
        }

    def _timing(self) -> Table:
        """Shortened times still outlast the braking of a simulated train."""
        random = self._random
        train_cancel = math.ceil(max(self.keys["speed"] * KMH, ON_SIGHT_SPEED) / BRAKING) + 2
        return self._sometimes(
            0.75,
            train_cancel=train_cancel,
            shunt_cancel=math.ceil(ON_SIGHT_SPEED / BRAKING) + 2,
            call_on=30,
        ) | self._sometimes(
            0.25,
            clear_delay=random.choice([0, 0.6, 2]),
            etcs_delay=random.choice([0, 5]),
            nuz=train_cancel + 5,
            point_timeout=4,
            point_stagger=random.choice([0, 1]),
            confirm=5,
            standstill=60,
            tail_time=11,
            occupy_filter=0.1,
            point_filter=0.3,
        )
