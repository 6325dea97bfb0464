"""Workers of an existing Dask cluster that shares our file system."""

import logging
import queue
import time
import warnings
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import KnnpruneError, describe_failure
from ...flag_names import Flag
from ...printable import printable
from ...remarks import Remark, Tell, ignore
from .task import FileResult, FileTask, failed, prune_file
from .versions import check_versions, worker_name
from .worker_status import Stall, WorkerStatus

if TYPE_CHECKING:
    from distributed import Future

CONNECT_SECONDS = 5.0
WORKER_WAIT_SECONDS = 10.0  # long enough for a nanny to restart a worker
_POLL_SECONDS = 0.5
_ALL_PAUSED = "only paused workers, which are short of memory; give 'dask worker' a higher --memory-limit"


class DaskExecutor:
    """Keeps one task per worker thread in flight.

    When a worker dies, Dask tries its tasks elsewhere, and gives up on those that were assigned to too many
    dead workers. Tasks queued behind a deadly file would share its blame, so none are queued.
    """

    def __init__(self, address: str, tell: Tell = ignore) -> None:
        self._name = f"the Dask scheduler at {printable(address)}"
        self._connect(address)
        self._running: dict[Future[FileResult], FileTask] = {}
        self._finished: queue.SimpleQueue[Future[FileResult]] = queue.SimpleQueue()
        self._status = WorkerStatus(patience=WORKER_WAIT_SECONDS)
        self._tell = tell
        self._warned_of: set[str] = set()
        try:
            self._update_status()
            while not self._status.threads():
                time.sleep(_POLL_SECONDS)
                self._update_status()
            workers = self._status.addresses()
            self._client.sync(check_versions, self._client, self._name, workers, WORKER_WAIT_SECONDS)
        except BaseException:
            self.close()
            raise

    def capacity(self) -> int:
        return max(self._status.threads(), 1)

    def submit(self, task: FileTask) -> None:
        # Workers have working folders of their own.
        rooted = replace(
            task, source=str(Path(task.source).absolute()), target=str(Path(task.target).absolute())
        )
        try:
            future = self._client.submit(prune_file, rooted, pure=False)
        except Exception as error:
            raise self._lost() from error
        self._running[future] = task
        future.add_done_callback(self._finished.put)

    def collect(self) -> FileResult:
        while True:
            future = self._next_finished()
            try:
                result = self._fetch(future)
            except TimeoutError:  # Its worker died with the result, which Dask is computing anew.
                future.add_done_callback(self._finished.put)
                continue
            task = self._running.pop(future)
            return replace(result, source=task.source, target=task.target)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    def _connect(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise KnnpruneError(f"{Flag.SCHEDULER} needs Dask: pip install 'dask[distributed]'") from error
        logging.disable()  # Dask and Tornado log tracebacks for failures that reach us as exceptions too.
        try:
            with warnings.catch_warnings(action="ignore"):
                self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise KnnpruneError(f"cannot reach {self._name}: {_root_cause(error)}") from error

    def _next_finished(self) -> "Future[FileResult]":
        while True:
            if time.monotonic() - self._status.updated_at > _POLL_SECONDS:
                self._update_status()
            with suppress(queue.Empty):
                future = self._finished.get(timeout=_POLL_SECONDS)
                if future in self._running:  # and not taken back from a paused worker
                    return future

    def _fetch(self, future: "Future[FileResult]") -> FileResult:
        from distributed import KilledWorker

        if future.cancelled():
            raise self._lost()
        try:
            result: FileResult = future.result(timeout=WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise
        except OSError as error:  # not the file's, as `prune_file` catches those
            raise self._lost() from error
        except KilledWorker:
            return failed(self._running[future], "every worker that tried it died")
        except Exception as error:
            return failed(self._running[future], describe_failure(error))
        return result

    def _update_status(self) -> None:
        """Follow the cluster's size and health."""
        self._status.update(self._ask(self._client.scheduler.identity)["workers"])
        if self._status.is_hopeless():
            raise KnnpruneError(
                f"{self._name} has {_ALL_PAUSED if self._status.any_paused() else 'no workers'}"
            )
        if stalled := self._status.stalled():
            held = self._ask(self._client.scheduler.processing)
            for address, stall in stalled.items():
                for future in [future for future in self._running if future.key in held.get(address, ())]:
                    self._rescue(future, address, stall)

    def _rescue(self, future: "Future[FileResult]", address: str, stall: Stall) -> None:
        """A paused worker has not begun its file. A frozen one has, and may only be slow, so it keeps it."""
        if stall == "paused":
            self.submit(self._running.pop(future))
            future.release()
        elif address not in self._warned_of:
            self._warned_of.add(address)
            text = (
                f"{worker_name(address)} has not answered for {WORKER_WAIT_SECONDS:g} seconds, and is pruning"
                f" {printable(self._running[future].source)}; if you stop it, another worker takes the file"
            )
            self._tell(Remark.warning("silent-worker", text))

    def _ask(self, question: Callable[[], Awaitable[dict[str, Any]]]) -> dict[str, Any]:
        try:
            answer: dict[str, Any] = self._client.sync(question, callback_timeout=CONNECT_SECONDS)
        except Exception as error:
            raise self._lost() from error
        return answer

    def _lost(self) -> KnnpruneError:
        return KnnpruneError(f"lost {self._name}")


def _root_cause(error: BaseException) -> str:
    """Dask reports a refused connection as a timeout, and chains what really happened to it."""
    while error.__cause__ is not None:
        error = error.__cause__
    return printable(str(error).rpartition(">: ")[2]) or "no answer"
