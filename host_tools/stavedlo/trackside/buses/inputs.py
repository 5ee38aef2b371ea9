"""From a bus's reports to the inputs of the image."""

from stavedlo.interlocking.build import Station
from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.points import Point
from stavedlo.trackside.buses.reports import GATHER_S
from stavedlo.trackside.pinmap.digital.bindings import Settings
from stavedlo.trackside.pinmap.digital.districts import district_inputs
from stavedlo_board.image import Image

_BLIND_S = 0.5
_NAMED_MAX = 5


class Inputs:
    def __init__(self, driver: Driver, points: list[Point], station: Station, image: Image) -> None:
        bus, input_at = driver.bus, {name: at for at, name in enumerate(image.catalogue["inputs"])}
        self._driver, self._reports, self._points = driver, driver.reports, points
        self._plain: dict[int, Settings] = {}
        self._detectors: dict[int, Settings] = {}
        for name, settings in bus.inputs.items():
            # Power waits as detectors do, or after an outage it would be back while they are still occupied.
            (self._detectors if name.endswith((".clear", ".powered")) else self._plain)[input_at[name]] = (
                settings
            )
        self._true_while_heard = [input_at[name] for name in bus.true_while_heard]
        self._contacts = [
            (input_at[f"{name}.{plus}"], input_at[f"{name}.{minus}"], point)
            for point in points
            for name in point.machine.points
            if name in bus.detects
            for plus, minus in [("minus", "plus") if name in point.machine.mirrored else ("plus", "minus")]
        ]
        self._district_of = {
            input_at[clear]: input_at[own] for clear, own in district_inputs(station).items()
        }
        self.reading: dict[int, bool] = dict.fromkeys(self._detectors, False)
        """By the index of each input that this bus gives."""
        self.blinded: dict[int, float] = {}
        """The power inputs of districts that have just lost a detector, and until when they read as off.
        Nothing moves without power, so the interlocking then takes no occupation there for a train's."""
        self.has_power = False
        self._known: set[int] = set()
        self._clear_since: dict[int, float] = {}
        self._missing_since: float | None = None

    def take_reading(self) -> None:
        reports, power = self._reports, self._driver.bus.power
        self.has_power = reports.is_alive and all(reports.says(address) == value for address, value in power)
        self.blinded = {at: until for at, until in self.blinded.items() if reports.now < until}
        for at, settings in self._plain.items():
            self.reading[at] = all(map(reports.shows, settings))
        for at, settings in self._detectors.items():
            self._notice_lapse(at, settings)
            self.reading[at] = self._is_clear(at, settings)
        self.reading |= dict.fromkeys(self._true_while_heard, bool(self._known))
        for point in self._points:
            point.look(self.has_power)
        for plus, minus, point in self._contacts:
            self.reading[plus], self.reading[minus] = point.lies("+"), point.lies("-")
        self._say_what_is_missing()

    @property
    def is_settled(self) -> bool:
        """Every sensor has reported, and is believed."""
        has_all = self._reports.is_alive and not self._reports.unknown
        return has_all and all(self.reading[at] for at in self._clear_since)

    def _notice_lapse(self, at: int, settings: Settings) -> None:
        if all(self._reports.knows(address) for address, _ in settings):
            self._known.add(at)
        elif at in self._known:
            self._known.remove(at)
            if at in self._district_of:
                self.blinded[self._district_of[at]] = self._reports.now + _BLIND_S

    def _is_clear(self, at: int, settings: Settings) -> bool:
        """A detector reads clear when its track has no power, and may say so before the command station
        does. So it has become clear only once that has since said that there is power."""
        reports = self._reports
        if not all(map(reports.shows, settings)):
            self._clear_since.pop(at, None)
            return False
        since = self._clear_since.setdefault(at, reports.now)
        return self.reading[at] or all(reports.has_confirmed(each, since) for each in self._driver.bus.power)

    def _say_what_is_missing(self) -> None:
        driver, reports = self._driver, self._reports
        if any(reports.says(address) not in (None, value) for address, value in driver.bus.power):
            driver.say("no power")
        if not (reports.is_alive and reports.unknown):
            self._missing_since = None
        elif self._missing_since is None:
            self._missing_since = reports.now
        elif reports.now - self._missing_since >= GATHER_S:
            more = ", …" * (len(reports.unknown) > _NAMED_MAX)
            driver.say("unreported", ", ".join(sorted(map(str, reports.unknown))[:_NAMED_MAX]) + more)
