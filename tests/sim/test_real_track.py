"""Simulated trains on track that is not ideal."""

from stavedlo.sim.trains import Traffic


def running_train(board):
    train = Traffic(board).enter("West")
    board.command("VC L 1K")
    return train


def run_until(board, is_reached):
    while not is_reached() and board.seconds < 200:
        board.step()
    assert is_reached()


def test_a_train_stands_while_its_district_has_no_power(simulated_board):
    board = simulated_board("boosted")
    train = running_train(board)
    board.power(False, "B2")
    assert train.speed
    board.power(False, "B1")
    head = train.head
    board.wait(5)
    assert train.head == head
    board.power(True)
    board.wait(2)
    assert train.speed


def test_a_track_circuit_misses_unseen_wagons_and_an_axle_counter_does_not(simulated_board):
    for detection, colour in (("KO", "grey"), ("PCN", "red")):
        board = simulated_board("bilina", detection=detection)
        train = running_train(board)
        train.has_unseen_wagons = True
        run_until(board, lambda train=train: train.engine_sections == ["1K"])
        board.step(2)
        assert "V1" in train.sections and board.colour("V1") == colour


def test_a_reversed_train_has_its_engine_at_the_tail(simulated_board):
    board = simulated_board("bilina")
    train = running_train(board)
    run_until(board, lambda: train.engine_sections == ["1K"])
    train.change_ends()
    assert train.sections[-1] == "1K" and train.engine_sections == ["1K"]


def test_dirty_wheels_drop_out_for_less_than_the_usual_clear_delay(simulated_board):
    board = simulated_board("boosted")
    traffic, changes = Traffic(board), []
    traffic.enter("West").has_dirty_wheels = True
    traffic.on_detector.append(lambda section, is_occupied: changes.append(is_occupied))
    run_until(board, lambda: board.colour("W1") == "red")
    for _ in range(100):
        board.step()
        assert board.colour("W1") == "red"
    assert changes.count(False) >= 2
