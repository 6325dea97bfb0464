"""Between Arrow and NumPy, through buffers: pyarrow's own conversions import pandas, which takes 0.3 s."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from knnprune.arrays import Mask


def reader_of(data: bytes | memoryview | NDArray[np.uint8], ending: bytes = b"") -> pa.BufferReader:
    """Return a reader over a copy that Arrow owns.

    Arrow's threads may let go of a buffer late, and need the GIL for one of Python's: at exit, that aborts.
    """
    buffer = pa.allocate_buffer(len(data) + len(ending))
    view = np.frombuffer(buffer, np.uint8)
    view[: len(data)] = np.frombuffer(data, np.uint8)
    view[len(data) :] = np.frombuffer(ending, np.uint8)
    return pa.BufferReader(buffer)


def copy_values(column: pa.ChunkedArray, out: NDArray[Any], null: float) -> None:
    """Copy a column into `out`, which has the same type and length."""
    start = 0
    for chunk in filter(len, column.chunks):
        validity, values = chunk.buffers()
        target, stop = out[start : start + len(chunk)], chunk.offset + len(chunk)
        target[:] = np.frombuffer(values, out.dtype, stop)[chunk.offset :]
        if chunk.null_count:
            valid = np.unpackbits(np.frombuffer(validity, np.uint8), count=stop, bitorder="little")
            target[valid[chunk.offset :] == 0] = null
        start += len(chunk)


def to_numpy(column: pa.ChunkedArray, dtype: type[np.generic] | np.dtype[Any], null: float) -> NDArray[Any]:
    """Return a numeric column as `dtype`."""
    out, kind = np.empty(len(column), dtype), pa.from_numpy_dtype(dtype)
    # Any cast loads pyarrow.compute, which takes as long as reading a million rows.
    copy_values(column if column.type == kind else column.cast(kind, safe=False), out, null)
    return out


def validity(column: pa.ChunkedArray) -> Mask:
    """Return where a column is not null."""
    return to_numpy(column.is_valid(), np.uint8, 0).view(bool)


def from_numpy(values: NDArray[Any], valid: Mask | None = None) -> pa.ChunkedArray:
    """Return a column of booleans, integers or floats; null where it is not `valid`."""
    values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
    data = _bits(values) if values.dtype == bool else pa.py_buffer(values)
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.chunked_array([pa.Array.from_buffers(kind, len(values), [_bits(valid), data])])


def from_strings(cells: Sequence[str], valid: Mask | None = None) -> pa.ChunkedArray:
    """Return a column of text; null where it is not `valid`. A lone surrogate is spelled out."""
    return from_bytes([cell.encode(errors="backslashreplace") for cell in cells], valid).cast(pa.string())


def from_bytes(cells: Sequence[bytes], valid: Mask | None = None) -> pa.ChunkedArray:
    """Return a column of bytes; null where it is not `valid`."""
    offsets = np.cumsum([0, *map(len, cells)], dtype=np.int64)
    buffers = [_bits(valid), pa.py_buffer(offsets), pa.py_buffer(b"".join(cells))]
    return pa.chunked_array([pa.Array.from_buffers(pa.large_binary(), len(cells), buffers).cast(pa.binary())])


def _bits(flags: Mask | None) -> pa.Buffer | None:
    return None if flags is None else pa.py_buffer(np.packbits(flags, bitorder="little"))
