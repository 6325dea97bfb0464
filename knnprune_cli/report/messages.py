"""Lines for stderr and stdout. They are plain text, as loading Rich would take longer than a small job."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import typer

from ..printable import printable
from ..storage.destination import write_outputs

_LISTED_NAMES = 12


def note(text: str) -> None:
    """Print a line, unless stderr is closed or full: that is no reason to fail the work."""
    if sys.stderr is not None:
        with suppress(OSError):
            typer.echo(text, file=sys.stderr)


def print_data(text: str) -> bool:
    """Write text to stdout, spelling out what its encoding lacks, and return whether the reader has left."""
    return write_outputs([(None, text.encode(getattr(sys.stdout, "encoding", "utf-8"), "backslashreplace"))])


def warn(text: str) -> None:
    note(f"{styled('warning:', 'yellow')} {text}")


def error(text: str) -> None:
    note(f"{styled('error:', 'red')} {text}")


def styled(text: str, colour: str | None = None) -> str:
    """Make text bold. `typer.echo` takes the style off again where no terminal is attached."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return text
    return typer.style(text, fg=colour, bold=True)


def name_objectives(names: Sequence[str]) -> str:
    """Say which columns were taken.

    >>> name_objectives(["cost", "mass"]), name_objectives(["4", "5"])
    ('cost, mass', 'columns 4, 5')
    """
    if not names:
        return "none"
    shown = [printable(name) for name in names]
    if len(shown) > _LISTED_NAMES:
        shown = [*shown[: _LISTED_NAMES - 2], "...", f"{shown[-1]} ({len(names)} in all)"]
    prefix = "" if not all(name.isdigit() for name in names) else "column " if len(names) == 1 else "columns "
    return prefix + ", ".join(shown)
