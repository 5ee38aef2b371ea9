"""Follows a pupil through one lesson. It only looks: the board does not know that it is being taught on."""

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.sim.scenario import expectations
from stavedlo.sim.scenario.syntax import split
from stavedlo.sim.trains import Traffic
from stavedlo.workplace.panel.lessons.course import Step, lessons
from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.names import fold


class Tutor:
    def __init__(self, number: int) -> None:
        self.number, self.lesson = number, lessons()[number]
        self.position, self.is_done = 0, False
        self._answers: set[tuple[str, str]] = set()

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.position]

    @property
    def is_last(self) -> bool:
        return self.position == len(self.lesson.steps) - 1

    def hear(self, command: str, reply_word: str) -> None:
        self._answers.add((reply_word, fold(" ".join(command.split()))))

    def look(self, board: SimulatedBoard, traffic: Traffic) -> bool:
        """True just once for a step: when it is first found done."""
        if self.is_done:
            return False
        self.is_done = all(self._holds(split(line), board, traffic) for line in self.step.until)
        return self.is_done

    def advance(self) -> None:
        if self.is_done and not self.is_last:
            self.position, self.is_done = self.position + 1, False
            self._answers.clear()

    def _holds(self, words: list[str], board: SimulatedBoard, traffic: Traffic) -> bool:
        match words:
            case ["answer", word, *command]:
                return (word, fold(" ".join(command))) in self._answers
            case ["a", "train", "stands", "in", section]:
                return any(it.sections == [section] and not it.speed for it in traffic.trains.values())
            case ["no", "train"]:
                return not traffic.trains
            case ["fact", element, fact, value]:
                return board.indications.holds(element, fact) == (value == "on")
            case ["fault", value]:
                assert isinstance(board.processor, LocalProcessor)
                return bool(board.processor.controller.fault) == (value == "on")
        expected, actual = expectations.check(board, None, words)
        return expected == actual

    def shown(self) -> dict[str, object]:
        step = self.step
        texts = {"title": self.lesson.title, "text": step.outcome if self.is_done else step.task}
        return {key: dict(zip(LANGUAGES, pair, strict=True)) for key, pair in texts.items()} | {
            "number": self.number,
            "step": self.position + 1,
            "steps": len(self.lesson.steps),
            "is_done": self.is_done,
            "has_solution": bool(step.solution),
            "marks": step.marks,
        }
