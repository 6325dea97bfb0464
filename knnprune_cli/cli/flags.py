"""The flags that mean the same in several commands, each declared once."""

from collections.abc import Sequence
from typing import Annotated

import typer

from ..flag_names import Flag, Short
from ..formats import OUTPUT_NAMES
from . import values

SELECTING, COLUMNS, READING, OUTPUT, RUNNING = "Selecting", "Columns", "Reading", "Output", "Options"
MOST_THREADS = 1024


def flag(section: str, spelling: str, text: str, choices: Sequence[str] = ()) -> object:
    """Declare an option as the help shows it, such as "-o --output PATH".

    The shell completes its `choices`. For columns and tables, see `with_flag_groups`.
    """
    words = spelling.split()
    metavar = None if words[-1].startswith("-") else words.pop()
    complete = (lambda: choices) if choices else None
    return typer.Option(*words, metavar=metavar, help=text, rich_help_panel=section, autocompletion=complete)


Threads = Annotated[
    str | None, flag(RUNNING, f"{Flag.THREADS} N", "Use at most N threads for one file. Default: all cores.")
]
To = Annotated[
    str | None,
    flag(OUTPUT, f"{Flag.TO} FORMAT", f"Write this format: {', '.join(OUTPUT_NAMES)}.", OUTPUT_NAMES),
]
InPlace = Annotated[bool, flag(OUTPUT, Flag.IN_PLACE, "Replace the input with its kept rows.")]
Json = Annotated[bool, flag(OUTPUT, Flag.JSON, "Print the result as JSON.")]
Plot = Annotated[
    str | None,
    flag(
        OUTPUT,
        f"{Flag.PLOT} PATH",
        "Draw the kept rows as an interactive page (.html) or a picture (.png, .svg, .pdf).",
    ),
]
Quiet = Annotated[
    bool,
    flag(
        RUNNING,
        f"{Short.QUIET} {Flag.QUIET}",
        "Hide the summary and the progress, but not warnings and errors.",
    ),
]


def thread_count(text: str | None) -> int | None:
    return None if text is None else values.whole_number(Flag.THREADS, text, least=1, most=MOST_THREADS)
