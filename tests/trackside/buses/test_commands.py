"""The real command, in real time, against a stand-in that a thread keeps serving."""

import os
import re
import signal
import threading
import time
import urllib.request
from contextlib import contextmanager

import pytest

from stavedlo.cli import addresses
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER
from stavedlo.trackside.stand_ins.board import peer_for
from support import until
from support.buses import STATION, on, pinmap, setting
from support.command_line import stavedlo
from support.mqtt import launch  # noqa: F401

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@contextmanager
def serving(text):
    wired = pinmap(text)
    peer, is_over = peer_for(wired.buses[0], wired.station.table), threading.Event()
    peer.sensors |= dict.fromkeys(peer.bus.sensed - {TRACK_POWER}, 0)

    def serve():
        while not is_over.wait(0.01):
            peer.serve()

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield peer
    finally:
        is_over.set()
        thread.join()
        peer.close()


@pytest.fixture
def files(tmp_path):
    def write(text):
        (tmp_path / "halt.toml").write_text(
            STATION + 'detection = "PCN"\n' + "timing = { nuz = 0, clear_delay = 0 }"
        )
        (tmp_path / "my.toml").write_text(f'board = "computer"\n{text}')
        return tmp_path / "halt.toml", "--pinmap", tmp_path / "my.toml"

    return write


@pytest.mark.parametrize(
    ("command", "how"), [("run", signal.SIGTERM), ("panel", signal.SIGTERM), ("panel", signal.SIGKILL)]
)
def test_when_it_ends_every_signal_goes_to_stop_and_no_coil_is_left_on(launch, files, command, how):  # noqa: F811
    with serving(on("z21")) as z21:
        listen = ["--listen", "127.0.0.1:0"] * (command == "panel")
        station = launch(command, *files(on("z21") + f"port = {z21.port}\nstop_trains = true"), *listen)
        if command == "panel":
            url = re.search(r"http\S+", station.prints("The panel of Halt"))[0]
            assert urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url).status == 200
        station.prints("answers")
        until(
            lambda: z21.commands.get(("turnout", "21")) == 1,
            lambda: (station.type("VC L1 CK"), time.sleep(0.3)),
            patience_s=30,
        )
        station.child.send_signal(how)
        assert station.child.wait(60) == (0 if how == signal.SIGTERM else -how)
        until(lambda: not z21.flags)  # It has logged off.
        assert (z21.commands["turnout", "21"], z21.commands["aspect", "10"]) == (0, 0)
        assert (z21.energised, z21.has_stopped_trains) == (set(), True)


def test_the_panel_ends_with_the_cause_if_the_layout_cannot_start():
    done = stavedlo("panel", "wayside", "--pinmap", "wayside-jmri", "--listen", "127.0.0.1:0")
    assert done.returncode == 2 and "Add --mqtt" in done.stderr and "Traceback" not in done.stderr


def test_a_pinmap_can_be_tried_on_its_stand_in(launch, files):  # noqa: F811
    station = launch("run", *files(on("mtb") + "port = 9"), "--stand-in", "--speed", "0")
    for line in ("VC L 2K", "wait 5", "STATUS L", "occupy V1", "STATUS V1"):
        station.type(line)
    station.prints("V1 is occupied")
    station.prints("signal L is cleared")


def test_the_address_that_changes_is_printed_ready_to_paste(launch):  # noqa: F811
    with serving(on("z21")) as z21:
        finder = launch("addresses", "z21", f"127.0.0.1:{z21.port}")
        finder.prints("Put an engine")
        z21.sensors[setting("sensor", "12.3", 1).address] = 1
        assert finder.prints("SECTION").startswith('SECTION = "12.3" ')
        assert z21.commands == {}


@pytest.mark.parametrize("place", ["127.0.0.1:0", "a b", "/dev/null", ""])
def test_a_place_that_is_none_is_refused(place):
    with pytest.raises(BadInput, match="HOST:PORT"):
        addresses.command.callback("z21", place)


def test_a_panel_finds_the_image_that_a_station_has_on_a_bus(launch, files, tmp_path):  # noqa: F811
    with serving(on("dccex")) as dccex:
        station, *wired = files(on("dccex") + f"port = {dccex.port}")
        launch("run", station, *wired, "--console", tmp_path / "s")
        until((tmp_path / "s").exists)
        panel = launch("panel", station, "--port", tmp_path / "s", "--listen", "127.0.0.1:0")
        panel.prints("connected")
        assert not [line for line in panel.lines if "refused" in line]
