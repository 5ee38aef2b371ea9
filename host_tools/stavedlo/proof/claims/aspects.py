"""No lamp promises more than the route and the next signal allow."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, Symptoms, never
from stavedlo.proof.stretches import Stretch, first_block, stretch_from
from stavedlo.proof.terms import ALWAYS, NEVER, Term, constant, every, some
from stavedlo.proof.ways import Way, allowed_speed, corrected
from stavedlo.station.plan.layout import Signal

_SPEEDS = ("40", "60", "80", "100", "line")
_RAISED_BY = {"60": "yellow_bar", "80": "green_bar", "100": "green_bar2"}
"""The lower yellow alone means 40 km/h."""


def claims(observer: Observer) -> Iterator[Claim]:
    for name, signal in observer.layout.signals.items():
        if signal.stops_shunting:
            yield from _stop_and_white(signal, observer)
            yield from _own_speed(signal, observer)
        for speed, promise in _announcements(signal, observer).items():
            yield never(
                f"{name} announces speed {speed}, which the next signal does not allow",
                promise,
                ~_next_allows(signal, speed, observer),
            )
    for name, line in observer.layout.lines.items():
        for speed in _SPEEDS:
            first = stretch_from(line.end, observer.layout).end_signal
            allowed = _allows(first, speed, observer) if first else NEVER
            text = f"the neighbour on {name} is told of speed {speed}, which our first signal does not allow"
            yield never(text, observer.on(name, f"our_{speed}"), ~allowed)


def _stop_and_white(signal: Signal, observer: Observer) -> Iterator[Claim]:
    name, model = signal.name, observer.model
    lamps = observer.on(name, "yellow", "green", "yellow2", *_RAISED_BY.values())
    yield never(
        f"{name} lights a train's aspect without allowing a train", lamps, ~model.output(name, "proceed")
    )
    needs_white = model.output(name, "shunt") | (model.output(name, "call_on") & model.slow_flash)
    yield never(
        f"{name} lights white without a shunt aspect or a call-on", observer.on(name, "white"), ~needs_white
    )
    usual = {"main": ["red"], "shunt": ["blue"]}.get(signal.kind, [])
    # `blocks` says when a block signal may be dark.
    for lamp in usual if signal.keys.lamps is None or signal.is_block else signal.keys.lamps:
        if lamp in ("red", "blue"):
            yield never(f"{name} is dark at Stop", observer.off(name, lamp), ~observer.is_off[name])
        if lamp == "red":
            ways = (way for way in observer.ways_from[name] if corrected(way, observer.layout).unsecured)
            unsecured = some(observer.leads[way] for way in ways)
            yield never(
                f"{name} shows unsecured shunting without its red", observer.off(name, lamp), unsecured
            )


def _suits(way: Way, speed: str, observer: Observer) -> bool:
    return _is_within(speed, allowed_speed(way, observer.layout), observer)


def _is_within(speed: str, limit: int, observer: Observer) -> bool:
    """No aspect means less than 40 km/h. Below that, a speed board must tell the driver."""
    return limit == observer.layout.keys.speed or (speed != "line" and int(speed) <= max(limit, 40))


def _shows(signal: Signal, speed: str, observer: Observer) -> Term:
    """Its lower lights read as at least this speed. With no lower yellow burning, they mean line speed."""
    model, name = observer.model, signal.name
    is_sound = model.input(name, "yellow2_sound") if signal.keys.lamp_proving else ALWAYS
    faster = _SPEEDS[_SPEEDS.index(speed) :]
    bars = (model.output(name, _RAISED_BY[step]) if step != "40" else ALWAYS for step in faster[:-1])
    return ~(model.output(name, "yellow2") & is_sound) | some(bars)


def _own_speed(signal: Signal, observer: Observer) -> Iterator[Claim]:
    name = signal.name
    for way in observer.ways_from[name]:
        promise = shows_more_than(allowed_speed(way, observer.layout), way, observer) & observer.lies[way]
        yield never(f"{name} shows too high a speed for {way}", observer.on(name, "proceed"), promise)


def shows_more_than(limit: int, way: Way, observer: Observer) -> Term:
    """The lower lights of its signal, if that is at proceed, allow a train more than this."""
    too_fast = next((speed for speed in _SPEEDS if not _is_within(speed, limit, observer)), None)
    return (
        _shows(way.start, too_fast, observer)
        if way.is_train and way.start.kind == "main" and too_fast
        else NEVER
    )


def _allows(name: str, speed: str, observer: Observer) -> Term:
    """A marker or a darkened signal has no lights to go by, so the route must bear the speed too."""
    if observer.layout.signals[name].is_block:
        return observer.lets_train[name]
    ways = [way for way in observer.ways_from[name] if way.is_train and _suits(way, speed, observer)]
    return some(observer.leads[way] for way in ways) & _shows(observer.layout.signals[name], speed, observer)


def _announcements(signal: Signal, observer: Observer) -> dict[str, Symptoms]:
    """Steady yellow promises nothing. A flashing lamp gives itself away by the flasher's phase."""
    model, name = observer.model, signal.name
    if signal.kind in ("shunt", "marker", "group") or signal.is_block_post:
        return {}
    is_lit = model.output(name, "proceed") if signal.stops_trains else ALWAYS
    green, slow, fast = model.output(name, "green"), model.slow_flash, model.fast_flash
    unlit = is_lit & ~green & ~model.output(name, "yellow") & constant(_has_yellow(signal))
    no_yellow, no_green = f"expect output {name}.yellow on", f"expect output {name}.green off"
    return {
        "40": {no_yellow: unlit} | observer.on(name, "expects_40"),
        "60": {no_yellow: unlit & slow},
        "80": {no_green: green},
        "100": {no_green: green & ~slow},
        "line": {no_green: green & ~slow & ~fast} | observer.on(name, "expects_line"),
    }


def _has_yellow(signal: Signal) -> bool:
    return signal.keys.lamps is None or "yellow" in signal.keys.lamps


def _next_allows(signal: Signal, speed: str, observer: Observer) -> Term:
    if signal.is_block:
        return _after(stretch_from(signal.ahead, observer.layout), speed, observer)
    if signal.stops_trains:
        ways = [way for way in observer.ways_from[signal.name] if way.is_train]
        return some(observer.lies[way] & _beyond(way, speed, observer) for way in ways)
    ahead = map(observer.layout.signal_facing, observer.layout.plain_track(signal.ahead))
    return _allows(next(main.name for main in ahead if main and main.stops_trains), speed, observer)


def _beyond(way: Way, speed: str, observer: Observer) -> Term:
    layout = observer.layout
    return _after(first_block(layout.lines[way.line], layout) if way.line else way, speed, observer)


def _after(way: Way | Stretch, speed: str, observer: Observer) -> Term:
    if way.end_signal:
        return _allows(way.end_signal, speed, observer)
    if way.line and observer.layout.lines[way.line].next_signal:
        return every(observer.model.input(way.line, f"their_{level}") for level in ("alive", speed))
    # The neighbour's entry signal has a distant signal of its own. A buffer stop allows nothing.
    return constant(way.line)
