"""Runs the parts of a proof, each in a process of its own where that saves time."""

import gc
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.parts import Answer, Part
from stavedlo.station.plan.layout import Layout

PartProgress = Callable[[Topic, str, float], None]
_WORTH_A_PROCESS_BYTES = 110_000
"""A smaller image is proved in about the time that it takes to start the processes."""
_POLL_S = 0.05


class _Pipe(Protocol):
    def send(self, message: object, /) -> None: ...
    def recv(self) -> Any: ...
    def poll(self) -> bool: ...


class Workers:
    """Use it with `with`: leaving stops whatever still runs."""

    def __init__(self, topics: Sequence[Topic], layout: Layout, image: bytes, progress: PartProgress) -> None:
        self.answers: dict[Topic, Answer] = {}
        self._topics, self._layout, self._image, self._progress = topics, layout, image, progress
        is_worth_it = (os.cpu_count() or 1) > 1 and len(image) >= _WORTH_A_PROCESS_BYTES
        self._is_parallel = is_worth_it and not multiprocessing.current_process().daemon
        self._pipes: dict[Topic, _Pipe] = {}
        """To those that are at work. What a worker leaves undone by dying is done in this process."""
        self._processes: list[BaseProcess] = []

    def __enter__(self) -> "Workers":
        context = multiprocessing.get_context("spawn")
        for topic in self._topics if self._is_parallel else ():
            self._pipes[topic], theirs = context.Pipe()
            self._processes.append(context.Process(target=_work, args=(topic, theirs), daemon=True))
            self._processes[-1].start()
            theirs.close()
        for pipe in self._pipes.values():
            with suppress(OSError):
                pipe.send((replace(self._layout, line_of=_no_line), self._image))
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            process.join()

    def listen(self) -> None:
        for topic, pipe in list(self._pipes.items()):
            try:
                while topic not in self.answers and pipe.poll():
                    if isinstance(message := pipe.recv(), Answer):
                        self.answers[topic] = message
                        del self._pipes[topic]
                    else:
                        self._progress(topic, *message)
            except (EOFError, OSError):
                del self._pipes[topic]

    def finish(self, tick: Callable[[], None]) -> None:
        """Until all have answered, or one has found a claim broken. `tick` may end it by raising."""
        while not any(answer.broken for answer in self.answers.values()):
            if (topic := next((each for each in self._topics if each not in self.answers), None)) is None:
                return
            tick()
            if self._pipes:
                time.sleep(_POLL_S)
                self.listen()
            else:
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


def _work(topic: Topic, pipe: _Pipe) -> None:
    """Ctrl-C is the parent's to handle. If that has gone, the next message fails and ends this too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, last = 0, ("", 0.0)

    def tell(_: Topic, stage: str, done: float) -> None:
        nonlocal calls, last
        calls += 1
        if (stage, round(done, 2)) != last or calls % 1000 == 0:
            pipe.send(last := (stage, round(done, 2)))

    try:
        layout, image = pipe.recv()
        pipe.send(_decide(topic, layout, image, tell))
    except (EOFError, OSError):
        raise SystemExit(1) from None
