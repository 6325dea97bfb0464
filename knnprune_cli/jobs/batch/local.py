"""Worker processes on this machine.

The standard pools will not do: when one worker dies, `ProcessPoolExecutor` fails every task and
`multiprocessing.Pool` hangs. Here each worker has a pipe of its own and one task at a time.
"""

import multiprocessing
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait

from ...errors import KnnpruneError
from ..signals import exit_on_stop_signals
from .task import FileResult, FileTask, failed, prune_file

_CLEAN_UP_SECONDS = 0.5
_UNCAUGHT_EXCEPTION = 1  # Python's exit status. No file can cause it, as `prune_file` catches them all.


def _serve(pipe: Connection) -> None:
    """Answer tasks until the parent closes the pipe, or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with exit_on_stop_signals(), suppress(EOFError, ConnectionError):
        while True:
            pipe.send(prune_file(pipe.recv()))


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Ctrl-C is the parent's to handle. Inheriting that spares a starting worker its traceback."""
    if sys.platform == "win32":  # There a process inherits a flag of the console, and no signal's handler.
        import ctypes

        ignore = partial(ctypes.windll.kernel32.SetConsoleCtrlHandler, None)
        ignore(True)
        restore = partial(ignore, False)
    else:
        restore = partial(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
    try:
        yield
    finally:
        restore()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # Forking is unsafe once a thread has started.
        self.pipe, their_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(their_end,), daemon=True)
        with _ignoring_ctrl_c():
            self.process.start()
        their_end.close()

    def receive(self) -> FileResult:
        if not self.pipe.poll():
            raise EOFError
        result: FileResult = self.pipe.recv()
        return result

    def bury(self) -> int:
        """Wait for the process to end, by force if need be, and return its exit code."""
        self.pipe.close()
        self.process.join(_CLEAN_UP_SECONDS)
        self.process.kill()
        self.process.join()
        status = self.process.exitcode or 0
        self.process.close()
        return status


class LocalExecutor:
    """Up to `jobs` processes, each started when there is a task for it."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._any_answered = False
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, FileTask] = {}

    def capacity(self) -> int:
        return self._jobs

    def submit(self, task: FileTask) -> None:
        worker = self._idle.pop() if self._idle else _Worker()
        self._busy[worker] = task
        with suppress(ConnectionError):  # It has just died, as `collect` will find.
            worker.pipe.send(task)

    def collect(self) -> FileResult:
        # On Windows, the pipe stays open if the worker dies before it has taken over its end.
        ready = wait([each for worker in self._busy for each in (worker.pipe, worker.process.sentinel)])
        worker = next(each for each in self._busy if each.pipe in ready or each.process.sentinel in ready)
        task = self._busy.pop(worker)
        try:
            result = worker.receive()
        except (EOFError, OSError):
            status = worker.bury()
            if status == _UNCAUGHT_EXCEPTION and not self._any_answered:
                raise KnnpruneError("a worker process cannot start, so no file can be pruned") from None
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            return failed(task, f"its worker died ({cause})")
        self._any_answered = True
        self._idle.append(worker)
        return result

    def close(self) -> None:
        workers = [*self._idle, *self._busy]
        for worker in workers:
            worker.process.terminate()
        for worker in workers:
            worker.bury()
