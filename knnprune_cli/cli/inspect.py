"""`knnprune inspect`"""

import shutil
from typing import Annotated

import typer

from ..flag_names import Flag
from ..jobs.inspect.run import InspectSettings, inspect_file
from ..report.inspection.document import inspection_json
from ..report.inspection.page import sections_of
from ..report.layout import Screen
from ..report.messages import print_data
from ..report.progress import show_progress
from ..storage.destination import write_outputs
from . import flags, values
from .flags import COLUMNS, flag
from .reading_flags import ReadingFlags

EXAMPLES = """
knnprune inspect results.csv
knnprune inspect study.xlsx --table Trials
knnprune inspect log.csv -c loss,accuracy --maximize accuracy --where "cv<=0"
optimizer | knnprune inspect --json
"""


def inspect(
    *,
    file: Annotated[str, typer.Argument(metavar="FILE")] = "-",
    reading: ReadingFlags,
    group_by: Annotated[
        list[str] | None,
        flag(COLUMNS, f"{Flag.GROUP_BY} COLS", "Check dominance separately for each value of these columns."),
    ] = None,
    per_set: Annotated[bool, flag(COLUMNS, Flag.PER_SET, "Check dominance separately in each set.")] = False,
    json: flags.Json = False,
    threads: flags.Threads = None,
    quiet: flags.Quiet = False,
) -> None:
    """Show what a file holds, and suggest how to prune it.

    This lists the file's tables and columns, says how they were read, and suggests up to three commands that
    you can paste. No file is written. With no FILE, or with '-', stdin is read.
    """
    thread_count = flags.thread_count(threads)
    options = reading.options(thread_count, group_by, per_set)
    values.check_stdin([file])
    screen = Screen.of()._replace(width=shutil.get_terminal_size().columns)  # A pipe gets a page, too.
    encoding = "utf-8" if json else screen.encoding
    with show_progress(quiet) as progress:
        inspection = inspect_file(file, InspectSettings(options, thread_count, encoding), progress)
    if json:
        write_outputs([(None, inspection_json(inspection))])
        return
    sections = [
        "\n".join([screen.emphasized(title), *lines]) for title, lines in sections_of(inspection, screen)
    ]
    print_data("\n\n".join(sections) + "\n")
