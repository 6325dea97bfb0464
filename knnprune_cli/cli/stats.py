"""`knnprune stats`"""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

import typer

from ..archive.model import Archive
from ..jobs.assess import Assessment, StatsSettings, advise_on_hypervolumes, assess
from ..jobs.objective_order import ObjectiveOrder
from ..jobs.progress import Progress
from ..jobs.reading import read_archive
from ..jobs.reference_set import (
    advise_on_dominated_reference,
    merged_front,
    own_reference_set,
    pooled_reference_set,
)
from ..report.documents import stats_json
from ..report.messages import warn
from ..report.progress import show_progress
from ..report.summary import print_remarks, print_warnings
from ..storage.destination import write_outputs
from ..tables.options import ReadOptions
from . import flags, values
from .flags import flag
from .reading_flags import ReadingFlags

EXAMPLES = """
knnprune stats front.csv
knnprune stats small.csv --against front.csv
knnprune stats run*.csv --against all
knnprune stats log.csv --group-by generation --json
"""

_MEASURING = "Measuring"
_AGAINST_HELP = "Measure against the rows of this file, or with 'all' against the best rows of all inputs."


def stats(
    *,
    files: Annotated[list[str] | None, typer.Argument(metavar="FILE")] = None,
    against: Annotated[str | None, flag(_MEASURING, "--against FULL", _AGAINST_HELP)] = None,
    group_by: Annotated[
        list[str] | None, flag(_MEASURING, "--group-by COLS", "A line for each value of these columns.")
    ] = None,
    per_set: Annotated[
        bool, flag(_MEASURING, "--per-set", "A line for each set, between blank lines.")
    ] = False,
    ref_point: Annotated[str | None, flag(_MEASURING, "--ref-point VALUES", flags.REF_POINT_HELP)] = None,
    json: flags.Json = False,
    reading: ReadingFlags,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Describe archives: size, ranges, evenness and hypervolume.

    Each file or group gets a line. With no FILE, or '-', stdin is read.

    A million rows of three objectives take seconds; with ten objectives, minutes. Where the exact
    hypervolume would be slow it is estimated, and marked as such.
    """
    sources = files or ["-"]
    thread_count = flags.thread_count(threads)
    options = reading.options(thread_count, values.columns(group_by))
    settings = StatsSettings(
        options.directions, values.numbers("--ref-point", ref_point), per_set, thread_count, ObjectiveOrder()
    )
    values.check_stdin(sources if against is None else [*sources, against])
    with show_progress(quiet) as progress:
        assessments = _assess_all(sources, against, options, settings, progress, quiet)
    if json:
        write_outputs([(None, stats_json(assessments))])
    else:
        from ..report.assessments import show_assessments

        show_assessments(assessments)
    print_warnings((), advise_on_hypervolumes(assessments))


def _assess_all(
    sources: list[str],
    against: str | None,
    options: ReadOptions,
    settings: StatsSettings,
    progress: Progress,
    quiet: bool,
) -> list[Assessment]:
    def read(source: str, options: ReadOptions = options, per_set: bool = settings.per_set) -> Archive:
        progress.begin_reading([source])
        archive = read_archive([source], options)
        if not quiet:
            print_remarks(archive, per_set)
        print_warnings(archive.warnings)
        return archive

    archives: Iterable[Archive] = map(
        read, sources
    )  # One at a time, unless the reference set needs them all.
    reference_set = None
    unchecked_full = None
    if against == "all" and (os.path.isdir(against) or not os.path.exists(against)):
        archives = list(archives)
        reference_set = merged_front(archives, settings.directions, settings.threads, progress)
    elif against is not None:
        # A reference front often has no columns but the objectives.
        full = read(against, replace(options, group_by=None, where_is_optional=True), per_set=False)
        reference_set = unchecked_full = own_reference_set(full, is_target=True)
    elif settings.per_set or options.group_by is not None:
        archives = list(archives)
        reference_set = pooled_reference_set(archives)

    assessments: list[Assessment] = []
    for number, archive in enumerate(archives, 1):
        subject = f"file {number:,} of {len(sources):,}" if len(sources) > 1 else ""
        own, advice = assess(archive, reference_set, settings, progress, subject)
        assessments += own
        for each in advice:
            warn(f"{archive.inputs.name}: {each.text}" if len(sources) > 1 else each.text)
        if unchecked_full is not None and own[0].rows:  # The directions are known only now.
            name, points = (
                unchecked_full.model.inputs.name,
                unchecked_full.turned_to(archive, settings.order).points,
            )
            print_warnings(
                (), advise_on_dominated_reference(name, points, own[0].maximize, settings.threads, progress)
            )
            unchecked_full = None
    return assessments
