"""`knnprune batch`"""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from time import perf_counter
from typing import Annotated, NamedTuple

import typer

from ..errors import KnnpruneError, UsageError
from ..flag_names import Command, Flag, Short
from ..formats.sidecars import refresh_sidecars
from ..jobs.batch.first_file import follow_first_file
from ..jobs.batch.plan import Layout, Plan, make_plan
from ..jobs.batch.run import is_skipped, open_executor, run_batch
from ..jobs.batch.task import FileResult, FileTask, why_passed_over
from ..jobs.options import PruneSettings
from ..printable import plural, printable
from ..report.batch import PassedOver, Tally, open_report, print_problems
from ..report.messages import note, print_data, print_remarks, warn
from ..report.progress import progress_bar
from . import flags, values
from .flags import OUTPUT, RUNNING, flag
from .reading_flags import ReadingFlags
from .selecting_flags import GroupFlags, SelectionFlags, check_selection, make_settings

EXAMPLES = """
knnprune batch archives/ -n 100 --out-dir small/
knnprune batch archives/ -n 10% --include "gen*.csv" --in-place --dry-run
knnprune batch "runs/*/front.csv" -n 100 --out-dir small/ --to parquet
knnprune batch archives/ -n 100 --out-dir small/ --scheduler tcp://head:8786
"""


class PlacementFlags(NamedTuple):
    out_dir: Annotated[
        str | None,
        flag(
            OUTPUT, f"{Flag.OUT_DIR} FOLDER", "Write to this folder, with the same subfolders as the input."
        ),
    ] = None
    in_place: flags.InPlace = False
    to: flags.To = None
    include: Annotated[
        list[str] | None,
        flag(
            OUTPUT,
            f"{Flag.INCLUDE} GLOB",
            "In folders, take only the files whose name or path matches. Can be repeated. By default,"
            " files with a known extension are taken.",
        ),
    ] = None
    skip_existing: Annotated[
        bool, flag(OUTPUT, Flag.SKIP_EXISTING, "Skip files whose output exists, to resume a run.")
    ] = False
    dry_run: Annotated[bool, flag(OUTPUT, Flag.DRY_RUN, "List each input and its output, and stop.")] = False
    report: Annotated[
        str | None, flag(OUTPUT, f"{Flag.REPORT} PATH", "Write a line of JSON for each file.")
    ] = None


def batch(
    *,
    paths: Annotated[list[str], typer.Argument(metavar="PATH")],
    selection: SelectionFlags,
    groups: GroupFlags,
    placing: PlacementFlags,
    reading: ReadingFlags,
    jobs: Annotated[
        str | None,
        flag(RUNNING, f"{Short.JOBS} {Flag.JOBS} N", "Prune N files at a time. Default: one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        flag(RUNNING, f"{Flag.SCHEDULER} ADDRESS", "Run on a Dask cluster whose workers see the same files."),
    ] = None,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Prune many files separately, in parallel.

    A PATH is a file, a folder with its subfolders, or a quoted pattern. If one file fails, the others are
    still pruned, and the exit status is 1.

    Each job holds only one file in memory at a time. A small file takes milliseconds.
    """
    started = perf_counter()
    check_selection(selection)
    settings = make_settings(selection, groups, reading, threads, placing.to)
    job_count = None if jobs is None else values.whole_number(Flag.JOBS, jobs, 1, flags.MOST_THREADS)
    if scheduler is not None:
        values.refuse_together(Flag.SCHEDULER, {Flag.JOBS: jobs})
    layout = _layout(paths, placing, settings.to)

    with make_plan(layout) as plan:
        if placing.report is not None and plan.touches(placing.report):
            raise UsageError(f"{Flag.REPORT} {printable(placing.report)} is one of the batch's own files")
        _tell_of_passed_over(plan, quiet)
        if placing.dry_run:
            _list_plan(plan, settings, placing.skip_existing, quiet)
            return
        settings = follow_first_file(settings, plan)
        executor, settings = open_executor(
            settings, len(plan), job_count, scheduler, lambda remark: print_remarks([remark])
        )
        with _keeping_sidecars_true(plan, quiet), closing(executor):
            if layout.out_dir is not None:
                layout.out_dir.mkdir(parents=True, exist_ok=True)
            results = run_batch(plan, settings, executor, placing.skip_existing)
            tally = _follow(results, len(plan), placing.report, quiet)

    tally.print_warnings()
    if tally.files["passed over"] == tally.files.total():
        raise KnnpruneError("no files to prune")
    if not quiet:
        tally.show(perf_counter() - started)
    if tally.files["failed"]:
        raise typer.Exit(1)


def _layout(paths: list[str], placing: PlacementFlags, to: str | None) -> Layout:
    if placing.in_place:
        others = {Flag.OUT_DIR: placing.out_dir, Flag.TO: to, Flag.SKIP_EXISTING: placing.skip_existing}
        values.refuse_together(Flag.IN_PLACE, others)
    elif not placing.out_dir:
        raise UsageError(f"say where to write: {Flag.OUT_DIR} FOLDER, or {Flag.IN_PLACE}")
    elif os.path.isfile(placing.out_dir):
        raise UsageError(f"{Flag.OUT_DIR} {printable(placing.out_dir)} is a file, not a folder")
    if "-" in paths:
        raise UsageError(f"batch takes files, folders and globs; '{Command.PRUNE}' reads stdin")
    out_dir = Path(placing.out_dir) if placing.out_dir else None
    return Layout(paths, placing.include or (), out_dir, to, placing.report)


def _tell_of_passed_over(plan: Plan, quiet: bool) -> None:
    passed_over = PassedOver()
    for source, reason in plan.passed_over():
        passed_over.add(source, f"{printable(source)}: {reason}", kind=reason)
    if not len(plan):
        raise KnnpruneError(f"no files to prune; {passed_over.lines()[0]}")
    for line in () if quiet else passed_over.lines():
        note(line)


def _list_plan(plan: Plan, settings: PruneSettings, skip_existing: bool, quiet: bool) -> None:
    listed, passed_over = 0, PassedOver()
    for entry in plan:
        if is_skipped(entry, skip_existing):
            continue
        if entry.optional and (reason := why_passed_over(FileTask(entry.source, entry.target, settings))):
            passed_over.add(entry.source, reason)
            continue
        pipe_closed = print_data(f"{printable(entry.source)}\t{printable(entry.target)}\n")
        if pipe_closed:
            return
        listed += 1
    for line in passed_over.lines():
        warn(line)
    if not quiet:
        note(f"would prune {listed:,} of {plural(len(plan), 'file')}")


@contextmanager
def _keeping_sidecars_true(plan: Plan, quiet: bool) -> Iterator[None]:
    """A dataset's `_metadata` must describe its replaced parts, however the batch ends."""
    try:
        yield
    finally:
        replaced = (entry.source for entry in plan if entry.source == entry.target)
        print_remarks(refresh_sidecars(replaced), with_notes=not quiet)


def _follow(results: Iterable[FileResult], total: int, report: str | None, quiet: bool) -> Tally:
    tally = Tally()
    with open_report(report) as record, progress_bar("pruning", quiet or report == "-", total) as on_progress:
        for result in results:
            tally.add(result)
            if result.status != "passed over":
                record(result)
                print_problems(result)
            if on_progress:
                on_progress(tally.files.total())
    return tally
