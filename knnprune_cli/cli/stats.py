"""`knnprune stats`"""

from functools import partial
from typing import Annotated

import typer

from ..errors import UsageError
from ..flag_names import Flag
from ..jobs.batch.discovery import files_for
from ..jobs.stats.advice import advise_on_hypervolumes
from ..jobs.stats.run import assess_files
from ..jobs.stats.settings import StatsSettings
from ..report.documents import stats_json
from ..report.messages import print_remarks
from ..report.plots import PICTURE_FORMATS, check_plot
from ..report.progress import show_progress
from ..storage.destination import check_outputs, write_outputs
from . import flags, values
from .flags import flag
from .reading_flags import ReadingFlags

EXAMPLES = """
knnprune stats front.csv
knnprune stats small.csv --against front.csv
knnprune stats run*.csv --against all
knnprune stats log.csv --group-by generation --cumulative --plot curve.png
"""

_MEASURING = "Measuring"
_AGAINST_HELP = "Use the file FULL as the reference set. 'all' uses the non-dominated rows of all inputs."
_CUMULATIVE_HELP = "Score each group together with all earlier ones, to get a convergence curve."
_PLOT_HELP = "Draw the hypervolume and IGD+ as a picture (.png, .svg, .pdf)."
_REF_POINT_HELP = "Set the hypervolume's reference point: one value for each objective, or one for all."


def stats(
    *,
    files: Annotated[list[str] | None, typer.Argument(metavar="FILE")] = None,
    against: Annotated[str | None, flag(_MEASURING, f"{Flag.AGAINST} FULL", _AGAINST_HELP)] = None,
    group_by: Annotated[
        list[str] | None,
        flag(_MEASURING, f"{Flag.GROUP_BY} COLS", "Print a line for each value of these columns."),
    ] = None,
    per_set: Annotated[
        bool,
        flag(_MEASURING, Flag.PER_SET, "Print a line for each set. In text, blank lines separate the sets."),
    ] = False,
    cumulative: Annotated[bool, flag(_MEASURING, Flag.CUMULATIVE, _CUMULATIVE_HELP)] = False,
    ref_point: Annotated[str | None, flag(_MEASURING, f"{Flag.REF_POINT} VALUES", _REF_POINT_HELP)] = None,
    json: flags.Json = False,
    plot: Annotated[str | None, flag(flags.OUTPUT, f"{Flag.PLOT} PATH", _PLOT_HELP)] = None,
    reading: ReadingFlags,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Score files by spacing, hypervolume, IGD and other statistics.

    Each file or group gets one line. A folder stands for the files in it, or for one dataset if it holds
    Parquet. With no FILE, or with '-', stdin is read.

    A million rows take seconds with three objectives, and minutes with ten. If the exact hypervolume would
    take too long, it is estimated, and the output says so.
    """
    found = [file for argument in files or ["-"] for file in files_for(argument)]
    sources = [source for source, _ in found]
    optional = set(sources) - {source for source, is_optional in found if not is_optional}
    thread_count = flags.thread_count(threads)
    settings = StatsSettings(
        reading=reading.options(thread_count, group_by, per_set, "drop" if cumulative else "keep"),
        against=against,
        ref_point=values.numbers(Flag.REF_POINT, ref_point),
        cumulative=cumulative,
        threads=thread_count,
    )
    if cumulative and not settings.is_grouped:
        raise UsageError(
            f"{Flag.CUMULATIVE} needs the steps of the search: give {Flag.GROUP_BY} COLS or {Flag.PER_SET}"
        )
    inputs = sources if against is None else [*sources, against]
    values.check_stdin(inputs)
    if plot is not None:
        check_plot(plot, PICTURE_FORMATS)
        check_outputs([plot], inputs)
    with show_progress(quiet) as progress:
        assessments = assess_files(
            sources, settings, progress, partial(print_remarks, with_notes=not quiet), optional
        )
    if json:
        write_outputs([(None, stats_json(assessments))])
    else:
        from ..report.assessments import show_assessments

        show_assessments(assessments, cumulative)
    print_remarks(list(advise_on_hypervolumes(assessments, cumulative)))
    if plot is not None:
        from ..report.stats_picture import write_stats_plot

        write_stats_plot(plot, assessments, cumulative)
