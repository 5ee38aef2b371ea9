"""Runs the parts of a proof, each in a process of its own where that saves time."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing.connection import wait
from typing import Protocol

from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.parts import Answer, Part
from stavedlo.station.plan.layout import Layout

PartProgress = Callable[[Topic, str, float], None]
_WORTH_A_PROCESS_BYTES = 110_000
"""A smaller image is proved in about the time that it takes to start the processes."""
_POLL_S = 0.2


class _Pipe(Protocol):
    def send(self, message: object, /) -> None: ...


class Workers:
    """Use it with `with`: leaving stops whatever still runs."""

    def __init__(self, topics: Sequence[Topic], layout: Layout, image: bytes, progress: PartProgress) -> None:
        self.answers: dict[Topic, Answer] = {}
        self._topics, self._layout, self._image, self._progress = topics, layout, image, progress
        self._is_parallel = (os.cpu_count() or 1) > 1 and len(image) >= _WORTH_A_PROCESS_BYTES
        self._is_parallel &= not multiprocessing.current_process().daemon
        context = multiprocessing.get_context("spawn")
        self._pipes = {topic: context.Pipe(duplex=False) for topic in topics if self._is_parallel}
        job = replace(layout, line_of=_no_line), image
        self._processes = [
            context.Process(target=_work, args=(topic, *job, theirs), daemon=True)
            for topic, (_, theirs) in self._pipes.items()
        ]

    def __enter__(self) -> "Workers":
        for process, (_, theirs) in zip(self._processes, self._pipes.values(), strict=True):
            process.start()
            theirs.close()
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            process.join()

    def listen(self, seconds: float = 0) -> None:
        """A worker that has died gives no answer, which is unknown."""
        for topic, (ours, _) in self._pipes.items():
            while topic not in self.answers:
                try:
                    if not ours.poll():  # On Windows, even this fails once the worker has died.
                        break
                    message = ours.recv()
                except (EOFError, OSError):
                    message = Answer(0)
                if isinstance(message, Answer):
                    self.answers[topic] = message
                else:
                    self._progress(topic, *message)
        if seconds and (
            open_pipes := [ours for topic, (ours, _) in self._pipes.items() if topic not in self.answers]
        ):
            wait(open_pipes, seconds)

    def finish(self, tick: Callable[[], None]) -> None:
        """Until all have answered, or one has found a claim broken. `tick` may end it by raising."""
        while len(self.answers) < len(self._topics) and not any(
            each.broken for each in self.answers.values()
        ):
            tick()
            if self._is_parallel:
                self.listen(_POLL_S)
            else:
                topic = self._topics[len(self.answers)]
                self.answers[topic] = _decide(topic, self._layout, self._image, self._progress)


def _no_line(path: object) -> int:
    return 0


@contextmanager
def _without_collection() -> Iterator[None]:
    """A proof makes many objects and drops few, so collections would only grow with the station."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _decide(topic: Topic, layout: Layout, image: bytes, progress: PartProgress) -> Answer:
    with _without_collection():
        return Part(topic, layout, image).decide(lambda stage, done: progress(topic, stage, done))


def _work(topic: Topic, layout: Layout, image: bytes, pipe: _Pipe) -> None:
    """Ctrl-C is the parent's to handle. If that has gone, the next message fails and ends this too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, last = 0, ("", 0.0)

    def tell(_: Topic, stage: str, done: float) -> None:
        nonlocal calls, last
        calls += 1
        if (stage, round(done, 2)) != last or calls % 1000 == 0:
            pipe.send(last := (stage, round(done, 2)))

    try:
        pipe.send(_decide(topic, layout, image, tell))
    except OSError:
        raise SystemExit(1) from None
