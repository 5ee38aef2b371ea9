"""Two real processes in real time. The test is their layout and both their operators, who try anything."""

import time

import pytest

from support import mqtt

STATION = """
name = "{name}"
detection = "PCN"
tracks = ["| 1K L1> AK <S TK @Line"]
lines.Line = {{ consent = true, next_signal = true }}
timing = {{ clear_delay = 0.2, nuz = 0.5 }}
"""
PINMAP = """
board = "computer"
simulated = ["1K"]
links.Line = {{ station = "{other}", line = "line" }}
jmri.sensors = {{ AK = "{name}/AK", TK = "{name}/TK" }}
jmri.masts.L1 = "{name}"
"""
STOP = "Stůj; Lit; Unheld"


class Overrun(Exception):
    """The machine was too busy for a station, which has latched the safe state."""


class Club:
    def __init__(self, folder, broker, watcher, launch):
        self.broker, self.watcher, self.stations = broker, watcher, {}
        for name, other in ("ab", "ba"):
            (folder / f"{name}.toml").write_text(STATION.format(name=name))
            (folder / f"{name}.pins").write_text(PINMAP.format(name=name, other=other))
            files = [folder / f"{name}.toml", "--pinmap", folder / f"{name}.pins"]
            self.stations[name] = launch("run", *files, "--mqtt", broker.address)

    def until(self, condition):
        def step():
            if any("overrun" in line for station in self.stations.values() for line in station.lines):
                raise Overrun
            time.sleep(0.02)

        mqtt.until(condition, step)

    def says(self, name, topic):
        return self.watcher.last.get(f"stavedlo/{name}/{topic}")

    def mast(self, name):
        return self.watcher.last.get(f"track/signalmast/{name}")

    def accepts(self, name, command):
        return self.stations[name].ask(command).startswith("OK")

    def train_in(self, *sections):
        """Returns once both stations work, hear each other, and see the train there."""
        every = [f"{name}/{section}" for name in "ab" for section in ("AK", "TK")]
        for place in sorted(every, key=lambda place: place not in sections):
            self.watcher.keep_saying(f"track/sensor/{place}", "ACTIVE" if place in sections else "INACTIVE")
        state = {place: "occupied" if place in sections else "clear" for place in every}
        self.until(
            lambda: (
                all(self.says(place[0], f"section/{place[2:]}") == state[place] for place in every)
                and all(self.says(us, "neighbour/Line") == state[f"{them}/TK"] for us, them in ("ab", "ba"))
                and self.says("a", "health") == self.says("b", "health") == "ok"
            )
        )

    def tries_to_depart(self, us, them):
        self.accepts(us, "ZTS Line")
        if "OTS" in self.stations[them].ask("UTS Line"):
            self.accepts(us, "OTS Line")
        return self.accepts(us, "VC L1 Line")

    def outage(self, victim):
        if victim == "broker":
            self.broker.stop()
            for station in self.stations.values():
                self.until(lambda station=station: "does not answer" in station.ask("WHY Line.their_alive"))
                assert "is at Stop" in station.ask("WHY L1.permits")
            self.watcher.last.clear()
            self.broker.start()
            return
        self.stations[victim].kill()
        other = "ab".replace(victim, "")
        self.until(lambda: self.says(victim, "health") == "offline")
        self.until(lambda: self.says(other, "neighbour/Line") == "unknown")
        self.until(lambda: self.mast("a") == self.mast("b") == STOP)
        assert not self.accepts(other, "VC L1 Line")
        self.stations[victim].start()

    def release(self, name):
        """An outage under a train can leave its route locked, for the operator to release."""
        if self.stations[name].ask("NUZ AK").startswith("CONFIRM"):
            self.accepts(name, "ASDF")

    def run(self, victim):
        self.until(lambda: self.accepts("a", "ZTS Line"))
        self.until(lambda: self.accepts("b", "UTS Line"))
        self.outage(victim)
        self.train_in()
        self.until(lambda: self.tries_to_depart("a", "b"))
        self.until(lambda: self.mast("a") == "Výstraha; Lit; Unheld")

        self.train_in("a/AK")
        self.outage(victim)
        for sections in (["a/AK"], ["a/AK"], ["a/AK"], ["a/AK", "a/TK"], ["a/TK"], ["b/TK"]):
            self.train_in(*sections)
            assert not self.tries_to_depart("b", "a")
        assert set(self.watcher.said("track/signalmast/b")) == {STOP}

        self.train_in()
        self.release("a")
        self.until(lambda: self.tries_to_depart("b", "a"))
        self.until(lambda: self.mast("b") != STOP)
        assert not self.accepts("a", "VC L1 Line")
        self.stations["b"].kill()
        self.until(lambda: self.mast("b") == STOP)


@pytest.mark.long
@pytest.mark.parametrize("victim", ["broker", "a", "b"])
def test_an_outage_in_an_exchange_and_under_a_train_permits_nothing_and_work_resumes(
    tmp_path, broker, watcher, launch, victim
):
    for _ in range(10):
        club = Club(tmp_path, broker, watcher, launch)
        try:
            club.train_in()
            return club.run(victim)
        except Overrun:
            for station in club.stations.values():
                station.kill()
            watcher.heard.clear()
    pytest.fail("this machine is too busy for a station to run in real time")
