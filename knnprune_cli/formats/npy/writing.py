"""Kept rows as NPY."""

import io
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from ...flag_names import Flag
from ...printable import quoted
from ...remarks import Remark
from ...tables.converting import as_texts, flat_table, with_unique_names
from ...tables.kept import Kept
from ...tables.values.lists import is_numeric
from ...tables.values.narrowing import EXACT_INTEGERS
from ...tables.values.numbers import as_floats, fits_floats
from ...tables.values.numpy_bridge import to_numpy, validity
from .table import NpyTable


def write(kept: Kept, format_name: str) -> bytes:
    shares = [(table, rows) for table, rows in kept.shares() if isinstance(table, NpyTable)]
    alike = len({(table.array.dtype, table.array.shape[1:]) for table, _ in shares}) == 1
    if alike and len(shares) == len(kept.inputs.tables) and not kept.added:
        arrays = [table.take(rows) for table, rows in shares]
        return encode_array(np.concatenate(arrays, dtype=arrays[0].dtype))
    return encode_array(_to_array(numpy_columns(kept)))


def numpy_columns(kept: Kept) -> dict[str, NDArray[Any]]:
    """Return each column of the kept rows as a vector of numbers, booleans or text."""
    table = with_unique_names(flat_table(kept))
    return {name: from_arrow(name, table[name], kept) for name in table.column_names}


def promotes_exactly(arrays: Collection[NDArray[Any]]) -> bool:
    """Tell whether the common type of some arrays of numbers holds all their integers."""
    if np.result_type(*{array.dtype for array in arrays}).kind != "f":
        return True
    return all((np.abs(each / EXACT_INTEGERS) < 1).all() for each in arrays if each.dtype.kind != "f")


def _to_array(columns: dict[str, NDArray[Any]]) -> NDArray[Any]:
    """Return a plain matrix if it can hold every value exactly, and else a record array."""
    arrays = list(columns.values())
    if not arrays:
        return np.empty((0, 0))
    if all(array.dtype.kind in "iuf" for array in arrays) and promotes_exactly(arrays):
        return np.column_stack(arrays)
    record = np.dtype([(name, array.dtype) for name, array in columns.items()])
    records: NDArray[Any] = np.rec.fromarrays(arrays, dtype=record)
    return records


def from_arrow(name: str, column: pa.ChunkedArray, kept: Kept) -> NDArray[Any]:
    """Return a column as numbers or booleans where NumPy holds them exactly, and else as text."""
    if pa.types.is_boolean(column.type) and not column.null_count:
        return to_numpy(column, np.uint8, 0).astype(bool)
    if is_numeric(column.type):
        return _from_numbers(name, column, kept)
    texts = as_texts(kept, name, column)
    if any(text.endswith("\0") for text in texts):
        problem = f"column {quoted(name)} has texts that end in a NUL character, which NumPy drops"
        kept.tell(Remark.warning("value-changed", problem))
    return np.array(texts, str)


def _from_numbers(name: str, column: pa.ChunkedArray, kept: Kept) -> NDArray[Any]:
    """NumPy has no null, so NaN stands for it."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if pa.types.is_floating(kind) or (pa.types.is_integer(kind) and not column.null_count):
        letter = "f" if pa.types.is_floating(kind) else "i" if pa.types.is_signed_integer(kind) else "u"
        numbers = to_numpy(column, np.dtype(f"{letter}{kind.byte_width}"), np.nan)
        if column.null_count and np.isnan(numbers[validity(column)]).any():
            problem = (
                f"column {quoted(name)} has nulls and NaNs, both written as NaN; {Flag.TO} parquet keeps them"
            )
            kept.tell(Remark.warning("value-changed", problem))
        return numbers
    if fits_floats(column):
        return as_floats(column)
    cause = "decimals" if pa.types.is_decimal(kind) else "integers, as it also has a null"
    problem = f"column {quoted(name)} is written as text, as NumPy would round its {cause}"
    kept.tell(Remark.warning("type-changed", problem))
    return np.array(as_texts(kept, name, column), str)


def encode_array(array: NDArray[Any]) -> bytes:
    """Return the file that holds `array`."""
    stream = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # that old NumPy cannot read non-Latin names
        npy_format.write_array(stream, array, allow_pickle=False)
    return stream.getvalue()
