"""Runs jobs side by side, in processes of their own."""

import multiprocessing
import signal
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple, Protocol, TypeVar

from stavedlo.interlocking.build import without_collection

Progress = Callable[[str, float], None]
"""Hears what is being done, and how much of the whole has been."""
_Result = TypeVar("_Result")
_POLL_S = 0.02


class _Pipe(Protocol):
    def send(self, message: object, /) -> None: ...
    def recv(self) -> Any: ...
    def poll(self) -> bool: ...


class _Job(NamedTuple):
    work: Callable[[Progress], Any]
    progress: Progress
    done: Callable[[Any], None]


class _Done(NamedTuple):
    result: object


class Workers:
    """Use it with `with`: leaving stops whatever still runs."""

    def __init__(self, count: int) -> None:
        """With fewer than two, all is done in this process. So is what a worker leaves undone by dying."""
        self.count = 0 if count < 2 or multiprocessing.current_process().daemon else count
        self._waiting: deque[_Job] = deque()
        self._idle: list[_Pipe] = []
        self._busy: dict[_Pipe, _Job] = {}
        self._processes: list[BaseProcess] = []

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            process.join()

    def add(
        self, work: Callable[[Progress], _Result], progress: Progress, done: Callable[[_Result], None]
    ) -> None:
        """`work` and its result are pickled. The other two are called in this process, and may add jobs."""
        self._waiting.append(_Job(work, progress, done))

    def attend(self) -> None:
        """Hears the workers, and gives them what is waiting."""
        for pipe, job in list(self._busy.items()):
            try:
                while pipe in self._busy and pipe.poll():
                    self._hear(pipe, pipe.recv())
            except (EOFError, OSError):
                del self._busy[pipe]
                self._waiting.append(job)
        while len(self._idle) < len(self._waiting) and len(self._processes) < self.count:
            self._start_one()
        while self._idle and self._waiting:
            self._busy[pipe := self._idle.pop(0)] = self._waiting.popleft()
            with suppress(OSError):
                pipe.send(self._busy[pipe].work)

    def _hear(self, pipe: _Pipe, message: Any) -> None:
        if isinstance(message, _Done):
            self._idle.append(pipe)
            self._busy.pop(pipe).done(message.result)
        else:
            self._busy[pipe].progress(*message)

    def _start_one(self) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        self._processes.append(context.Process(target=_serve, args=(theirs,), daemon=True))
        self._processes[-1].start()
        theirs.close()
        self._idle.append(ours)

    def finish(self, goes_on: Callable[[], bool]) -> None:
        """Until all is done, or `goes_on` says no."""
        while (self._busy or self._waiting) and goes_on():
            self.attend()
            if self._busy:
                time.sleep(_POLL_S)
            elif self._waiting:
                job = self._waiting.popleft()
                with without_collection():
                    result = job.work(job.progress)
                job.done(result)


def _serve(pipe: _Pipe) -> None:
    """Ctrl-C is the parent's to handle. If that has gone, the next message fails and ends this too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, last = 0, ("", 0.0)

    def tell(stage: str, done: float) -> None:
        nonlocal calls, last
        calls += 1
        if (stage, round(done, 2)) != last or calls % 1000 == 0:
            pipe.send(last := (stage, round(done, 2)))

    try:
        while True:
            work = pipe.recv()
            with without_collection():
                pipe.send(_Done(work(tell)))
    except (EOFError, OSError):
        raise SystemExit(1) from None
