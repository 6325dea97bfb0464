"""A file of named arrays as one table: the matrix of objectives, and beside it all that has as many rows."""

import math
import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..printable import printable, quoted
from ..storage.origin import Origin
from ..tables import roles
from ..tables.choice import Candidate, choose_table
from ..tables.column_specs import folded, listed
from ..tables.options import ReadOptions
from ..tables.table import Table
from .npy import NpyTable

Array = NDArray[Any]

_WIDEST_CARRIED = 10_000
_SURELY_OBJECTIVES = r"f_?vals?|fx|pop_?objs?|obj_?vals?"
_HINTS_AT_OBJECTIVES = r"pf|fronts?|pareto|costs?"
_HINTS_AT_VARIABLES = r"x|xs|ps|set|vars?|variables?|decs?|decisions?|params?|parameters|positions?|inputs?"


@dataclass
class NamedArrays:
    arrays: dict[str, Array] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    """What each of the other entries is, as in "holds pickled objects"."""


class ArraysTable(NpyTable):
    """The rows of several arrays, side by side."""

    candidates: Sequence[Candidate] = ()

    def tables_in_file(self) -> Sequence[Candidate]:
        return self.candidates

    def how_read(self) -> dict[str, str]:
        return {"arrays": ", ".join(self.array.dtype.names or [self.table_name or ""])}


def table_of(found: NamedArrays, origin: Origin, format_name: str, options: ReadOptions) -> Table:
    """Choose the matrix, and spread the arrays that go with it over further columns."""
    arrays = {
        name: array.T if options.transpose and array.ndim == 2 else array
        for name, array in found.arrays.items()
    }
    _refuse_unreadable_choice(found, options.table, origin)
    main = _main_matrix(arrays, options.table, origin)
    if main and options.table is None:
        _refuse_stand_in(main, arrays, origin)
    row_count = len(arrays[main]) if main else _usual_length(arrays, found, origin)
    beside = {
        name: rows for name, array in arrays.items() if (rows := _by_rows(array, row_count)) is not None
    }
    beside = {main: beside.pop(main), **beside} if main else beside
    if main and len(beside) == 1:
        table = ArraysTable(origin, arrays[main])
    else:
        table = ArraysTable(origin, _as_records(beside, row_count))
        if main:
            _mark_objectives(table, main, beside)
    table.format_name, table.transposed = format_name, options.transpose
    table.table_name = main
    table.candidates = _candidates(
        arrays, [name for name in arrays if name == main or _is_matrix(arrays[name])]
    )
    table.why_irreplaceable = "its format, which can only be read"
    if main and sum(map(_is_matrix, arrays.values())) > 1 and len(beside) == 1:
        table.notes.append(origin.says(f"read {quoted(main)}"))
    if left := [*found.unreadable, *(name for name in arrays if _is_too_much(arrays[name], row_count))]:
        table.notes.append(origin.says(f"{listed(left)} cannot be carried along"))
    return table


def _refuse_unreadable_choice(found: NamedArrays, asked: str | None, origin: Origin) -> None:
    """If the objectives cannot be read, some other matrix must not take their place."""
    best = max(map(_likeness, found.arrays), default=0)
    for name, problem in found.unreadable.items():
        if folded(name) == folded(asked) if asked else _likeness(name) > max(best, 0):
            raise origin.error(f"{quoted(name)} {problem}")


def _refuse_stand_in(main: str, arrays: dict[str, Array], origin: Origin) -> None:
    """Nor must `X` be pruned because `F` has one column, three axes or complex numbers."""
    for name, array in arrays.items():
        if _likeness(name) > 1 > _likeness(main) and array.size > 1 and array.dtype.kind in "iufc":
            problem = f"{quoted(name)} is {_shape(array)}, and no matrix of real objectives"
            raise origin.error(f"{problem}; --table {shlex.quote(printable(main))} reads that matrix instead")


def _main_matrix(arrays: dict[str, Array], asked: str | None, origin: Origin) -> str | None:
    """Return the array that `--table` names, or that the names point to; `None` if vectors are the table."""
    if asked is None:
        names = [name for name, array in arrays.items() if _is_matrix(array)]
        # A front of one solution is a single row.
        names = names or [name for name, array in arrays.items() if array.ndim == 2 and _likeness(name) > 1]
        best = max(map(_likeness, names), default=-1)
        if best < 0 and sum(map(_is_numeric_vector, arrays.values())) > 1:
            return None
        likeliest = [name for name in names if _likeness(name) == best]
        if len(likeliest) == 1 and (best > 0 or len(names) == 1 or _same_rows(arrays, names)):
            return likeliest[0]
        if not names:
            return None
    else:
        names = list(arrays)
    candidates = _candidates(arrays, names)
    return candidates[choose_table(candidates, asked, origin)].name


def _candidates(arrays: dict[str, Array], names: list[str]) -> list[Candidate]:
    """Return those arrays as tables to choose from, the likeliest first."""
    likeliest_first = sorted(names, key=_likeness, reverse=True)
    return [Candidate(name, len(arrays[name]), _width(arrays[name])) for name in likeliest_first]


def _likeness(name: str) -> int:
    """Rate how much a name sounds like objectives.

    >>> [_likeness(name) for name in ("result.F", "fval", "paretoFront", "data", "pareto_set", "X")]
    [2, 2, 1, 0, -1, -1]
    """
    last = name.rpartition(".")[2]
    if roles.says_objectives(folded(last)) or re.fullmatch(_SURELY_OBJECTIVES, folded(last)):
        return 2
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*", last)]
    if any(re.fullmatch(_HINTS_AT_VARIABLES, word) for word in words):
        return -1
    hints = f"{_HINTS_AT_OBJECTIVES}|{_SURELY_OBJECTIVES}"
    return int(any(roles.may_hold_objectives(word) or re.fullmatch(hints, word) for word in words))


def _is_matrix(array: Array) -> bool:
    if array.dtype.names:
        return array.ndim == 1
    return array.dtype.kind in "iuf" and array.ndim == 2 and array.shape[0] != 1 and array.shape[1] > 1


def _is_numeric_vector(array: Array) -> bool:
    return array.dtype.kind in "iuf" and array.ndim <= 2 and array.size == max(array.shape) > 1


def _same_rows(arrays: dict[str, Array], names: list[str]) -> bool:
    return len({len(arrays[name]) for name in names}) == 1


def _width(array: Array) -> int:
    return len(array.dtype.names or ()) or math.prod(array.shape[1:])


def _shape(array: Array) -> str:
    return " × ".join(map(str, array.shape))


def _usual_length(arrays: dict[str, Array], found: NamedArrays, origin: Origin) -> int:
    """Return the length that most vectors have: with no matrix, they are the columns."""
    lengths = Counter(array.size for array in arrays.values() if _is_numeric_vector(array)).most_common(2)
    if len(lengths) == 1 or (lengths and lengths[0][1] > lengths[1][1]):
        return lengths[0][0]
    shapes = [f"{quoted(name)} is {_shape(array)}" for name, array in arrays.items()]
    problems = [f"{quoted(name)} {problem}" for name, problem in found.unreadable.items()]
    raise origin.error("; ".join(["holds no matrix of numbers", *[*problems, *shapes][:4]]))


def _by_rows(array: Array, row_count: int) -> Array | None:
    """Return an array with a row for each solution, if it has one. It may lie either way."""
    if array.shape in ((row_count, 1), (1, row_count)):
        return array.reshape(row_count)
    if array.ndim == 2 and len(array) != row_count == array.shape[1]:
        return array.T
    return array if len(array) == row_count and not _is_too_much(array, row_count) else None


def _is_too_much(array: Array, row_count: int) -> bool:
    return len(array) == row_count and array.ndim > 2 and _width(array) > _WIDEST_CARRIED


def _as_records(arrays: dict[str, Array], row_count: int) -> Array:
    records = np.empty(row_count, [(name, array.dtype, array.shape[1:]) for name, array in arrays.items()])
    for name, array in arrays.items():
        records[name] = array
    return records


def _mark_objectives(table: Table, main: str, arrays: dict[str, Array]) -> None:
    """The objectives are the matrix, or are among its columns; what travels beside it is none."""
    columns = table.columns
    width = len(NpyTable(table.origin, arrays[main][:0]).columns.names)
    columns.labels = set(range(width, len(columns.names)))
    if not arrays[main].dtype.names and (
        _likeness(main) > 1 or max(map(_likeness, arrays)) > _likeness(main)
    ):
        columns.declared = dict.fromkeys(range(width), False)
