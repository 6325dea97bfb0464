"""`knnprune compare`"""

from typing import Annotated

import typer

from ..jobs.compare import compare_measures
from ..report.documents import compare_json
from ..report.messages import print_remarks
from ..report.plots import check_plot, write_plot
from ..report.progress import show_progress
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
    """Compare the quality and speed of the measures on one file.

    Every measure except asf is run, and a star marks the best value in each column. No rows are written.
    With no FILE, or with '-', stdin is read.

    This takes as long as 13 runs of 'knnprune prune --stats', but needs only the memory of one.
    """
    settings = make_settings(selection, GroupFlags(), reading, threads)
    values.check_stdin([file])
    if plot is not None:
        check_outputs([plot], [file])
        check_plot(plot)

    with show_progress(quiet) as progress:
        comparison = compare_measures(file, settings, progress)
        solutions = comparison.solutions
        print_remarks(comparison.remarks, solutions.inputs.name, with_notes=not quiet)
        if plot is not None:
            progress.begin("plotting")
            runs = {trial.options.name: trial.kept for trial in comparison.trials}
            write_plot(plot, solutions, runs)
    if json:
        write_outputs([(None, compare_json(comparison))])
    else:
        from ..report.tables import show_comparison

        show_comparison(comparison)
