import pytest

from stavedlo.sim.trains import Accident, NotPossible, Traffic


@pytest.fixture
def start(simulated_board):
    def start(station="bilina", **overrides):
        board = simulated_board(station, **overrides)
        return board, Traffic(board)

    return start


def order(board, *commands):
    for command in commands:
        reply = board.command(command)
        if reply.word == "CONFIRM":
            reply = board.command("ASDF")
        assert reply.word == "OK", reply.text


def run_until(board, condition, seconds=400):
    for _ in range(seconds * 10):
        board.step()
        if condition():
            return
    pytest.fail("it never happened")


def come_to_rest(board, *trains):
    board.wait(3)
    run_until(board, lambda: not any(train.speed for train in trains))
    board.wait(2)


def test_a_train_waits_at_the_entry_signal_and_runs_in_when_it_clears(start):
    board, traffic = start()
    train = traffic.enter("West")
    come_to_rest(board, train)
    assert train.sections == ["W1"]
    assert [board.colour(name) for name in ("W2", "W1", "LK")] == ["grey", "red", "grey"]
    order(board, "VC L 2K")
    come_to_rest(board, train)
    assert train.sections == ["2K"]
    assert not any(map(board.locked, ["LK", "V1", "2K"]))
    assert traffic.accidents == []


def test_a_train_runs_through_and_is_handed_over_before_the_line_clears(start):
    board, traffic = start()
    changes, left = [], []
    traffic.on_detector.append(lambda *change: changes.append(change))
    traffic.on_leave.append(lambda line, train: left.append((line, train.name, train.sections)))
    order(board, "VC L 1K", "VC Lc1 1aK", "VC L1a East")
    traffic.enter("west", name="Os 1")
    run_until(board, lambda: not traffic.trains)
    way = ["W2", "W1", "LK", "V1", "1K", "V2", "1aK", "V3", "SK", "E1", "E2"]
    assert [section for section, occupied in changes if occupied] == way
    assert [section for section, occupied in changes if not occupied] == way
    assert left == [("East", "Os 1", ["E2"])]


def test_a_train_slows_to_the_speed_that_the_lamps_show(start):
    board, traffic = start("lhota")
    order(board, "VC L 4K")
    board.wait(10)
    train = traffic.enter("Sever")
    assert train.speed_kmh > 80
    run_until(board, lambda: "V1" in train.sections)
    assert train.speed_kmh == pytest.approx(60)


def test_a_signal_dropped_within_braking_distance_is_overrun_into_a_route_that_stays_locked(start):
    board, traffic = start()
    order(board, "VC L 1K")
    train = traffic.enter("West")
    run_until(board, lambda: train.sections == ["W1"])
    order(board, "RC L")
    run_until(board, lambda: "LK" in train.sections)
    assert train.speed_kmh > 40 and board.locked("V1")
    come_to_rest(board, train)
    assert train.sections == ["1K"] and train.is_held


def test_a_signal_dropped_in_good_time_is_obeyed(start):
    board, traffic = start()
    train = traffic.place("W2")
    order(board, "VC L 1K")
    run_until(board, lambda: train.speed_kmh > 30)
    order(board, "STUJ L")
    come_to_rest(board, train)
    assert train.sections == ["W1"] and not train.is_held


def test_a_movement_shunts_to_the_limit_reverses_and_comes_back_on_another_track(start):
    board, traffic = start()
    train = traffic.place("1K", "left")
    order(board, "PC S1 LK")
    come_to_rest(board, train)
    assert (train.sections, train.mode) == (["LK"], "shunt")
    train.reverse()
    come_to_rest(board, train)
    assert (train.sections, train.mode) == (["LK"], "waiting")
    order(board, "PC Se1 2K")
    come_to_rest(board, train)
    assert train.sections == ["2K"]


def test_a_shunting_movement_stops_short_of_wagons(start):
    board, traffic = start()
    wagons, engine = traffic.place("2K"), traffic.place("LK", length=20)
    order(board, "PC Se1 2K")
    come_to_rest(board, engine)
    assert engine.sections == wagons.sections == ["2K"]
    assert traffic.accidents == []


def test_a_call_on_is_passed_on_sight(start):
    board, traffic = start()
    traffic.place("1K")
    train = traffic.enter("West")
    order(board, "PN L 1K")
    run_until(board, lambda: "1K" in train.sections)
    assert train.mode == "on_sight" and train.speed_kmh <= 30.1
    come_to_rest(board, train)
    assert traffic.accidents == []


def test_a_train_that_is_stopped_stays_until_it_is_let_go(start):
    board, traffic = start()
    train = traffic.place("2K")
    train.stop()
    order(board, "VC L2 East")
    board.wait(20)
    assert train.sections == ["2K"]
    train.go()
    run_until(board, lambda: not traffic.trains)


def test_a_detector_occupied_by_hand_is_left_alone(start):
    board, traffic = start()
    board.occupy("W2")
    come_to_rest(board, train := traffic.enter("West"))
    traffic.remove(train)
    board.wait(1)
    assert (board.colour("W2"), board.colour("W1")) == ("red", "grey")


def test_a_line_with_consent_is_entered_only_once_it_is_granted(start):
    board, traffic = start("lhota")
    with pytest.raises(NotPossible, match="consent"):
        traffic.enter("Jih")
    board.trackside.neighbours["Jih"].wants = True
    board.wait(1)
    order(board, "UTS Jih")
    come_to_rest(board, train := traffic.enter("Jih"))
    assert train.sections == ["J1"]


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda traffic: traffic.enter("East"), "line_in_use"),
        (lambda traffic: [traffic.enter("West"), traffic.enter("West")], "line_in_use"),
        (lambda traffic: traffic.enter("West", length=float("nan")), "bad_length"),
        (lambda traffic: traffic.enter("West", name="1"), "name_in_use"),
        (lambda traffic: traffic.place("V1"), "no_plain_track"),
        (lambda traffic: traffic.place("2K"), "section_in_use"),
        (lambda traffic: traffic.place("1K", length=300), "bad_length"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_reason(start, attempt, reason):
    board, traffic = start()
    traffic.place("2K")
    order(board, "VC L2 East")
    with pytest.raises(NotPossible) as refusal:
        attempt(traffic)
    assert refusal.value.reason == reason


def accident(board, traffic):
    told = []
    traffic.on_accident.append(told.append)
    run_until(board, lambda: told)
    board.wait(5)
    assert traffic.accidents == told
    assert all(traffic.trains[name].is_wrecked for name in told[0].trains)
    (only,) = told
    return only


def test_a_point_forced_under_a_train_derails_it(start):
    board, traffic = start()
    train = traffic.place("LK")
    train.order_on()
    run_until(board, lambda: "V1" in train.sections)
    board.type(b"NS- 1\nASDF\n")
    assert accident(board, traffic) == Accident("moved_under", "1", ("1",))


def test_a_point_that_lies_against_a_train_is_trailed(start):
    board, traffic = start()
    traffic.place("2K").order_on()
    assert str(accident(board, traffic)) == "train 1 ran into point 3, which lay against it"


def test_a_derailer_stops_a_runaway(start):
    board, traffic = start("lhota")
    traffic.place("8K", "left").order_on()
    assert accident(board, traffic) == Accident("derailer", "Vk1", ("1",))


def test_a_train_runs_into_wagons_that_the_detector_has_lost(start):
    board, traffic = start()
    traffic.place("1K", "left")
    board.set_input("1K.clear", True)
    order(board, "VC L 1K")
    traffic.enter("West")
    assert accident(board, traffic) == Accident("collision", "1K", ("1", "2"))


def test_a_vehicle_on_a_fouling_leg_is_hit(start):
    board, traffic = start("fouling")
    wagons = traffic.place("4K", "left", length=20)
    wagons.order_on()
    run_until(board, lambda: "V4" in wagons.sections)
    wagons.stop()
    traffic.place("AK").order_on()
    assert accident(board, traffic).kind == "fouling"


def test_a_curve_that_opens_in_front_of_a_fast_train_derails_it(start):
    board, traffic = start()
    order(board, "VC L 1K")
    train = traffic.enter("West")
    run_until(board, lambda: "LK" in train.sections)
    board.trackside.points["1"].position = "-"
    assert accident(board, traffic) == Accident("too_fast", "1", ("1",))


def test_a_train_that_cannot_stop_hits_the_buffer_stop(start):
    board, traffic = start()
    traffic.place("4K", "left").speed = 10
    assert accident(board, traffic) == Accident("buffer_stop", "4K", ("1",))


def test_a_single_slip_has_no_rail_for_its_other_curve(start, tmp_path):
    file = tmp_path / "slip.toml"
    file.write_text(
        'name = "Slip"\ntracks = ["| 1K Se1> C 3K |", "| 2K Se2> C 4K |"]\n'
        'slips = { C = { section = "V1", kind = "single" } }'
    )
    board, traffic = start(file)
    order(board, "S- Ca")
    board.wait(3)
    traffic.place("2K").order_on()
    assert accident(board, traffic) == Accident("trailed", "Cb", ("1",))
