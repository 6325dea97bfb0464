"""A workspace as one table: its variables become named arrays, and are cut down to the kept solutions.

A field of a struct or a property of an object is the array `name.field`. The cells of a vector, and so
a field of a vector of structs, are stacked to an array with a row for each.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from ...remarks import Tell
from ...tables.values.numpy_bridge import from_bytes, from_numpy
from ..named_arrays import Array, ArraysTable, Limits, NamedArrays, Selection, UnreadableError, as_records
from ..named_arrays.contents import BYTES_PER_ARRAY
from ..npy import promotes_exactly
from .values import (
    RAW_BYTE,
    Unread,
    Value,
    Workspace,
    cell_array,
    is_cell,
    is_na,
    is_object,
    is_struct,
    text_array,
)

if TYPE_CHECKING:
    from .octave_writing import Spelling

_MAX_DOTS_IN_NAME = 8
_NO_ARRAY = "is not an array of numbers or text; convert it in MATLAB, with full or cell2mat"


class WorkspaceTable(ArraysTable):
    """A table that can give back its whole workspace, with only some solutions in it."""

    version: str | None = None
    """That of a MAT file."""
    global_names: Collection[str] = ()
    """The variables that were saved as `global`."""
    has_scipys_emoji = False
    """Whether the file stores emoji as SciPy does. MATLAB and Octave have another way."""
    octave_spelling: "Spelling"

    def __init__(self, format_name: str, selection: Selection, workspace: Workspace, limits: Limits) -> None:
        super().__init__(limits.origin, format_name, selection)
        self.workspace, self._max_size = workspace, limits.max_size
        for column in self.boolean_columns():  # In MATLAB, a logical is a number too.
            self.columns.numeric[column] = True
            self.columns.labels.add(column)

    def how_read(self) -> dict[str, str]:
        return ({"version": self.version} if self.version else {}) | super().how_read()

    def _to_arrow(self, values: Array) -> pa.ChunkedArray:
        """Octave's NA is a null, and text that is not UTF-8 is bytes."""
        if values.dtype.kind == "f" and (missing := is_na(values)).any():
            return from_numpy(values, ~missing)
        if values.dtype.kind == "U" and self.format_name == "octave" and any(map(RAW_BYTE.search, values)):
            return from_bytes([text.encode(errors="surrogateescape") for text in values])
        return super()._to_arrow(values)

    def cut_workspace(self, rows: Indices, tell: Tell) -> Workspace:
        """Return all variables, of which those that travel hold only these rows."""
        limits = Limits(self.origin, self._max_size)
        return {name: self._cut(name, value, rows, limits) for name, value in self.workspace.items()}

    def _cut(self, name: str, value: Value, rows: Indices, limits: Limits) -> Value:
        axes = {axis for each, axis in self.selection.axes.items() if f"{each}.".startswith(f"{name}.")}
        if not axes:
            return value
        if name in self.selection.found.tables:
            return _take(value, rows, 0, limits)
        array = plain(value, limits)
        if is_struct(array) and (array.size == 1 or 0 not in axes):
            fields = array.copy()
            for key in array.dtype.names:
                inner = self._cut(f"{name}.{key}", _field(array, key), rows, limits)
                fields[key] = cell_array([inner], array.shape) if array.size == 1 else inner
            if not is_object(value):
                return fields
            from . import objects

            return objects.with_fields(value, fields)
        if not array.dtype.hasobject:
            return _take(value, rows, axes.pop(), limits)
        if 0 in axes:  # Each element is a solution.
            return _take(value, rows, _long_axis(array), limits)
        vectors = [each.ravel("F")[rows] for each in array.flat]  # Each cell has a number for each solution.
        lying = [
            np.expand_dims(vector, 1 - _long_axis(old))
            for vector, old in zip(vectors, array.flat, strict=True)
        ]
        return cell_array(lying, array.shape)


def named_arrays(workspace: Workspace, limits: Limits, diagonal: Collection[int] = ()) -> NamedArrays:
    """`diagonal` has the `id` of each array that was stored as a diagonal or a permutation matrix."""
    collector = _Collector(limits)
    for name, value in workspace.items():
        collector.add(name, value)
    found = collector.found
    found.diagonal = {name for name, array in found.arrays.items() if id(array) in diagonal}
    return found


def plain(value: Value, limits: Limits) -> Value:
    """Return an object as an array or a struct, or else as `Unread`. Other values stay as they are."""
    if not is_object(value):
        return value
    from . import objects

    return objects.as_array(value, limits)


def stacked(cells: Array, limits: Limits) -> Array | None:
    """Return a row for each cell, if all hold one text, or equally many numbers, as `pop(i).Cost` do."""
    if not cells.size or cells.size != max(cells.shape):
        return None
    values = [plain(each, limits) for each in cells.flat]
    if any(type(each) is not np.ndarray for each in values):
        return None
    kinds = {each.dtype.kind for each in values if each.size}
    if (
        kinds <= {"U"}
        and all(each.size <= 1 for each in values)
        and any(each.dtype.kind == "U" for each in values)
    ):
        return text_array(["".join(each.ravel().tolist()) for each in values], limits)
    if not (kinds <= set("biufc") or kinds in ({"M"}, {"m"})) or len({each.size for each in values}) > 1:
        return None
    if not kinds:
        return np.empty((len(values), 0))
    limits.add_bytes(8 * len(values) * values[0].size)  # Objects can share one large value.
    rows = [each.ravel("F") for each in values]
    if not promotes_exactly(rows):  # such as 64-bit seeds beside a NaN
        texts = [str(number) for row in rows for number in row.tolist()]
        return text_array(texts, limits).reshape(len(rows), -1)
    return np.stack(rows)


@dataclass
class _Collector:
    limits: Limits
    found: NamedArrays = field(default_factory=NamedArrays)
    seen_objects: set[int] = field(default_factory=set)
    """Objects can refer to each other, in circles too, so each is taken only under its first name."""

    def add(self, name: str, value: Value, struct_array_name: str | None = None) -> None:
        """A field of an array of structs is cut with that array, and so is known by its name as well."""
        self.limits.add_bytes(BYTES_PER_ARRAY)
        try:
            self._add(name, value)
        except UnreadableError as error:
            self.found.unreadable[name] = str(error)
            self.found.unread_shapes[struct_array_name or name] = getattr(value, "shape", ())

    def _add(self, name: str, value: Value) -> None:
        if name.count(".") > _MAX_DOTS_IN_NAME:
            raise UnreadableError(f"is nested in too many structs, and the limit is {_MAX_DOTS_IN_NAME}")
        if is_object(value):
            from . import objects

            if objects.is_table(value):
                self._add_table(name, objects.table_columns(value, self.limits))
                return
            identity, value = id(value), plain(value, self.limits)
            if is_struct(value) and identity in self.seen_objects:
                raise UnreadableError("is an object that has another name as well")
            self.seen_objects.add(identity)
        if isinstance(value, Unread):
            if not value.is_function:
                raise UnreadableError(value.problem)
            self.found.settings.append(name)
        elif is_struct(value):
            for key in value.dtype.names:
                self.add(f"{name}.{key}", _field(value, key), None if value.size == 1 else name)
        else:
            self.found.arrays[name] = self._array(value)

    def _add_table(self, name: str, columns: dict[str, Array]) -> None:
        if "" in columns:
            raise UnreadableError("is a table in which a variable has no name")
        arrays = {}
        for key, column in columns.items():
            try:
                array = self._array(column)
                arrays[key] = array[:, 0] if array.shape[1:] == (1,) else array
            except UnreadableError as error:
                self.found.unreadable[f"{name}.{key}"] = str(error)
        if not arrays:
            raise UnreadableError("is a table without numbers or text")
        self.found.arrays[name] = as_records(arrays)
        self.found.tables.add(name)

    def _array(self, value: Value) -> Array:
        array = stacked(value, self.limits) if is_cell(value) else value
        if type(array) is not np.ndarray:
            raise UnreadableError(_NO_ARRAY)
        return array


def _field(structs: Array, name: str) -> Value:
    """Return the field of one struct, or a cell array with that of each."""
    return structs[name].item() if structs.size == 1 else structs[name]


def _long_axis(vector: Array) -> int:
    return int(np.argmax(vector.shape))


def _take(value: Value, rows: Indices, axis: int, limits: Limits) -> Value:
    if not is_object(value):
        return value.take(rows, axis)
    from . import objects

    return objects.take(value, rows, axis, limits)
