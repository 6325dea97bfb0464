"""Feed a plan to an executor, a few files at a time."""

import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Protocol

from knnprune.selection.workers import available_cores

from ...remarks import Tell, ignore
from ..options import PruneSettings
from .plan import Entry
from .task import FileResult, FileTask, stamp_of

_MOST_JOBS_ON_WINDOWS = 61  # as in `ProcessPoolExecutor`: Python cannot wait on more pipes there


class Executor(Protocol):
    """Runs `prune_file` somewhere. Unlike in `concurrent.futures`, a dead worker costs one task at most."""

    def capacity(self) -> int:
        """Return how many tasks can run at once, at least 1."""

    def submit(self, task: FileTask) -> None:
        """Start a task. Fewer than `capacity()` are running."""

    def collect(self) -> FileResult:
        """Wait for any running task to end."""

    def close(self) -> None:
        """Stop what still runs, and let go of the workers."""


def open_executor(
    settings: PruneSettings,
    files: int,
    jobs: int | None,
    scheduler: str | None,
    tell: Tell = ignore,
) -> tuple[Executor, PruneSettings]:
    """Return the executor, and the settings with so few threads that jobs times threads fit the cores."""
    executor: Executor
    if scheduler is None:
        from .local import LocalExecutor

        cores, threads = available_cores(), settings.selection.threads
        jobs = min(jobs or max(cores // (threads or 1), 1), files)
        if sys.platform == "win32":
            jobs = min(jobs, _MOST_JOBS_ON_WINDOWS)
        executor, threads = LocalExecutor(jobs), threads or max(cores // jobs, 1)
    else:
        from .cluster import DaskExecutor

        executor, threads = DaskExecutor(scheduler, tell), settings.selection.threads or 1
    selection, reading = (
        replace(settings.selection, threads=threads),
        replace(settings.reading, threads=False),
    )
    return executor, replace(settings, selection=selection, reading=reading)


def is_skipped(entry: Entry, skip_existing: bool) -> bool:
    """Outputs appear whole or not at all, so one that exists is finished."""
    return skip_existing and os.path.isfile(entry.target)


def run_batch(
    entries: Iterable[Entry], settings: PruneSettings, executor: Executor, skip_existing: bool = False
) -> Iterator[FileResult]:
    """Yield one result per entry, as they finish."""
    running = 0
    for entry in entries:
        if is_skipped(entry, skip_existing):
            yield FileResult(entry.source, entry.target, "skipped")
            continue
        stamp = stamp_of(entry.source) if entry.source == entry.target else None
        task = FileTask(entry.source, entry.target, settings, stamp, entry.optional)
        while running >= executor.capacity():
            yield executor.collect()
            running -= 1
        executor.submit(task)
        running += 1
    for _ in range(running):
        yield executor.collect()
