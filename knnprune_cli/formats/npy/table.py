"""The rows of a plain array or a record array."""

import math
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from knnprune.arrays import Floats, Indices

from ...remarks import Remark, Tell
from ...storage.origin import Origin
from ...tables.column_specs import listed
from ...tables.columns import Columns, check_width
from ...tables.table import Table, rounded_to
from ...tables.values.numbers import as_floats
from ...tables.values.numpy_bridge import from_bytes, from_numpy, from_strings
from ...tables.values.spelling import is_text
from .stored import StoredArray

_BLOCK_BYTES = 4 << 20
_LEAST_BLOCK_ROWS = 1024  # or a wide array that is stored by columns would be read in crumbs


class NpyTable(Table):
    """Rows run along the first axis. They are read in blocks, so a stored array is never in memory whole."""

    def __init__(self, origin: Origin, array: NDArray[Any] | StoredArray) -> None:
        self.array = array
        super().__init__(origin, "npy", array.shape[0], Columns([], []))
        for name, values in _fields(array[:0], ""):
            width = math.prod(values.shape[1:])
            check_width(len(self.columns.names) + width, origin)
            if width:
                self.columns.add(name, values.dtype.kind in "iuf", width if values.ndim > 1 else None)
        if array.dtype.names is None:
            self.columns = Columns.unnamed(self.columns.numeric)
        if len(array.shape) > 2 or (array.dtype.names and math.prod(array.shape[1:]) > 1):
            self.why_unreadable = origin.says(f"has the shape {array.shape}, not rows by columns")
        elif array.dtype.kind == "c":
            self.why_unreadable = origin.says("holds complex numbers, which have no order")

    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        out = np.empty((self.row_count, len(columns)))
        for start, block in self._blocks():
            every = _columns(block)
            for at, values in enumerate(every[column] for column in columns):
                with np.errstate(all="ignore"):  # a long double out of range turns infinite, and is reported
                    numeric = values.dtype.kind in "biuf"
                    out[start : start + len(block), at] = (
                        values if numeric else as_floats(self._to_arrow(values))
                    )
        return out

    def column(self, column: int) -> pa.ChunkedArray:
        return self._to_arrow(np.concatenate([_columns(block)[column].copy() for _, block in self._blocks()]))

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        columns, names = _columns(self.take(rows)), self.columns.names
        if rounded := [name for name, values in zip(names, columns, strict=True) if _exceeds_float64(values)]:
            problem = f"long doubles in {listed(rounded, self.origin)} are rounded to float64"
            tell(Remark.warning("value-changed", self.origin.says(problem)))
        return pa.Table.from_arrays(list(map(self._to_arrow, columns)), names)

    def rounded_like(self, column: int, number: float) -> float | None:
        stored = _columns(self.array[:0])[column].dtype
        return rounded_to(stored, number) if stored.kind == "f" else None

    def how_read(self) -> dict[str, str]:
        kind = "records" if self.array.dtype.names else self.array.dtype.name
        return {"array": f"{' × '.join(map(str, self.array.shape))} {kind}"}

    def boolean_columns(self) -> list[int]:
        return [at for at, values in enumerate(_columns(self.array[:0])) if values.dtype == bool]

    def take(self, rows: Indices) -> NDArray[Any]:
        """Return some ascending rows as they are stored."""
        out = np.zeros((len(rows), *self.array.shape[1:]), self.array.dtype)
        for start, stop in self._spans():
            first, last = np.searchsorted(rows, [start, stop])
            if first < last:
                out[first:last] = self.array[rows[first] : rows[last - 1] + 1][rows[first:last] - rows[first]]
        return out

    def _spans(self) -> list[tuple[int, int]]:
        row_bytes = self.array.dtype.itemsize * math.prod(self.array.shape[1:])
        step = max(_BLOCK_BYTES // max(row_bytes, 1), _LEAST_BLOCK_ROWS)
        return [(start, start + step) for start in range(0, max(self.row_count, 1), step)]

    def _blocks(self) -> Iterator[tuple[int, NDArray[Any]]]:
        return ((start, self.array[start:stop]) for start, stop in self._spans())

    def _to_arrow(self, values: NDArray[Any]) -> pa.ChunkedArray:
        kind = values.dtype.kind
        if kind == "f" and values.dtype.itemsize not in (4, 8):
            with np.errstate(all="ignore"):
                values = values.astype(np.float64)
        if kind in "biuf":
            return from_numpy(values)
        if kind in "SV":
            cells = values.tolist()
            return from_bytes(cells).cast(pa.string()) if all(map(is_text, cells)) else from_bytes(cells)
        if kind == "U" and not _is_unicode(values):
            raise self.origin.error("damaged NPY: its text is not Unicode")
        return from_strings([str(cell) for cell in values])


def _fields(array: NDArray[Any], name: str) -> Iterator[tuple[str, NDArray[Any]]]:
    if array.dtype.names is None:
        yield name, array
    for field in array.dtype.names or ():
        yield from _fields(array[field], f"{name}.{field}" if name else field)


def _columns(array: NDArray[Any]) -> list[NDArray[Any]]:
    matrices = (values.reshape(len(array), math.prod(values.shape[1:])) for _, values in _fields(array, ""))
    return [column for matrix in matrices for column in matrix.T]


def _exceeds_float64(values: NDArray[Any]) -> bool:
    if values.dtype.kind != "f" or values.dtype.itemsize <= 8:
        return False
    with np.errstate(all="ignore"):
        return not np.array_equal(values, values.astype(np.float64), equal_nan=True)


def _is_unicode(values: NDArray[Any]) -> bool:
    codes = np.frombuffer(values.tobytes(), f"{values.dtype.byteorder}u4")
    return bool(codes.max(initial=0) <= sys.maxunicode)
