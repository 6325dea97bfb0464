"""Runs kernel loops on threads, reports their progress and stops them on Ctrl-C."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from queue import Empty, SimpleQueue
from typing import Self, TypeVar

from ..kernel.progress import StepCounter

Task = Callable[[int, int, StepCounter], None]
ProgressListener = Callable[[float], None]

CHUNKS_PER_THREAD = 16
SECONDS_BETWEEN_REPORTS = 0.1
SECONDS_TO_STOP = 0.2

_ends_process = ContextVar("ends_process", default=False)


@contextmanager
def interrupt_ends_process() -> Iterator[None]:
    """Promise that the process ends after Ctrl-C in this block, so that no thread need be waited for.

    A notebook lives on, and there a thread that we left behind would go on computing.
    """
    token = _ends_process.set(True)
    try:
        yield
    finally:
        _ends_process.reset(token)


def available_cores() -> int:
    """The cores that this process may run on, which a cluster's scheduler may have narrowed."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _AbandonedError(Exception):
    """Ends a helper thread's loop once the calling thread has left."""


class Workers:
    """The calling thread and its helpers, for one run. Helpers start only when there is work to share.

    Use it in a `with` block. Loops on the calling thread take `counter`. `share` runs one on all threads.
    """

    def __init__(self, threads: int | None = None, on_progress: ProgressListener | None = None) -> None:
        self.counter = StepCounter(self._report)
        self._threads = threads
        self._on_progress = on_progress
        self._helpers: list[tuple[threading.Thread, StepCounter]] = []
        self._requests: SimpleQueue[tuple[Task, Iterator[tuple[int, int]]] | None] = SimpleQueue()
        self._outcomes: SimpleQueue[Exception | None] = SimpleQueue()
        self._abandoned = False
        self._stage = (0.0, 1.0)
        self._first_step = self._expected_steps = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._helpers:
            return
        self._abandoned = True
        for _helper in self._helpers:
            self._requests.put(None)
        # After Ctrl-C a helper may be deep in NumPy. It owns what it works on, and can end with the process.
        deadline = time.monotonic() + SECONDS_TO_STOP
        for thread, _counter in self._helpers:
            thread.join(deadline - time.monotonic() if _ends_process.get() else None)

    def begin_stage(self, start: float, end: float) -> None:
        """Let the coming work fill this part of the progress bar."""
        self._stage = (start, end)
        self.expect(0)

    def part(self, start: float, end: float) -> "Workers":
        """Workers of their own, for a `with` block, whose whole progress bar is this part of ours."""
        listener = self._on_progress
        return Workers(self._threads, listener and (lambda done: listener(start + (end - start) * done)))

    def expect(self, steps: int) -> None:
        """Say about how many more steps, on all threads together, the stage will take."""
        self._first_step, self._expected_steps = self._steps(), steps

    def share(self, task: Task, size: int, grain: int) -> None:
        """Call `task(start, stop, counter)` on chunks that cover `range(size)`, of at least `grain` each."""
        threads = min(self._threads or available_cores(), size // grain) if size >= 2 * grain else 1
        if threads == 1:
            task(0, size, self.counter)
            return
        count = min(size // grain, threads * CHUNKS_PER_THREAD)
        chunks = iter([(size * i // count, size * (i + 1) // count) for i in range(count)])
        while len(self._helpers) < threads - 1 and self._start_helper():
            pass
        helpers = min(len(self._helpers), threads - 1)
        for _ in range(helpers):
            self._requests.put((task, chunks))
        for start, stop in chunks:
            task(start, stop, self.counter)
        for _ in range(helpers):
            self._await_helper()

    def _start_helper(self) -> bool:
        counter = StepCounter(self._stop_if_abandoned)
        thread = threading.Thread(target=self._help, args=(counter,), daemon=True)
        try:
            thread.start()
        except RuntimeError:  # The system allows no more threads; those we have can do the work.
            return False
        self._helpers.append((thread, counter))
        return True

    def _help(self, counter: StepCounter) -> None:
        for task, chunks in iter(self._requests.get, None):
            try:
                for start, stop in chunks:
                    self._stop_if_abandoned()
                    task(start, stop, counter)
            except Exception as error:
                self._outcomes.put(error)
            else:
                self._outcomes.put(None)
            del task  # It may hold the run's largest arrays.

    def _await_helper(self) -> None:
        while True:
            try:
                error = self._outcomes.get(timeout=SECONDS_BETWEEN_REPORTS)
            except Empty:
                self._report()
                continue
            if error:
                raise error
            return

    def _stop_if_abandoned(self) -> None:
        if self._abandoned:
            raise _AbandonedError

    def _steps(self) -> int:
        steps = self.counter.steps
        for _thread, counter in self._helpers:
            steps += counter.steps
        return steps

    def _report(self) -> None:
        if self._on_progress:
            start, end = self._stage
            done = (self._steps() - self._first_step) / self._expected_steps if self._expected_steps else 0
            self._on_progress(start + (end - start) * min(done, 0.99))


Result = TypeVar("Result")


def run_interruptibly(call: Callable[[], Result]) -> Result:
    """Return `call()`, which cannot be stopped. Ctrl-C waits for it, unless it can end with the process."""
    if not _ends_process.get():
        return call()
    results: list[Result] = []
    failures: list[Exception] = []

    def run() -> None:
        try:
            results.append(call())
        except Exception as failure:
            failures.append(failure)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)  # Windows delivers no signal during a wait without a timeout.
    if failures:
        raise failures[0]
    return results[0]
