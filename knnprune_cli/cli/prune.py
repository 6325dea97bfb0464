"""`knnprune prune`"""

import os
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from ..errors import UsageError
from ..flag_names import Command, Flag, Short
from ..formats.names import asks_for_more_than_lines
from ..jobs.options import PruneTask
from ..jobs.progress import Progress
from ..jobs.prune import Pruned, Written, before_and_after, select_from_files, write_kept
from ..remarks import Remark
from ..report.messages import note, print_remarks
from ..report.plots import check_plot, is_page, write_plot
from ..report.progress import show_progress
from ..report.summary import summary_line
from ..storage.destination import check_outputs, file_identity, write_outputs
from . import flags, values
from .flags import OUTPUT, flag
from .reading_flags import ReadingFlags
from .selecting_flags import GroupFlags, SelectionFlags, check_selection, make_settings

EXAMPLES = """
knnprune prune front.csv -n 100 -o small.csv
knnprune prune log.csv -n 10 -m hv --dominated drop --plot front.html
knnprune prune front.csv -n 1 -m asf --weights 2,1,1
knnprune prune run*.csv -n 100 --refine --stats -o best.parquet
knnprune prune FUN.csv -n 50 -o FUN50.csv --companion VAR.csv=VAR50.csv
optimizer | knnprune prune -n 10% | next-tool
"""


class OutputFlags(NamedTuple):
    output: Annotated[
        str | None,
        flag(
            OUTPUT, f"{Short.OUTPUT} {Flag.OUTPUT} PATH", "Write to this file. Its extension sets the format."
        ),
    ] = None
    in_place: flags.InPlace = False
    to: flags.To = None
    indices: Annotated[bool, flag(OUTPUT, Flag.INDICES, "Write only the row numbers, counted from 0.")] = (
        False
    )
    annotate: Annotated[
        bool, flag(OUTPUT, Flag.ANNOTATE, "Write all rows, and add the columns kept, front and nearest_kept.")
    ] = False
    source_column: Annotated[
        str | None,
        flag(
            OUTPUT,
            f"{Flag.SOURCE_COLUMN} NAME",
            "Add a column that names each row's file, or with --per-set its JSON key.",
        ),
    ] = None
    companion: Annotated[
        list[str] | None,
        flag(
            OUTPUT,
            f"{Flag.COMPANION} IN=OUT",
            "Keep the same rows of the file IN, and write them to OUT. Can be repeated.",
        ),
    ] = None
    stats: Annotated[bool, flag(OUTPUT, Flag.STATS, "Show quality statistics and times on stderr.")] = False
    stats_json: Annotated[
        str | None, flag(OUTPUT, f"{Flag.STATS_JSON} PATH", "Write these statistics as JSON.")
    ] = None
    plot: flags.Plot = None


def prune(
    *,
    files: Annotated[list[str] | None, typer.Argument(metavar="FILE")] = None,
    selection: SelectionFlags,
    groups: GroupFlags,
    writing: OutputFlags,
    reading: ReadingFlags,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Keep N rows that represent a whole archive of solutions.

    The kept rows are written in their original order, with all their columns. Several files, or a folder of
    Parquet parts, are merged first. With no FILE, or with '-', stdin is read.

    A million rows take seconds. With ten or more objectives, mnn and 2nn can take minutes, so use
    --search approximate or -m fps.
    """
    check_selection(selection)
    settings = make_settings(selection, groups, reading, threads, writing.to)
    task = _make_task(files or ["-"], writing)
    _check_files(task, writing)
    with show_progress(quiet) as progress:
        pruned = select_from_files(task, settings, progress)
        # The rows come first, so that a failed plot cannot cost them. But a page shows cells of the input,
        # which --in-place is about to replace.
        plot_first = writing.in_place and is_page(writing.plot)
        if plot_first:
            _plot(writing.plot, pruned, progress)
        written = write_kept(pruned, task, settings.to, progress)
        if not (quiet or written.pipe_closed):
            note(summary_line(pruned, written))
        print_remarks(written.remarks, with_notes=False)
        on_sidecars = _refresh_sidecars(task) if writing.in_place else []
        print_remarks(on_sidecars, with_notes=not quiet)
        if task.with_statistics:
            _report_statistics(
                pruned, written._replace(remarks=written.remarks + on_sidecars), writing, progress
            )
        if not plot_first:
            _plot(writing.plot, pruned, progress)


def _make_task(sources: list[str], writing: OutputFlags) -> PruneTask:
    target = "-" if writing.output is None else writing.output
    if writing.annotate:
        values.refuse_together(
            Flag.ANNOTATE, {Flag.INDICES: writing.indices, Flag.COMPANION: writing.companion}
        )
    if writing.indices:
        values.refuse_together(Flag.INDICES, {Flag.TO: writing.to, Flag.SOURCE_COLUMN: writing.source_column})
        if asks_for_more_than_lines(Path(target)):
            raise UsageError(
                f"{Flag.INDICES} writes text, one number per line; give {Short.OUTPUT} another extension"
            )
    if writing.in_place:
        values.refuse_together(Flag.IN_PLACE, {Flag.INDICES: writing.indices})
        if writing.output is None:
            values.refuse_together(Flag.IN_PLACE, {Flag.TO: writing.to})
            target = sources[0]
            if len(sources) > 1 or target == "-" or (os.path.exists(target) and not os.path.isfile(target)):
                raise UsageError(
                    f"{Flag.IN_PLACE} needs exactly one regular file; '{Command.BATCH}' takes many"
                )
    companions = tuple(values.companion(text) for text in writing.companion or ())
    with_statistics = writing.stats or writing.stats_json is not None
    return PruneTask(
        tuple(sources),
        target,
        writing.indices,
        writing.source_column,
        companions,
        writing.annotate,
        with_statistics,
    )


def _check_files(task: PruneTask, writing: OutputFlags) -> None:
    """Refuse, before any work, what could not be written or would overwrite an input."""
    inputs = [*task.sources, *(source for source, _ in task.companions)]
    values.check_stdin(inputs)
    pairs = [(task.sources, task.target), *(((source,), target) for source, target in task.companions)]
    reports = [path for path in (writing.stats_json, writing.plot) if path is not None]
    outputs = [*(target for _, target in pairs), *reports]
    if outputs.count("-") > 1:
        raise UsageError(f"only one output can go to stdout; give the rows a file with {Short.OUTPUT}")
    check_outputs(outputs, [])
    check_outputs(reports, inputs)
    for own_inputs, target in pairs:
        # --in-place lets a file's kept rows replace that file, and no other.
        replaceable = own_inputs if writing.in_place and target != "-" else ()
        check_outputs([target], [path for path in inputs if path not in replaceable])
    if writing.in_place and file_identity(task.target) not in map(file_identity, task.sources):
        raise UsageError(f"with {Flag.IN_PLACE}, {Short.OUTPUT} can only name one of the inputs")
    if writing.plot is not None:
        check_plot(writing.plot)


def _refresh_sidecars(task: PruneTask) -> list[Remark]:
    from ..formats.sidecars import refresh_sidecars

    replaced = [
        target for source, target in task.companions if file_identity(source) == file_identity(target)
    ]
    return refresh_sidecars([task.target, *replaced])


def _report_statistics(pruned: Pruned, written: Written, writing: OutputFlags, progress: Progress) -> None:
    before, after = before_and_after(pruned, progress)
    progress.end()
    seconds = pruned.seconds | {"write": written.seconds}
    if writing.stats:
        from ..report.tables import show_prune_stats

        show_prune_stats(pruned, before, after, seconds)
    if writing.stats_json is not None:
        from ..report.documents import prune_json

        write_outputs([(writing.stats_json, prune_json(pruned, before, after, seconds, written.remarks))])


def _plot(path: str | None, pruned: Pruned, progress: Progress) -> None:
    if path is not None:
        progress.begin("plotting")
        write_plot(path, pruned.solutions, {pruned.options.name: pruned.kept})
