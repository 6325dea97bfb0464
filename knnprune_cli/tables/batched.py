"""Tables whose values have Arrow's types, and are read in batches."""

import sys
from abc import abstractmethod
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices

from ..printable import excerpt
from ..storage.origin import Origin
from .columns import Columns, check_width
from .table import Table, rounded_to
from .values.dictionaries import decoded_type
from .values.lists import is_numeric, is_vector, list_element, list_lengths
from .values.nesting import MemberPath, has_members, member
from .values.numbers import as_floats
from .values.numpy_bridge import from_numpy
from .values.spelling import plain_values, spell

_Piece = TypeVar("_Piece", pa.Table, pa.ChunkedArray)
_WITHOUT_VIEWS = {pa.string_view().id: pa.large_string(), pa.binary_view().id: pa.large_binary()}


class _Place(NamedTuple):
    """Where a column's values are stored."""

    field: int
    path: MemberPath
    length: int | None
    """The usual length of the list that it is an `element` of."""
    element: int
    kind: pa.DataType
    """The type of the whole field."""

    def values(self, stored: pa.ChunkedArray) -> pa.ChunkedArray:
        values = member(stored, self.path)
        return values if self.length is None else list_element(values, self.length, self.element)

    def rounded(self, number: float) -> float | None:
        """Return a number in the precision of the values, if those are floats."""
        kind = self.kind
        for at in self.path:
            kind = kind.field(at).type
        kind = decoded_type(kind if self.length is None else kind.value_type)
        return rounded_to(np.dtype(f"f{kind.byte_width}"), number) if pa.types.is_floating(kind) else None


class BatchedTable(Table):
    """Stored *fields*, spread over columns.

    A struct has a column for each of its fields, and a list of numbers for each element of its usual length.
    """

    def __init__(
        self, origin: Origin, format_name: str, row_count: int, head: pa.Table, max_size: int = sys.maxsize
    ) -> None:
        """The `head` is the first rows, or all. `max_size` bounds the bytes that any one request holds."""
        self.max_size = max_size
        super().__init__(origin, format_name, row_count, Columns([], []))
        self.lay_out(head)

    def lay_out(self, head: pa.Table, whole: Container[str] = ()) -> None:
        """Make the columns from the fields of `head`. Those that stay `whole` are one column each."""
        self.columns = Columns([], [])
        self._places: list[_Place] = []
        for field, (name, values) in enumerate(zip(head.column_names, head.columns, strict=True)):
            if name in whole:
                self.columns.add(name, numeric=False)
                self._places.append(_Place(field, (), None, 0, values.type))
            else:
                self._add(name, field, values.type, (), values)

    @abstractmethod
    def batches(self, fields: list[int]) -> Iterable[pa.Table]:
        """Yield those ascending fields of all rows, in at least one batch."""

    def _add(self, name: str, field: int, kind: pa.DataType, path: MemberPath, head: pa.ChunkedArray) -> None:
        if has_members(head.type):
            start = len(self._places)
            for at, inner in enumerate(head.type):
                self._add(f"{name}.{inner.name}", field, kind, (*path, at), member(head, (at,)))
            self.columns.vectors[name] = range(start, len(self._places))
            return
        pieces = [head] if len(head) == self.row_count else self._pieces(field, path)
        length = _usual_length(head, pieces, self.row_count) if is_vector(head.type) else None
        check_width(len(self._places) + (length or 1), self.origin)
        numeric = length is not None or (is_numeric(head.type) and _has_values(head, pieces))
        self.columns.add(name, numeric, length)
        self._places += [_Place(field, path, length, element, kind) for element in range(length or 1)]

    def _pieces(self, field: int, path: MemberPath) -> Iterator[pa.ChunkedArray]:
        for batch in self.batches([field]):
            yield member(batch.column(0), path)

    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        places = [self._places[column] for column in columns]
        fields = sorted({place.field for place in places})
        self.origin.check_size(8 * self.row_count * len(places), self.max_size)
        out, start = np.empty((self.row_count, len(places))), 0
        for batch in self.batches(fields) if fields else ():
            for at, place in enumerate(places):
                stored = batch.column(fields.index(place.field))
                out[start : start + len(batch), at] = as_floats(place.values(stored))
            start += len(batch)
        return out

    def column(self, column: int) -> pa.ChunkedArray:
        place = self._places[column]
        values = (place.values(batch.column(0)) for batch in self.batches([place.field]))
        pieces = within_limit(values, self.origin, self.max_size)
        return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], pieces[0].type)

    def rounded_like(self, column: int, number: float) -> float | Floats | None:
        return self._places[column].rounded(number)

    def fault(self, row: int, column: int) -> str:
        place, offset = self._places[column], row
        for batch in self.batches([place.field]):
            if offset < len(batch):
                break
            offset -= len(batch)
        stored = batch.column(0).slice(offset, 1)
        (value,) = plain_values(place.values(stored))
        problem = "is empty" if value is None else f"{excerpt(spell(value))} is not a finite number"
        if place.length and (length := list_lengths(member(stored, place.path))[0]) != place.length:
            problem = f"its list has a length of {length}, and most have {place.length}"
        return self.origin.says(problem, f"{self.place(row)}, {self.columns.cite(column)}")


def within_limit(pieces: Iterable[_Piece], origin: Origin, max_size: int) -> list[_Piece]:
    """Take pieces of a table or of a column into memory, unless they are too much."""
    held, size = [], 0
    for piece in pieces:
        size += piece.nbytes
        origin.check_size(size, max_size)
        held.append(piece)
    return held


def taken(table: pa.Table, rows: Indices) -> pa.Table:
    """Return some rows of a table, holding on to no others."""
    return pa.Table.from_arrays([_taken(column, rows) for column in table.columns], schema=table.schema)


def _taken(column: pa.ChunkedArray, rows: Indices) -> pa.ChunkedArray:
    """A view points into the values of all rows, so it has to be copied some other way."""
    if plain := _WITHOUT_VIEWS.get(column.type.id):
        return _taken(column.cast(plain), rows).cast(column.type)
    if not isinstance(column.type, pa.ListViewType | pa.LargeListViewType):
        with suppress(pa.ArrowNotImplementedError):  # for a view within a list or a struct
            return column.take(from_numpy(rows))
    slices = [chunk for row in rows.tolist() for chunk in column.slice(row, 1).chunks]
    return pa.chunked_array([pa.concat_arrays([pa.nulls(0, column.type), *slices])])


def _has_values(head: pa.ChunkedArray, pieces: Iterable[pa.ChunkedArray]) -> bool:
    """Tell whether a column holds more than nulls. One without rows may hold anything."""
    return not len(head) or head.null_count < len(head) or any(each.null_count < len(each) for each in pieces)


def _usual_length(head: pa.ChunkedArray, pieces: Iterable[pa.ChunkedArray], row_count: int) -> int | None:
    """Return the length that most lists have, or the least of several. Empty lists do not count."""
    has_one_length = isinstance(head.type, pa.FixedSizeListType | pa.FixedShapeTensorType)
    counts: Counter[int] = Counter()
    for piece in pieces:
        lengths, numbers = np.unique(list_lengths(piece), return_counts=True)
        counts.update(
            {int(length): int(number) for length, number in zip(lengths, numbers, strict=True) if length}
        )
        if counts and (has_one_length or 2 * max(counts.values()) > row_count):
            break
    return max(sorted(counts), key=counts.__getitem__, default=None)
