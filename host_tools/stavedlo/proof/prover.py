"""The steps of a proof, in order."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from stavedlo.interlocking.build import Station
from stavedlo.proof import structure
from stavedlo.proof.aiger import aiger
from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.counterexample import Finding, counterexample
from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.model import Model
from stavedlo.proof.parts import Answer, Part, Progress
from stavedlo.proof.terms import ALWAYS, some
from stavedlo.proof.witnesses import trials
from stavedlo.proof.workers import Workers

TIME_LIMIT_S = 600
RULES: tuple[Topic, ...] = ("rules", "locks")
TRAINS: tuple[Topic, ...] = ("trains",)
_COUNTEREXAMPLE_S = 120


@dataclass(frozen=True)
class Verdict:
    """With neither a proof nor a finding, the answer is unknown."""

    is_proved: bool = False
    finding: Finding | None = None
    claims: int = 0
    routes: int = 0
    notes: list[str] = field(default_factory=list)
    is_out_of_time: bool = False


class _OutOfTime(Exception):
    pass


class _Clock:
    """Adds up the parts' progress, and ends the proof at its time limit."""

    def __init__(self, topics: Sequence[Topic], progress: Progress, seconds: float) -> None:
        self._progress, self._deadline = progress, time.monotonic() + seconds
        self._done = dict.fromkeys(topics, 0.0)

    def tick(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime

    def hear(self, topic: Topic, stage: str, done: float) -> None:
        self._done[topic] = done
        self._progress(stage, sum(self._done.values()) / len(self._done))
        self.tick()


def prove(
    station: Station,
    progress: Progress = lambda stage, done: None,
    time_limit_s: float = TIME_LIMIT_S,
    topics: Sequence[Topic] = RULES + TRAINS,
) -> Verdict:
    """Reads the station's layout and image. Its table serves only to simulate the track side."""
    if flaw := _structural_flaw(station):
        return Verdict(finding=Finding(flaw))
    clock, notes, unworkable = _Clock(topics, progress, time_limit_s), [], None
    observer = Observer(station.layout, Model(station.open_image()))
    with Workers(topics, station.layout, station.image, clock.hear) as workers:
        try:
            progress("Setting every route", 0)
            for finding, note in trials(station, observer):
                unworkable = unworkable or finding
                notes += [note] if note else []
                workers.listen()
                clock.tick()
            workers.finish(clock.tick)
        except _OutOfTime:
            if not (unworkable or any(answer.broken for answer in workers.answers.values())):
                return Verdict(is_out_of_time=True)
    answers = workers.answers
    if any(answer.broken for answer in answers.values()):
        progress("Finding a short counterexample", 0)
        return Verdict(finding=_explained(station, answers, topics))
    if unworkable or not all(answer.is_proved for answer in answers.values()):
        return Verdict(finding=unworkable)
    return Verdict(
        True, None, sum(answer.claims for answer in answers.values()), len(observer.choices), notes
    )


def _explained(station: Station, answers: dict[Topic, Answer], topics: Sequence[Topic]) -> Finding:
    """An accident says more than a broken rule, so one is looked for whichever part has failed."""
    if "trains" in topics and "trains" not in answers:
        answers["trains"] = Part("trains", station.layout, station.image).glance(lambda stage, done: None)
    topic = next(topic for topic in TRAINS + RULES if topic in answers and answers[topic].broken)
    part, deadline = Part(topic, station.layout, station.image), time.monotonic() + _COUNTEREXAMPLE_S
    broken = [part.claims[place] for place in answers[topic].broken]
    return counterexample(station, part.scene, broken, lambda: time.monotonic() < deadline)


def problem_as_aiger(station: Station) -> bytes:
    """Its one output is true when a claim is broken, and always if the image's structure is at fault."""
    if _structural_flaw(station):
        return aiger(ALWAYS)
    part = Part("trains", station.layout, station.image)
    return aiger(some(claim.broken for topic in RULES + TRAINS for claim in part.claims_of(topic)))


def _structural_flaw(station: Station) -> str | None:
    image = station.open_image()
    checks = (
        structure.flaws(image),
        structure.differences(image),
        structure.unsafe_outputs(image, station.layout),
    )
    return next((flaw for flaws in checks for flaw in flaws), None)
