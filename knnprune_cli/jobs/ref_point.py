"""The hypervolume's reference point, which users give and see in the file's units, whatever --log does."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats

from ..detection.advice import Advice
from ..inputs.model import Solutions
from ..printable import plural
from .per_objective import as_spaced, one_for_each


class Reference(NamedTuple):
    in_file_units: list[float]
    spaced: Floats
    """As `Solutions.points` would hold it."""


def choose_reference(
    given: Sequence[float] | None, points: Floats, maximize: Sequence[bool], solutions: Solutions
) -> Reference:
    """Return the given reference point, or one just beyond the rows, which are spaced as the archive's."""
    from knnprune.selection.statistics.hypervolume import default_reference

    if given is not None:
        values = one_for_each("--ref-point", given, solutions)
        return Reference(values, np.array(as_spaced("--ref-point", values, solutions)))
    spaced = default_reference(points, maximize)
    with np.errstate(over="ignore"):
        return Reference(np.nan_to_num(np.where(solutions.logarithmic, 10**spaced, spaced)).tolist(), spaced)


def advise_on_reference(beyond: int, rows: int, noun: str) -> Iterator[Advice]:
    """Warn of rows `beyond` the reference point, since a hypervolume of 0 puzzles people."""
    if beyond:
        lie, add = ("lies", "adds") if beyond == 1 else ("lie", "add")
        counted = f"{beyond:,} of {plural(rows, noun)}"
        text = f"{counted} {lie} at or beyond the reference point and {add} no hypervolume"
        yield Advice("rows beyond the reference point", f"{text}; give a worse --ref-point")


def count_beyond(points: Floats, reference: Sequence[float] | Floats, maximize: Sequence[bool]) -> int:
    """Count the rows that are not better than the reference point in every objective."""
    is_inside = np.ones(len(points), np.bool_)
    for column, bound, is_maximized in zip(points.T, reference, maximize, strict=True):
        is_inside &= column > bound if is_maximized else column < bound
    return len(points) - int(np.count_nonzero(is_inside))
