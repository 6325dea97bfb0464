"""The warning on the hypervolume's reference point."""

from collections.abc import Iterator

from ..detection.advice import Advice
from ..printable import plural


def advise_on_reference(beyond: int, rows: int, noun: str) -> Iterator[Advice]:
    """Warn of rows `beyond` the reference point, since a hypervolume of 0 puzzles people."""
    if beyond:
        lie, add = ("lies", "adds") if beyond == 1 else ("lie", "add")
        counted = f"{beyond:,} of {plural(rows, noun)}"
        text = f"{counted} {lie} at or beyond the reference point and {add} no hypervolume"
        yield Advice("rows beyond the reference point", f"{text}; give a worse --ref-point")
