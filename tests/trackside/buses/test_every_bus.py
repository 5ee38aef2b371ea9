"""What the seam promises, whatever the protocol."""

import pytest

from stavedlo.sim.trains import Traffic
from support.buses import SECTIONS, STATION, TABLES, on

every_bus = pytest.mark.parametrize("bus", TABLES)
command_stations = pytest.mark.parametrize("bus", ["z21", "dccex"])


@every_bus
def test_a_simulated_train_comes_in_and_releases_its_route(layout, bus):
    halt = layout(on(bus))
    halt.wait(3)
    assert (halt.occupied(), halt.shown("L"), halt.output("P1.close")) == ([], "stop", False)
    traffic = Traffic(halt)
    train = traffic.enter("West")
    halt.set_route("L 2K")
    assert (halt.shown("L"), halt.point("1"), halt.output("P1.close")) == ("40_caution", "-", True)
    halt.until(lambda: train.sections == ["2K"] and not halt.locked("V1"))
    assert (halt.shown("L"), traffic.accidents) == ("stop", [])


@every_bus
def test_each_sensor_works_its_own_section(layout, bus):
    halt = layout(on(bus))
    for section in SECTIONS:
        halt.occupy(section)
        assert halt.indications.holds(section, "occupied")
        assert set(halt.occupied()) == set(SECTIONS[: SECTIONS.index(section) + 1])


@every_bus
def test_an_occupation_gives_stop_in_the_cycle_that_hears_it(layout, bus):
    halt = layout(on(bus))
    halt.set_route("L 1K")
    halt.set_route("L1 CK")
    assert (halt.shown("L"), halt.shown("L1")) == ("clear", "caution")
    halt.trackside.set("BK.clear", False)
    halt.step(2)  # In the second, the stand-in reads what was sent in the first.
    assert (halt.shown("L"), halt.shown("L1")) == ("caution", "stop")


@pytest.mark.parametrize("bus", ["z21", "dccex", "mtb"])
def test_silence_makes_every_input_restrictive_and_all_comes_back_by_itself(layout, bus):
    halt = layout(on(bus))
    halt.set_route("L 1K")
    halt.decoders.unplugged.add(halt.peer)
    halt.wait(1.8)
    assert (set(halt.occupied()), halt.point("1")) == (set(SECTIONS), None)
    halt.wait(2)
    assert halt.has_said("does not answer")
    halt.decoders.unplugged.clear()
    halt.until(lambda: halt.point("1") == "+" and not halt.occupied())
    halt.wait(10)
    assert all(map(halt.locked, ["LK", "V1", "1K"]))
    assert (halt.shown("L"), halt.output("P1.close")) == ("stop", True)


@every_bus
def test_a_point_thrown_from_a_handheld_drops_the_signal_and_is_reported(layout, bus):
    halt = layout(on(bus))
    halt.set_route("L 1K")
    assert not halt.has_said("thrown")
    halt.peer.obey(halt.peer.bus.machines[0].throws["-"])
    halt.step(2)
    assert halt.shown("L") == "stop"
    halt.wait(5)
    assert sum("point 1 was thrown from elsewhere" in line for line in halt.said) == 1
    assert (halt.shown("L"), halt.point("1"), halt.locked("V1")) == ("stop", None, True)


@command_stations
def test_a_free_point_follows_a_handheld_once_it_has_had_its_time(layout, bus):
    halt = layout(on(bus))
    halt.command("S+ 1")
    halt.wait(2)
    halt.peer.obey(halt.peer.bus.machines[0].throws["-"])
    halt.step(4)
    assert halt.point("1") is None
    halt.step(4)
    assert halt.point("1") == "-"


@command_stations
def test_what_a_command_station_remembers_from_before_is_no_detection(layout, bus):
    halt = layout(on(bus))
    halt.peer.obey(halt.peer.bus.machines[0].throws["+"])
    halt.wait(3)
    assert halt.point("1") is None


@pytest.mark.parametrize("bus", ["z21", "mtb"])
def test_a_signal_that_is_overwritten_is_put_right(layout, bus):
    halt = layout(on(bus))
    halt.peer.obey(
        next(each for aspect, (each,) in halt.peer.bus.signals["L"].items() if str(aspect) == "clear")
    )
    assert halt.shown("L") == "clear"
    halt.step(3)
    assert halt.shown("L") == "stop"


@every_bus
def test_a_fault_puts_every_signal_to_stop(layout, bus):
    halt = layout(on(bus))
    halt.set_route("L 1K")
    halt.set_route("L1 CK")
    halt.processor.controller.fail(ValueError())
    halt.step(2)
    assert (halt.shown("L"), halt.shown("L1"), halt.peer.has_stopped_trains) == ("stop", "stop", False)


@command_stations
def test_trains_are_stopped_on_a_fault_if_the_pinmap_says_so(layout, bus):
    halt = layout(on(bus) + "stop_trains = true")
    assert not halt.peer.has_stopped_trains
    halt.processor.controller.fail(ValueError())
    halt.step(2)
    assert halt.peer.has_stopped_trains


@command_stations
def test_an_output_stops_the_trains_only_when_it_comes_on(layout, bus):
    halt = layout(on(bus) + 'stop_trains_on = ["L1.proceed"]')
    halt.set_route("L 1K")
    assert not halt.peer.has_stopped_trains
    halt.set_route("L1 CK")
    assert halt.peer.has_stopped_trains
    halt.peer.has_stopped_trains = False
    halt.wait(2)
    assert not halt.peer.has_stopped_trains


@every_bus
def test_a_restart_begins_with_stop(layout, bus):
    halt = layout(on(bus))
    halt.set_route("L 1K")
    halt.restart()
    halt.wait(1)
    assert halt.shown("L") == "stop"


def test_one_pinmap_may_mix_buses_and_a_point_may_be_detected_on_another(layout):
    halt = layout("""
        simulated = ["W1", "LK", "AK", "BK", "CK"]
        z21 = { host = "127.0.0.1", turnouts.1 = 5, sensors.V1 = "1.1" }
        dccex = { host = "127.0.0.1", inputs = { "1.plus" = 1, "1.minus" = 2 }, sensors.1K = 3 }
        mtb = { signals.L = "1.0", sensors.2K = ["1.0", { address = "1.1", inverted = true }] }
    """)
    assert halt.point("1") == "+"
    halt.set_route("L 2K")
    assert halt.shown("L") == "40_caution"
    halt.fail("1")
    assert halt.shown("L") == "stop"


def test_points_coupled_in_opposite_positions_may_share_one_drive(layout):
    station = STATION.replace('"1- 2K |"', '"1- 2", "2+ 2K |", "2- 3K |"').replace(
        '{ section = "V1" }', '{ section = "V1", coupled = "2-" }\npoints.2 = { section = "V1" }'
    )
    text = on("mtb", '["1.0", "1.1"]', '["1.26", "1.27"]', "{ W1 =", '{ 3K = "9.0", W1 =')
    halt = layout(text + 'turnouts.2 = { outputs = ["1.27", "1.26"], sensors = ["1.9", "1.8"] }', station)
    assert (halt.point("1"), halt.point("2")) == ("+", "-")
    halt.set_route("L 2K")
    assert (halt.point("1"), halt.point("2")) == ("-", "+")
