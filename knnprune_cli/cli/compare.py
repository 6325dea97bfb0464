"""`knnprune compare`"""

from typing import Annotated

import typer

from ..jobs.compare import compare_measures
from ..report.documents import compare_json
from ..report.plots import check_plot, write_plot
from ..report.progress import show_progress
from ..report.summary import print_remarks, print_warnings
from ..storage.destination import check_outputs, write_outputs
from . import flags, values
from .reading_flags import ReadingFlags
from .selecting_flags import ComparisonFlags, GroupFlags, make_settings

EXAMPLES = """
knnprune compare front.csv -n 100
knnprune compare front.csv -n 100 --plot measures.png
knnprune compare front.csv -n 5% --dominated drop --json
"""


def compare(
    *,
    file: Annotated[str, typer.Argument(metavar="FILE")] = "-",
    selection: ComparisonFlags,
    json: flags.Json = False,
    plot: flags.Plot = None,
    reading: ReadingFlags,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Try every measure on an archive, and show quality and time.

    The best figure of each column is starred. No rows are written. With no FILE, or '-', stdin is read.

    This costs 13 runs of 'knnprune prune' with their statistics, in the memory of one.
    """
    settings = make_settings(selection, GroupFlags(), reading, threads)
    values.check_stdin([file])
    if plot is not None:
        check_outputs([plot], [file])
        check_plot(plot)

    with show_progress(quiet) as progress:
        comparison = compare_measures(file, settings, progress)
        archive = comparison.archive
        if not quiet:
            print_remarks(archive)
        print_warnings(archive.warnings, comparison.advice)
        if plot is not None:
            progress.begin("plotting")
            runs = {trial.options.name: trial.kept for trial in comparison.trials}
            write_plot(plot, archive, settings.reading.directions, runs)
    if json:
        write_outputs([(None, compare_json(comparison))])
    else:
        from ..report.tables import show_comparison

        show_comparison(comparison)
