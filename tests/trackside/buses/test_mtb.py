import pytest

from support.buses import SECTIONS, on, setting


def test_a_module_that_fails_takes_only_its_own_inputs_and_gets_its_outputs_again(layout):
    halt = layout(on("mtb", '"P1.close" = "1.4"', '"P1.close" = "3.4"'))
    halt.set_route("L 1K")
    halt.peer.switch(3, is_active=False)
    halt.wait(3)
    assert (halt.occupied(), halt.shown("L"), halt.output("P1.close")) == (["BK"], "caution", False)
    assert halt.has_said("module 3 is not active")
    halt.peer.switch(3, is_active=True)
    halt.wait(4)
    assert (halt.occupied(), halt.output("P1.close")) == ([], True)


@pytest.mark.parametrize(
    "line", [b'{"type":"event","command":"mtbusb","mtbusb":{"connected":false}}', b'{"type":"event","comm']
)
def test_a_lost_usb_link_or_a_garbled_line_voids_every_report(layout, line):
    halt = layout(on("mtb"))
    halt.peer.write(line + b"\n")
    halt.step()
    assert set(halt.occupied()) == set(SECTIONS)
    halt.until(lambda: not halt.occupied())


def test_a_signal_that_would_not_fall_to_stop_is_never_cleared(layout):
    halt = layout(on("mtb"))
    halt.peer.safe[setting("aspect", "1.2", 0).address] = 8
    halt.peer.switch(1, is_active=True)
    halt.wait(2)
    halt.command("VC L 1K")
    halt.wait(2)
    assert halt.indications.holds("L", "proceed")
    assert halt.shown("L") == "stop" and halt.has_said("safe state is S-COM 0")


@pytest.mark.parametrize(("keys", "cycles_on"), [("", range(19, 24)), (", pulse = 0.3", [3])])
def test_an_output_is_on_until_the_point_arrives_or_for_its_pulse(layout, keys, cycles_on):
    halt = layout(on("mtb", '"1.9"]', '"1.9"]' + keys))
    levels = []
    halt.before_cycle.append(lambda: levels.append(halt.peer.commands.get(("output", "1.1"), 0)))
    halt.command("S- 1")
    halt.wait(4)
    assert (sum(levels) in cycles_on, levels[-1], halt.point("1")) == (True, 0, "-")
    assert setting("output", "1.0", 1) not in halt.given


def test_a_point_without_sensors_takes_its_time(layout):
    halt = layout(on("mtb", 'sensors = ["1.8", "1.9"]', "travel = 1"))
    halt.command("S- 1")
    halt.wait(0.6)
    assert halt.point("1") is None
    halt.wait(1)
    assert (halt.point("1"), halt.peer.commands["output", "1.1"]) == ("-", 0)


def test_a_refusal_is_told_whatever_it_holds(layout):
    halt = layout(on("mtb"))
    halt.peer.write(b'{"status":"error","command":[[]],"error":{"message":"Forbidden \\ud800\\u001b[2J"}}\n')
    halt.step(2)
    assert halt.has_said("refuses a command: Forbidden") and not halt.has_said("[2J\x1b")
    assert not halt.processor.controller.fault
