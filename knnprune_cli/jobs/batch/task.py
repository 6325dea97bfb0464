"""The job that every executor runs: prune one file, and say how it went."""

import os
from dataclasses import dataclass, field
from time import perf_counter
from typing import Literal

from ...errors import KnnpruneError, describe_failure
from ...printable import printable
from ...remarks import Remark
from ..options import PruneSettings, PruneTask
from .optional_files import refuse_likely_settings

Status = Literal["done", "skipped", "failed", "passed over"]
Stamp = tuple[int, int]


@dataclass(frozen=True)
class FileTask:
    source: str
    target: str
    settings: PruneSettings
    stamp: Stamp | None = None  # what the source must still look like, if it is to be replaced
    optional: bool = False


@dataclass(frozen=True)
class FileResult:
    source: str
    target: str
    status: Status
    rows_in: int | None = None
    rows_out: int | None = None
    objectives: tuple[str, ...] | None = None
    objective_terms: tuple[str, ...] = ()
    maximize: tuple[bool, ...] | None = None
    directions_matter: bool = False
    inspect_command: str = ""
    seconds: float | None = None
    remarks: list[Remark] = field(default_factory=list)
    error: str | None = None


def stamp_of(path: str) -> Stamp | None:
    """Return the file's size and time of last change, which a cluster's machines agree on."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def failed(task: FileTask, reason: str) -> FileResult:
    """Return the result of a failed task, with a message that names its file."""
    source = printable(task.source)
    error = reason if source in reason else f"{source}: {reason}"
    return FileResult(task.source, task.target, "passed over" if task.optional else "failed", error=error)


def prune_file(task: FileTask) -> FileResult:
    """Run the task. Whatever goes wrong is in the result, as one file must not end the batch."""
    try:
        return _prune_file(task)
    except Exception as error:
        return failed(task, describe_failure(error))


def why_passed_over(task: FileTask) -> str | None:
    """Tell, without writing, why an optional file would not be pruned."""
    from ..reading import read_solutions

    try:
        refuse_likely_settings(read_solutions([task.source], task.settings.reading))
    except Exception as error:
        return failed(task, describe_failure(error)).error
    return None


def _prune_file(task: FileTask) -> FileResult:
    from ..prune import select_from_files, write_kept  # Only workers pay for NumPy and pyarrow.

    started = perf_counter()
    # Dask repeats the task of a lost worker even if it had written, and 10% of 10% is not what was asked.
    if task.stamp is not None and task.stamp != stamp_of(task.source):
        raise KnnpruneError("not pruned again: it has changed, perhaps by a worker that then died")

    files = PruneTask((task.source,), task.target)
    pruned = select_from_files(files, task.settings)
    solutions = pruned.solutions
    if task.optional:
        refuse_likely_settings(solutions)
    os.makedirs(os.path.dirname(task.target) or os.curdir, exist_ok=True)
    written = write_kept(pruned, files, task.settings.to)
    return FileResult(
        task.source,
        task.target,
        "done",
        rows_in=len(solutions.points),
        rows_out=len(pruned.kept),
        objectives=solutions.objectives,
        objective_terms=solutions.objective_terms,
        maximize=pruned.options.maximize,
        directions_matter=pruned.directions_matter,
        inspect_command=solutions.inspect_command,
        seconds=perf_counter() - started,
        remarks=written.remarks,
    )
