"""Which workers of a Dask cluster can work. Dask itself waits without a word for those that cannot."""

import time
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

Stall = Literal["paused", "frozen"]


class _Sighting(NamedTuple):
    threads: int  # those that work or could start to
    is_paused: bool
    heartbeat: float  # by the scheduler's clock, so good only for telling whether it has changed
    heard_at: float
    able_at: float


class WorkerStatus:
    """Follows what the scheduler says of its workers. Trouble counts after `patience` seconds."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._workers: dict[str, _Sighting] = {}
        self.updated_at = self._able_at = time.monotonic()

    def update(self, workers: Mapping[str, Mapping[str, Any]]) -> None:
        """Take in the `workers` of the scheduler's `identity()`."""
        was_able = self.threads() > 0  # Trouble counts from when it is first seen, however late we look.
        self.updated_at = time.monotonic()
        self._workers = {address: self._sighting(address, worker) for address, worker in workers.items()}
        if was_able or self.threads():
            self._able_at = self.updated_at

    def addresses(self) -> list[str]:
        return list(self._workers)

    def threads(self) -> int:
        return sum(worker.threads for worker in self._workers.values())

    def is_hopeless(self) -> bool:
        """Tell whether no worker has been able to work for too long."""
        return self._is_long_ago(self._able_at)

    def any_paused(self) -> bool:
        return any(worker.is_paused for worker in self._workers.values())

    def stalled(self) -> dict[str, Stall]:
        """Return the workers that have long been silent, or paused with no task under way."""
        return {
            address: "frozen" if self._is_long_ago(worker.heard_at) else "paused"
            for address, worker in self._workers.items()
            if self._is_long_ago(min(worker.heard_at, worker.able_at))
        }

    def _sighting(self, address: str, worker: Mapping[str, Any]) -> _Sighting:
        now, before = self.updated_at, self._workers.get(address)
        # A worker that a large file has pushed near its memory limit is paused, but it finishes that file.
        executing = worker["metrics"].get("task_counts", {}).get("executing", 0)
        threads = worker["nthreads"] if worker["status"] == "running" else executing
        return _Sighting(
            threads,
            is_paused=worker["status"] == "paused",
            heartbeat=worker["last_seen"],
            heard_at=before.heard_at if before and before.heartbeat == worker["last_seen"] else now,
            able_at=before.able_at if before and not (before.threads or threads) else now,
        )

    def _is_long_ago(self, moment: float) -> bool:
        return self.updated_at - moment > self._patience
