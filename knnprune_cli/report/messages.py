"""Lines for stderr and stdout. They are plain text, as loading Rich would take longer than a small job."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import typer

from ..remarks import Remark, texts_of
from ..storage.destination import write_outputs

_LISTED_NAMES = 12


def note(text: str) -> None:
    """Print a line, unless stderr is closed or full: that is no reason to fail the work."""
    if sys.stderr is not None:
        with suppress(OSError):
            typer.echo(text, file=sys.stderr)


def print_data(text: str) -> bool:
    """Write text to stdout, spelling out what its encoding lacks, and return whether the reader has left."""
    encoding = getattr(sys.stdout, "encoding", "utf-8")
    data = text.encode(encoding, "backslashreplace")
    if sys.stdout is not None and sys.stdout.isatty():
        typer.echo(
            data.decode(encoding), nl=False
        )  # It turns styles into what a Windows console understands.
        return False
    return write_outputs([(None, data)])


def warn(text: str) -> None:
    note(f"{styled('warning:', 'yellow')} {text}")


def print_remarks(remarks: Sequence[Remark], about: str | None = None, *, with_notes: bool = True) -> None:
    """Print the notes, then the warnings and the advice. The notes `about` one file share a line."""
    notes = texts_of(remarks, "note") if with_notes else []
    if notes and about is not None:
        notes = [f"{about}: " + "; ".join(text.removeprefix(f"{about}: ") for text in notes)]
    for text in notes:
        note(text)
    for text in texts_of(remarks, "warning") + texts_of(remarks, "advice"):
        warn(text)


def error(text: str) -> None:
    note(f"{styled('error:', 'red')} {text}")


def styled(text: str, colour: str | None = None) -> str:
    """Make text bold. `typer.echo` takes the style off again where no terminal is attached."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return text
    return typer.style(text, fg=colour, bold=True)


def name_objectives(terms: Sequence[str], maximize: Sequence[bool] | None, inspect_command: str = "") -> str:
    """Say which columns were taken. With their directions, the list is never cut short.

    >>> name_objectives(["cost", "yield"], [False, True]), name_objectives(["4", "5"], None)
    ('cost (min), yield (max)', 'columns 4, 5')
    """
    if not terms:
        return "none"
    shown = list(terms)
    if maximize is not None:
        shown = [f"{term} ({'max' if more else 'min'})" for term, more in zip(terms, maximize, strict=True)]
    elif len(terms) > _LISTED_NAMES:
        rest = f"{len(terms)} in all, see {inspect_command}" if inspect_command else f"{len(terms)} in all"
        shown = [*shown[: _LISTED_NAMES - 2], "...", f"{shown[-1]} ({rest})"]
    prefix = "" if not all(term.isdigit() for term in terms) else "column " if len(terms) == 1 else "columns "
    return prefix + ", ".join(shown)
