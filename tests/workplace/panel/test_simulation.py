import asyncio
import codecs

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.problems import BadInput
from stavedlo.workplace.panel import trackside_menu
from stavedlo.workplace.panel.simulation import Simulation
from support.stations import shipped_text


@pytest.fixture
def simulation(simulated_board):
    return Simulation(simulated_board("bilina").station)


def do(simulation, *lines, operator="1"):
    return [asyncio.run(simulation.perform(line, operator, "EN")) for line in lines][-1]


def replayed(simulation, folder):
    """Runs the saved scenario, and returns its text."""
    file = folder / "saved.scenario"
    file.write_text(simulation.recording.text(), encoding="utf-8")
    result = Runner().run(file)
    assert result.passed and result.failures == [], file.read_text("utf-8")
    return file.read_text("utf-8")


def finish(simulation):
    while simulation.stepping.upcoming:
        asyncio.run(simulation.step_scenario())
    return [outcome for outcome in simulation.stepping.outcomes.values() if outcome]


def test_what_was_done_is_saved_as_a_scenario_that_passes(simulation, tmp_path):
    do(simulation, "VC L 2K", "wait 4", "occupy W1", "VC S 2K", "station oops", "RC L", "wait 30")
    lines = replayed(simulation, tmp_path).splitlines()
    assert lines[:4] == ["station bilina", "wait 0.3", "VC L 2K", "expect reply OK"]
    assert {"expect reply REFUSED", 'expect bar L "Bílina L RC 2:53" white'} <= set(lines)


def test_a_train_runs_through_and_is_saved_as_its_detectors(simulation, tmp_path):
    do(simulation, "VC L 1K 1aK East")
    simulation.order_train("enter", "West")
    do(simulation, "wait 20")
    (train,) = simulation.state()["trains"]
    assert train["kmh"] > 0 and train["body"][0] < train["body"][-1]
    do(simulation, "wait 120")
    assert simulation.state()["trains"] == []
    assert {"occupy 1K", "vacate E2"} <= set(replayed(simulation, tmp_path).splitlines())


def test_a_train_shunts_and_reverses(simulation):
    simulation.order_train("place_right", "4K")
    do(simulation, "PC Se3 1aK", "wait 120")
    assert simulation.state()["trains"][0]["sections"] == ["1aK"]
    simulation.order_train("reverse", "1")
    do(simulation, "PC Sc1a 1K", "wait 120")
    assert simulation.state()["trains"][0]["sections"] == ["1K"]
    simulation.order_train("remove", "1")
    assert simulation.state()["trains"] == []


def test_two_operators_are_saved_as_one(simulation, tmp_path):
    do(simulation, "PN L 1K", operator="a")
    do(simulation, "ASDF", "S- 3", operator="b")
    assert do(simulation, "wait 5", "ASDF", operator="a") == "OK"
    do(simulation, "wait 1")
    assert "expect signal L call-on" in replayed(simulation, tmp_path)


def test_a_users_station_is_saved_by_its_file_name(tmp_path):
    (tmp_path / "moje nádraží.toml").write_text(shipped_text("bilina"), encoding="utf-8")
    (tmp_path / "own.scenario").write_text('# Mine.\nstation "moje nádraží.toml"\n', encoding="utf-8")
    simulation = Simulation(build(tmp_path / "moje nádraží.toml"))
    assert [entry.titles[0] for entry in simulation.shelf if not entry.is_figure] == ["Mine."]
    assert 'station "moje nádraží.toml"' in replayed(simulation, tmp_path)


def test_the_firmware_finds_a_corrupted_channel_and_a_restart_mends_it(simulation, tmp_path):
    do(simulation, "VC L 1K")
    simulation.corrupt()
    simulation.corrupt()
    do(simulation, "wait 10")
    cause = simulation.picture.state()["cause"]
    assert "channel B" in cause["EN"] and "kanál" in cause["CS"] and simulation.board.signal("L") == "stop"
    assert "corrupted" in replayed(simulation, tmp_path)
    simulation.restart()
    assert do(simulation, "VC L 1K") == "OK"


def test_a_risky_command_slows_time_down_for_its_asdf(simulation):
    simulation.pace.speed = 20
    do(simulation, "PN L 1K")
    assert simulation.pace.speed == 1


def test_time_passes_by_itself_until_it_is_paused(simulation):
    async def run():
        task = asyncio.create_task(simulation.run())
        simulation.pace.speed = 20
        while simulation.board.cycles < 30:
            await asyncio.sleep(0.01)
        simulation.pace.speed, paused_at = 0, simulation.board.cycles
        await asyncio.sleep(0.3)
        assert simulation.board.cycles == paused_at and not task.done()

    asyncio.run(run())
    assert simulation.picture.state()["status"] == "live"


def test_a_typed_restart_leaves_no_old_aspect_and_is_recorded(simulation, tmp_path):
    do(simulation, "VC L 1K", "restart")
    assert simulation.picture.state()["status"] == "silent"
    do(simulation, "wait 2", "START", "ASDF", "VC L 1K", "RC L", "wait 1.3")
    assert simulation.picture.state()["bars"]["L"]["text"] == "Bílina L RC 0:21"
    (tmp_path / "a.scenario").write_text(simulation.recording.text(), encoding="utf-8")
    assert "restart\nwait 2\n" in simulation.recording.text()
    assert Runner().run(tmp_path / "a.scenario").failures == []


def test_every_item_of_the_track_side_can_be_done_and_undone(simulated_board):
    simulation, done = Simulation(simulated_board("lhota").station), set()
    for element, kind in simulation.picture.kinds.items():
        for _ in range(2):
            for item in trackside_menu.menu(simulation.board, element, kind):
                if item["send"]["type"] == "action":
                    assert asyncio.run(simulation.act(list(item["send"]["words"]), "1")) == "OK"
                    done.add(item["key"])
    assert {"occupy", "vacate", "mend_point", "mend_lamp", "mend_barriers", "key_in_on"} <= done


def test_the_letters_figures_pass_step_by_step_on_a_paused_board(simulation):
    (entry,) = [at for at, entry in enumerate(simulation.shelf) if entry.titles[0].startswith("Figure 14")]
    asyncio.run(simulation.open_scenario(entry))
    for _ in range(3):
        asyncio.run(simulation.step_scenario())
    assert simulation.picture.state()["bars"]["L"] == {"text": "Bílina L RC 0:22", "colour": "white"}
    assert simulation.pace.speed == 0
    assert finish(simulation) == [] and simulation.stepping.playback.result.passed > 10


def test_a_scenario_brings_its_own_station_and_shows_what_fails(simulation):
    text = "station ..\\stations\\Lhota.toml\r\nVC L 1K\r\nexpect signal L shunt\r\noccupy X9\r\nwait 1"
    asyncio.run(simulation.upload_scenario("můj.scenario", codecs.BOM_UTF16_LE + text.encode("utf-16-le")))
    assert simulation.picture.plan()["name"] == "Dolní Lhota"
    failed, not_understood = finish(simulation)
    assert "expected shunt, actual stop" in failed and "no section 'X9'" in not_understood
    simulation.restart()
    assert (simulation.picture.plan()["name"], simulation.stepping) == ("Bílina", None)


def test_a_scenario_from_a_browser_cannot_name_a_file_of_the_server(simulation, tmp_path):
    (tmp_path / "private.toml").write_text("secret = 1", encoding="utf-8")
    asyncio.run(simulation.upload_scenario("x", f"station {tmp_path}/private.toml".encode()))
    (outcome,) = finish(simulation)
    assert "knows only the stations" in outcome and "secret" not in outcome


@pytest.mark.parametrize(("data", "cause"), [(b"station bilina\x01", "control character"), (b"", "empty")])
def test_a_file_that_is_no_scenario_is_refused_with_its_cause(simulation, data, cause):
    with pytest.raises(BadInput, match=cause):
        asyncio.run(simulation.upload_scenario("x", data))
    assert simulation.stepping is None


def test_a_counterexample_plays_with_its_trains(simulation, tmp_path):
    lines = ["station bilina", "restart", "wait 0.1", "scan START", "scan VC L 1K", "scan W1.clear=off"]
    lines += ["show train A W1 >", "scan LK.clear=off", "show train A W1 LK", 'show accident "A is lost"']
    (tmp_path / "found.scenario").write_text("\n".join(lines), encoding="utf-8")
    asyncio.run(simulation.play(tmp_path / "found.scenario"))
    for _ in range(5):
        asyncio.run(simulation.step_scenario())
    (short,) = simulation.state()["sketched"]
    assert simulation.picture.state()["elements"]["W1"]["colour"] == "red"
    assert finish(simulation) == []
    (long,) = simulation.state()["sketched"]
    assert long["body"][0] < short["body"][-1] < long["body"][-1]
    assert (long["mode"], simulation.state()["stepping"]["accident"]) == ("wrecked", "A is lost")


def test_a_train_that_is_run_into_from_behind_stays_in_view(simulation, tmp_path):
    lines = ["station bilina", "show train A W1 >", "show train B W2 W1 >"]
    (tmp_path / "found.scenario").write_text("\n".join(lines), encoding="utf-8")
    asyncio.run(simulation.play(tmp_path / "found.scenario"))
    assert finish(simulation) == []
    ahead, behind = simulation.state()["sketched"]
    assert behind["body"][-1] < ahead["body"][0] < ahead["body"][-1]
