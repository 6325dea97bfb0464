"""Named arrays as one table: the matrix of objectives, and beside it each array with as many solutions."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from knnprune.arrays import Indices

from ...printable import printable
from ...remarks import Remark
from ...storage.origin import Origin
from ...tables.choice import Candidate
from ...tables.options import OpenOptions
from ..npy import NpyTable
from .choosing import (
    NEUTRAL,
    OBJECTIVES,
    VARIABLES,
    candidates,
    choose_matrix,
    is_matrix,
    name_rating,
    usual_length,
)
from .contents import Array, NamedArrays

_MAX_SPREAD_COLUMNS = 10_000
_NAMES_CITED = 20


@dataclass(frozen=True)
class Selection:
    """The arrays of a file that make up its table."""

    found: NamedArrays
    main: str | None
    """The array with the objectives; `None` if each is a vector of its own."""
    axes: dict[str, int]
    """The axis of solutions of each array that travels with the rows, the main one first."""
    candidates: Sequence[Candidate]
    transposed: bool = False

    def cut(self, name: str, rows: Indices) -> Array:
        """Return some solutions of an array, in its own type and orientation."""
        return self.found.arrays[name].take(rows, self.axes[name])

    def by_rows(self, name: str) -> Array:
        """Return an array with a row for each solution. A single column becomes a vector."""
        array = np.moveaxis(self.found.arrays[name], self.axes[name], 0)
        return array[:, 0] if array.shape[1:] == (1,) else array

    def misread_with(self, row_count: int) -> list[str]:
        """Return the arrays in which, once they have so many solutions, another axis would pass for them."""
        misread = []
        for name, axis in self.axes.items():
            shape = self.found.arrays[name].shape
            cut = (*shape[:axis], row_count, *shape[axis + 1 :])
            if row_count > 1 and _solution_axis(cut, row_count, self.transposed) != axis:
                misread.append(name)
        return misread

    def uncut(self, row_count: int) -> list[str]:
        """Return the entries that have an axis as long as the table, and yet cannot be cut with it."""
        return [
            name
            for name, shape in self.found.unread_shapes.items()
            if row_count > 1 and row_count in shape and not self.travels(name)
        ]

    def travels(self, name: str) -> bool:
        """Tell whether an array goes with the rows, or some field of a struct does."""
        return any(f"{each}.".startswith(f"{name}.") for each in self.axes)

    def left_behind(self) -> list[str]:
        """Return the other entries. A struct of which nothing travels is named as a whole."""
        found, in_use = self.found, {name.partition(".")[0] for name in self.axes}
        others = [
            name for name in (*found.unreadable, *found.arrays, *found.settings) if name not in self.axes
        ]
        names = (name if (root := name.partition(".")[0]) in in_use else root for name in others)
        return list(dict.fromkeys(names))


def select(found: NamedArrays, origin: Origin, options: OpenOptions) -> Selection:
    """Choose the matrix, and the arrays that go with it."""
    arrays = {
        name: array.T if options.transpose and array.ndim == 2 else array
        for name, array in found.arrays.items()
        if array.ndim
    }
    eligible = {
        name: array
        for name, array in arrays.items()
        if name not in found.diagonal or options.table or name_rating(name) > NEUTRAL
    }
    main = choose_matrix(eligible, found.unreadable, options.table, origin)
    row_count = usual_length(arrays, found.unreadable, origin) if main is None else len(arrays[main])
    axes = {
        name: axis
        for name in sorted(arrays, key=lambda name: name != main)
        if (axis := _solution_axis(found.arrays[name].shape, row_count, options.transpose)) is not None
    }
    matrices = [name for name, array in arrays.items() if name == main or is_matrix(array)]
    return Selection(found, main, axes, candidates(arrays, matrices), options.transpose)


def _solution_axis(shape: tuple[int, ...], row_count: int, transposed: bool) -> int | None:
    """Of the axes with that length, prefer the first and then the last.

    >>> [_solution_axis(shape, 4, False) for shape in [(4, 4), (1, 4), (8, 4, 4), (3, 2)]]
    [0, 1, 2, None]
    """
    axes = (1, 0) if transposed and len(shape) == 2 else (0, *range(len(shape) - 1, 0, -1))
    return next((axis for axis in axes if shape[axis] == row_count), None)


class ArraysTable(NpyTable):
    """The arrays that travel, spread over columns."""

    def __init__(self, origin: Origin, format_name: str, selection: Selection) -> None:
        self.selection, main = selection, selection.main
        beside = {name: selection.by_rows(name) for name in selection.axes}
        self.too_wide = [name for name, array in beside.items() if name != main and _is_too_wide(array)]
        """The arrays that have no columns, and so travel only to a file of named arrays."""
        beside = {name: array for name, array in beside.items() if name not in self.too_wide}
        if main and len(beside) == 1:
            super().__init__(origin, beside[main])
        else:
            is_table = main in selection.found.tables
            super().__init__(
                origin, as_records(_with_own_names(main, beside) if main and is_table else beside)
            )
            if main:
                self._mark_objectives(main, beside)
                self._protect_other_fronts(main, beside)
        self.format_name, self.transposed, self.table_name = format_name, selection.transposed, main
        for name in selection.found.diagonal - {main}:
            self.columns.labels.update(self.columns.vectors.get(name, ()))
        if uncut := selection.uncut(self.row_count):
            self.why_irreplaceable = f"the pairing of the rows with {self.cite(uncut)}, which cannot be cut"
        self._say_what_travels()

    def warn_of_repeats(self, names: Iterable[str]) -> None:
        """Take the names in the file. Appending to it, as `save -append` does, may have repeated one."""
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            cited = self.cite(repeated)
            problem = f"holds {cited} more than once; only the last value is read"
            self.remarks.append(Remark.warning("repeated-name", self.origin.says(problem)))
            self.why_irreplaceable = f"the earlier values of {cited}"

    def tables_in_file(self) -> Sequence[Candidate]:
        return self.selection.candidates

    def how_read(self) -> dict[str, str]:
        facts = {"arrays": list(self.selection.axes), "left behind": self.selection.left_behind()}
        problems = {f"not read: {name}": why for name, why in self.selection.found.unreadable.items()}
        return {fact: ", ".join(names) for fact, names in facts.items() if names} | problems

    def cite(self, names: list[str]) -> str:
        """Return the whole names of some entries, for a message."""
        cited = ", ".join(f"'{printable(name)}'" for name in names[:_NAMES_CITED])
        if len(names) <= _NAMES_CITED:
            return cited
        command = Origin(self.origin.path).inspect_command  # without --table, so that it lists all arrays
        return f"{cited} and {len(names) - _NAMES_CITED:,} more ({command} lists all)"

    def _mark_objectives(self, main: str, arrays: dict[str, Array]) -> None:
        """The objectives are the matrix, or are among its columns; what travels beside it is none."""
        width = len(NpyTable(self.origin, arrays[main][:0]).columns.names)
        self.columns.labels = set(range(width, len(self.columns.names)))
        rating = name_rating(main)
        if not arrays[main].dtype.names and (rating == OBJECTIVES or max(map(name_rating, arrays)) > rating):
            self.columns.declared = dict.fromkeys(range(width), False)

    def _protect_other_fronts(self, main: str, arrays: dict[str, Array]) -> None:
        """A matrix with the shape of the objectives may be a reference front, which must stay whole."""
        alike = [
            name for name, array in arrays.items() if is_matrix(array) and array.shape == arrays[main].shape
        ]
        if others := [name for name in alike if name != main and name_rating(name) != VARIABLES]:
            self.why_irreplaceable = f"rows of {self.cite(others)}, which may be another front"

    def _say_what_travels(self) -> None:
        """An array may have as many rows by chance, as another solver's front does."""
        main, left_behind = self.selection.main, self.selection.left_behind()
        joined = [name for name in self.selection.axes if name != main and name not in self.too_wide]
        parts = []
        if main and joined:
            parts.append(f"read {self.cite([main])}, and joined {self.cite(joined)} to its rows")
        elif joined or (main and left_behind):
            parts.append(f"read {self.cite([main] if main else joined)}")
        if self.too_wide:
            limit = f"more than {_MAX_SPREAD_COLUMNS:,} values for each solution"
            parts.append(f"only .mat and .npz can hold {self.cite(self.too_wide)}, with {limit}")
        if left_behind:
            parts.append(f"not part of the rows: {self.cite(left_behind)}")
        if parts:
            self.remarks.append(Remark.note("chosen-table", self.origin.says("; ".join(parts))))


def _is_too_wide(array: Array) -> bool:
    return array.ndim > 2 and array[:1].size > _MAX_SPREAD_COLUMNS


def _with_own_names(main: str, arrays: dict[str, Array]) -> dict[str, Array]:
    """Put a table's columns in its place, so that `-c cost` works whatever else travels."""
    columns = {name: arrays[main][name] for name in arrays[main].dtype.names or ()}
    others = {name: array for name, array in arrays.items() if name != main}
    return columns | others if columns.keys().isdisjoint(others) else arrays


def as_records(arrays: dict[str, Array]) -> Array:
    """Return a record array with a field for each array. They have a row for each record."""
    row_count = len(next(iter(arrays.values())))
    records = np.empty(row_count, [(name, array.dtype, array.shape[1:]) for name, array in arrays.items()])
    for name, array in arrays.items():
        records[name] = array
    return records
