"""What a signal shows: speed signalling, distant signals, lamps that are missing or have failed."""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of, only_if
from stavedlo.interlocking.rules.elements import Route, Signal, Station
from stavedlo.station.plan.keys import Lamp
from stavedlo.station.table.speeds import LOWER_LAMPS, SPEED_STEPS, SpeedStep, speed_step

Allows = dict[SpeedStep, Bit]
"""For each speed: the signal allows at least that. All are false at Stop."""
ANNOUNCED_WHOLE: tuple[SpeedStep, ...] = ("40", "line")
"""These have outputs for a decoder, which needs an aspect at once and cannot wait to see a lamp flash."""


class _Lamps:
    def __init__(self, signal: Signal) -> None:
        self._signal, entry = signal, signal.entry
        self._sound = {
            lamp: signal.input(f"{lamp}_sound") if entry.lamp_proving else TRUE for lamp in entry.lamps
        }

    def usable(self, *lamps: Lamp) -> Bit:
        """A stop marker has no lamps, and needs none."""
        return all_of(self._sound.get(lamp, only_if(self._signal.entry.kind == "marker")) for lamp in lamps)

    def light(self, lamp: Lamp, when: Bit, *, safe: bool = False) -> None:
        if lamp in self._sound:
            self._signal.output(lamp, when & ~self._signal.dark & ~self._signal.unlit, safe=safe)


def apply(station: Station) -> None:
    lamps = {signal: _Lamps(signal) for signal in station.signals.values() if signal.entry.kind != "group"}
    speeds = {signal: _own_speed(signal, lamps[signal], station) for signal in lamps}
    announces_80 = _without_yellow(lamps, speeds, station)
    for signal, own in lamps.items():
        if signal.entry.announces:
            _distant(signal, own, station.signals[signal.entry.announces], station)
            continue
        signal.has_white.when(own.usable("white"))
        if signal.entry.kind == "block":
            _block(signal, own, station)
            continue
        upper = own.usable("yellow") | announces_80.get(signal, FALSE)
        # Without a route no lamp is wanted, and WHY must not miss one.
        for_shunting = ~signal.train_route & signal.routed.was.implies(signal.has_white)
        can_show = signal.wire("can_show", (speeds[signal]["40"] & upper) | for_shunting)
        signal.permits.when(signal.wanted & can_show)
        _show(signal, own, speeds[signal], station)


def _own_speed(signal: Signal, lamps: _Lamps, station: Station) -> Allows:
    """The route's speed, or else the fastest below it for which there are lamps."""
    routes = signal.routes_of("VC")
    rank = {route: SPEED_STEPS.index(speed_step(route.entry.speed, station.table.speed)) for route in routes}
    allows: Allows = {}
    faster = FALSE
    for index, step in reversed(list(enumerate(SPEED_STEPS))):
        suited = [route for route in routes if rank[route] >= index]
        is_set = (
            signal.train_route if len(suited) == len(routes) else any_of(route.set.was for route in suited)
        )
        allows[step] = faster = faster | (is_set & lamps.usable(*LOWER_LAMPS[step]))
    return allows


def _next_allows(route: Route, step: SpeedStep, station: Station) -> Bit:
    if route.entry.end_signal:
        return station.signals[route.entry.end_signal].allows[step]
    return station.lines[route.entry.line].next_allows[step] if route.entry.line else FALSE


def _without_yellow(
    lamps: dict[Signal, _Lamps], speeds: dict[Signal, Allows], station: Station
) -> dict[Signal, Bit]:
    """A signal with no yellow lamp can clear only on green, which needs 80 km/h or more at the next one.

    On an oval that question goes round in a circle, so it is asked once for each such signal.
    """
    lacking = [s for s in lamps if s.entry.kind == "main" and "yellow" not in s.entry.lamps]
    can_show = {signal: lamps[signal].usable("green") for signal in lacking}

    def next_allows_80(route: Route) -> Bit:
        if route.entry.end_signal is None or station.signals[route.entry.end_signal].entry.kind == "block":
            return _next_allows(route, "80", station)
        ahead = station.signals[route.entry.end_signal]
        return all_of([ahead.wanted, speeds[ahead]["80"], can_show.get(ahead, lamps[ahead].usable("yellow"))])

    for _ in lacking:
        can_show = {
            s: lamps[s].usable("green") & any_of(r.set.was & next_allows_80(r) for r in s.routes_of("VC"))
            for s in lacking
        }
    return can_show


def _show(signal: Signal, lamps: _Lamps, speed: Allows, station: Station) -> None:
    # No aspect outlives its route, even by one scan.
    proceed = signal.permits_train & signal.routed
    shunt = signal.permits & ~signal.train_route & signal.routed
    if signal.routes_of("PC"):
        signal.output("shunt", shunt)
    if signal.entry.kind != "shunt":
        signal.output("proceed", proceed & ~signal.dark)
        signal.output("call_on", signal.call_on)
        if station.table.etcs:
            # A.7: this follows an occupation in the same scan, far within the 10 s.
            signal.output("authority", proceed)
    at_stop = ~proceed & ~shunt
    unsecured = shunt & signal.has_one_of([route for route in signal.routes if route.entry.unsecured])
    lamps.light("red", at_stop | unsecured, safe=True)
    lamps.light("blue", at_stop, safe=True)
    lamps.light("white", shunt | (signal.call_on & station.circuit.slow_flash))

    for step in SPEED_STEPS:
        signal.allows[step].when(proceed & speed[step])
    routes = signal.routes_of("VC")
    ahead = {step: any_of(r.set.was & _next_allows(r, step, station) for r in routes) for step in SPEED_STEPS}
    _upper_light(signal, lamps, proceed, ahead, station)
    faster = [*(signal.allows[step] for step in SPEED_STEPS[1:]), FALSE]
    shows = {step: signal.allows[step] & ~above for step, above in zip(SPEED_STEPS, faster, strict=True)}
    for lamp in dict.fromkeys(lamp for needed in LOWER_LAMPS.values() for lamp in needed):
        lamps.light(lamp, any_of(shows[step] for step in SPEED_STEPS if lamp in LOWER_LAMPS[step]))


def _block(signal: Signal, lamps: _Lamps, station: Station) -> None:
    """A block post's green says nothing of the next signal, which has a distant signal of its own."""
    is_post = signal.entry.is_block_post
    signal.permits.when(
        signal.wanted & signal.wire("can_show", lamps.usable("green" if is_post else "yellow"))
    )
    signal.output("proceed", signal.permits)
    if station.table.etcs:
        signal.output("authority", signal.permits)
    if "white" in signal.entry.lamps:
        signal.output("call_on", signal.call_on)
    lamps.light("red", ~signal.permits, safe=True)
    lamps.light("white", signal.call_on & station.circuit.slow_flash)
    for step in SPEED_STEPS:
        signal.allows[step].when(signal.permits)
    ahead: Allows = {step: TRUE if is_post else signal.next_allows[step] for step in SPEED_STEPS}
    _upper_light(signal, lamps, signal.permits, ahead, station)


def _upper_light(signal: Signal, lamps: _Lamps, lit: Bit, ahead: Allows, station: Station) -> None:
    """It announces the next signal. Without its green, a signal falls back on yellow."""
    slow, fast = station.circuit.slow_flash, station.circuit.fast_flash
    green = lit & ahead["80"] & lamps.usable("green")
    expects = {
        step: signal.wire(f"expects_{step}", (lit if step in ("40", "60") else green) & ahead[step])
        for step in SPEED_STEPS
    }
    if not signal.entry.announces and {"yellow", "green"} & set(signal.entry.lamps):
        for step in ANNOUNCED_WHOLE:
            signal.output(f"expects_{step}", expects[step])
    lamps.light("green", green & (expects["line"] | _either(expects["100"], fast, slow)))
    yellow = lit & ~green & _either(expects["60"], fast, expects["40"].implies(slow))
    lamps.light("yellow", yellow, safe=signal.entry.announces is not None)


def _either(condition: Bit, then: Bit, otherwise: Bit) -> Bit:
    return (condition & then) | (~condition & otherwise)


def _distant(signal: Signal, lamps: _Lamps, main: Signal, station: Station) -> None:
    """A repeater without its white would pass for a distant signal, so it then shows only caution."""
    is_whole = lamps.usable("white") if signal.entry.kind == "repeater" else TRUE
    _upper_light(signal, lamps, TRUE, {step: main.allows[step] & is_whole for step in SPEED_STEPS}, station)
    lamps.light("white", TRUE, safe=True)
