"""The steps of a proof, in order."""

import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from stavedlo.interlocking.build import Station
from stavedlo.proof import structure
from stavedlo.proof.aiger import aiger
from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.counterexample import Finding, counterexample
from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.memory import Memory
from stavedlo.proof.model import Model
from stavedlo.proof.parts import Answer, Part
from stavedlo.proof.terms import ALWAYS, some
from stavedlo.proof.witnesses import trials
from stavedlo.proof.workers import Progress, Workers
from stavedlo.station.plan.layout import Layout

TIME_LIMIT_S = 600
RULES: tuple[Topic, ...] = ("rules", "locks")
TRAINS: tuple[Topic, ...] = ("trains",)
_COUNTEREXAMPLE_S = 120
_WORTH_A_PROCESS_BYTES = 110_000
"""A smaller image is proved in about the time that it takes to start the processes."""


@dataclass(frozen=True)
class Verdict:
    """With neither a proof nor a finding, the answer is unknown."""

    is_proved: bool = False
    finding: Finding | None = None
    claims: int = 0
    routes: int = 0
    notes: list[str] = field(default_factory=list)
    is_out_of_time: bool = False
    memories: dict[Topic, Memory] = field(default_factory=dict)
    steps_reused: int = 0


class _OutOfTime(Exception):
    pass


class _Parts:
    """Has each part decided, adds up their progress, and keeps the time limit."""

    def __init__(self, workers: Workers, progress: Progress, seconds: float) -> None:
        self._workers, self._progress, self._deadline = workers, progress, time.monotonic() + seconds
        self._done: dict[Topic, float] = {}
        self.answers: dict[Topic, Answer] = {}

    def begin(self, topic: Topic, station: Station, earlier: Memory | None) -> None:
        self._done[topic] = 0
        work = partial(_decide, topic, replace(station.layout, line_of=_no_line), station.image, earlier)
        self._workers.add(work, partial(self._hear, topic), partial(self._answered, topic))

    @property
    def has_failed(self) -> bool:
        return any(answer.broken for answer in self.answers.values())

    def goes_on(self) -> bool:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime
        return not self.has_failed

    def _hear(self, topic: Topic, stage: str, done: float) -> None:
        self._done[topic] = done
        self._progress(stage, sum(self._done.values()) / len(self._done))
        self.goes_on()

    def _answered(self, topic: Topic, answer: Answer) -> None:
        self.answers[topic] = answer


def _no_line(path: object) -> int:
    return 0


def _decide(topic: Topic, layout: Layout, image: bytes, earlier: Memory | None, progress: Progress) -> Answer:
    return Part(topic, layout, image).decide(progress, earlier)


def prove(
    station: Station,
    progress: Progress = lambda stage, done: None,
    time_limit_s: float = TIME_LIMIT_S,
    topics: Sequence[Topic] = RULES + TRAINS,
    earlier: Mapping[Topic, Memory] | None = None,
) -> Verdict:
    """Reads the station's layout and image. Its table serves only to simulate the track side."""
    if flaw := _structural_flaw(station):
        return Verdict(finding=Finding(flaw))
    notes, unworkable = [], None
    is_shared = (os.cpu_count() or 1) > 1 and len(station.image) >= _WORTH_A_PROCESS_BYTES
    with Workers(len(topics) if is_shared else 1) as workers:
        parts = _Parts(workers, progress, time_limit_s)
        for topic in topics:
            parts.begin(topic, station, (earlier or {}).get(topic))
        workers.attend()
        observer = Observer(station.layout, Model(station.open_image()))
        try:
            progress("Setting every route", 0)
            for finding, note in trials(station, observer):
                unworkable = unworkable or finding
                notes += [note] if note else []
                workers.attend()
                parts.goes_on()
            workers.finish(parts.goes_on)
        except _OutOfTime:
            if not (unworkable or parts.has_failed):
                return Verdict(is_out_of_time=True)
    if parts.has_failed:
        progress("Finding a short counterexample", 0)
        return Verdict(finding=_explained(station, parts.answers, topics))
    memories = {topic: answer.memory for topic, answer in parts.answers.items() if answer.memory}
    if unworkable or len(memories) < len(topics):
        return Verdict(finding=unworkable)
    claims = sum(answer.claims for answer in parts.answers.values())
    reused = sum(answer.steps_reused for answer in parts.answers.values())
    return Verdict(True, None, claims, len(observer.choices), notes, memories=memories, steps_reused=reused)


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
