import os
import signal
import socket
from urllib.request import ProxyHandler, build_opener

import pytest

from stavedlo.workplace.simulated_line.mosquitto import find_mosquitto
from support import require
from support.command_line import stavedlo
from support.mqtt import until


def last_word(line, text):
    return line.prints(text).split()[-1]


def test_one_command_runs_a_broker_and_a_panel_for_each_station_and_revives_a_killed_one(launch, tmp_path):
    require(find_mosquitto(), "Mosquitto")
    file = tmp_path / "dvě stanice.toml"
    text = (
        'joints = [["Dubí @East", "Lipová @West"]]\nstations = { "Dubí" = "wayside", "Lipová" = "wayside" }'
    )
    file.write_text(text, encoding="utf-8")
    line = launch("line", file, "--listen", "127.0.0.1:0")
    for name in ("Dubí", "Lipová"):
        with build_opener(ProxyHandler({})).open(last_word(line, f"The panel of {name} is at")) as page:
            assert page.status == 200

    def insists(command, news):
        def again():
            before = len(line.lines)
            line.type(command)
            until(lambda: any(": OK" in said or ": REFUSED" in said for said in line.lines[before:]))

        before = len(line.lines)
        until(lambda: any(news in said for said in line.lines[before:]), again)

    insists("dubi: ZTS East", "Lipová: NOTE the neighbour on line West asks")
    os.kill(int(last_word(line, "Lipová: runs as process")), signal.SIGKILL)
    until(lambda: sum("The panel of Lipová" in said for said in line.lines) == 2)
    insists("Lipová: UTS West", "Dubí: NOTE we have the consent")
    line.type("ZTS East")
    line.prints("ERROR begin with a station's name")

    line.child.terminate()
    assert line.child.wait() == 0
    for said in (said for said in line.lines if "runs as process" in said):
        with pytest.raises(ProcessLookupError):
            os.kill(int(said.split()[-1]), 0)


def test_a_station_that_cannot_start_ends_the_line(broker, tmp_path):
    (tmp_path / "one.toml").write_text('joints = []\nstations.A = "wayside"')
    with socket.create_server(("127.0.0.1", 0)) as taken:
        listen = f"127.0.0.1:{taken.getsockname()[1]}"
        done = stavedlo("line", tmp_path / "one.toml", "--mqtt", broker.address, "--listen", listen)
    assert done.returncode == 2 and "another program listens there" in done.stdout
