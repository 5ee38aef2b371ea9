import pytest

from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.running import published
from stavedlo.trackside.mqtt.topics import topic
from support.command_line import stavedlo
from support.mqtt import Watcher, until

BILINA = "stavedlo/bilina/"


@pytest.fixture
def bridged(broker, simulated_board):
    def start(station="bilina", notes=None, **options):
        board = simulated_board(station)
        bridge = Bridge(board.station.table, Broker.parse(broker.address), **options)
        return board, published(board, bridge, print if notes is None else notes.append)

    return start


def test_run_publishes_top_bar_lines_as_plain_text_and_ends_with_its_input(broker, watcher):
    done = stavedlo("run", "bilina", "--mqtt", broker.address, typed="VC L 1K\noccupy W1\nRC L\nwait 2\n")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Bílina L RC 3:22" in done.stdout and "WATCH" not in done.stdout and "CELLS" not in done.stdout
    watcher.awaits(BILINA + "health", "offline")
    assert watcher.said(BILINA + "health")[-2:] == ["ok", "offline"]
    assert {"Bílina L", "Bílina L RC 3:22", "Bílina L RC 3:20"} <= set(watcher.said(BILINA + "bar/L"))
    assert watcher.said(BILINA + "signal/L") == ["Stůj", "Výstraha", "Stůj"]
    assert watcher.said(BILINA + "section/W1")[-2:] == ["clear", "occupied"]
    assert watcher.said(BILINA + "section/4K") == ["unknown"]


def test_a_killed_station_leaves_its_last_will_for_those_who_come_later(broker, watcher, launch):
    station = launch("run", "bilina", "--mqtt", broker.address)
    watcher.awaits(BILINA + "health", "ok")
    station.kill()
    watcher.awaits(BILINA + "health", "offline")
    late = Watcher(broker)
    late.awaits(BILINA + "health", "offline")
    late.close()


def test_a_broker_that_comes_late_or_again_is_told_everything(broker, watcher, bridged):
    notes = []
    board, publishing = bridged(notes=notes)
    broker.stop()
    with publishing:
        assert "cannot be reached" in notes[0]
        board.occupy("W1")
        for _ in range(2):
            broker.start()
            until(lambda: watcher.last.get(BILINA + "health") == "ok", board.step)
            assert watcher.last[BILINA + "section/W1"] == "occupied"
            broker.stop()
            until(lambda: "is lost" in notes[-1])
            watcher.last.clear()
            assert board.command("STATUS").word == "OK"


def test_the_safe_state_is_published_as_stop_and_unknown(watcher, bridged):
    board, publishing = bridged()
    with publishing:
        board.command("VC L 1K")
        board.processor.controller.fail(ValueError("worn out"))
        until(lambda: "worn out" in watcher.last.get(BILINA + "health", ""), board.step)
    assert watcher.said(BILINA + "signal/L") == ["Stůj", "Výstraha", "Stůj"]
    assert watcher.last[BILINA + "section/1K"] == "unknown"


def test_commands_are_off_unless_enabled(watcher, bridged):
    board, publishing = bridged()
    with publishing:
        watcher.awaits(BILINA + "health", "ok")
        watcher.publish(BILINA + "command", "VC L 1K")
        watcher.awaits(BILINA + "command", "VC L 1K")
        board.occupy("E2")
        watcher.awaits(BILINA + "section/E2", "occupied")
        board.wait(2)
    assert not board.locked("1K") and not watcher.said(BILINA + "reply")


def test_a_retained_command_is_never_run_whether_it_was_stored_or_comes_live(watcher, bridged):
    board, publishing = bridged(takes_commands=True)
    watcher.publish(BILINA + "command", "VC L 1K", retain=True)
    watcher.awaits(BILINA + "command", "VC L 1K")
    with publishing:
        until(lambda: watcher.said(BILINA + "reply"), board.step)
        watcher.publish(BILINA + "command", "VC L 1K", retain=True)
        watcher.publish(BILINA + "command", b"\xff\x03\nVC L 1K")
        watcher.publish(BILINA + "command", "vc s 2k")
        until(lambda: len(watcher.said(BILINA + "reply")) == 4, board.step)
    words = [reply.split()[0] for reply in watcher.said(BILINA + "reply")]
    assert words == ["REFUSED", "REFUSED", "ERROR", "OK"]
    assert board.locked("2K") and not board.locked("1K")


def test_aspects_have_the_names_that_jmri_gives_them(watcher, bridged):
    board, publishing = bridged("lhota")
    with publishing:
        for command in ("VC L 2K", "PC Se2 1K"):
            board.command(command)
        board.wait(15)
        board.command("STUJ L")
    watcher.awaits("stavedlo/dolni-lhota/health", "offline")
    shown = {
        name: watcher.said(f"stavedlo/dolni-lhota/signal/{name}") for name in ("L", "PrL", "OPrL1", "Se2")
    }
    assert shown == {
        "L": ["Stůj", "Rychlost 80 a výstraha", "Stůj"],
        "PrL": ["Výstraha", "Očekávej 80", "Výstraha"],
        "OPrL1": ["Opakovaná výstraha"],
        "Se2": ["Posun zakázán", "Posun dovolen"],
    }


def test_no_name_becomes_a_wildcard_or_another_level():
    assert topic("Ústí n/L. + #2", "section", "1/2+a%") == "stavedlo/usti-n-l-2/section/1%2F2%2Ba%25"
    assert topic("+++", "health") == "stavedlo/2b2b2b/health"


def test_numbers_labels_and_the_stack_are_published_as_text(watcher, bridged):
    board, running = bridged()
    with running:
        board.occupy("1K")
        for text in ("VLAK 1K 4711", 'VYL 2K "<i>{x}</i> + ž"', "VZ", "VC L 1K"):
            board.command(text)
        until(lambda: "VZ\nVC L 1K" in watcher.said(BILINA + "stack"), board.step)
        assert watcher.said(BILINA + "number/1K")[-1] == "4711"
        assert watcher.said(BILINA + "exclusion/2K")[-1] == "<i>{x}</i> + ž"
        board.command("VLAK 1K -")
        until(lambda: watcher.said(BILINA + "number/1K")[-1] == "", board.step)
