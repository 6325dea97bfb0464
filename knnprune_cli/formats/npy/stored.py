"""The array in an NPY file, which stays there until some of its rows are asked for."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from ...errors import KnnpruneError
from ...printable import reason
from ...storage.loading import FileSource, Source
from ...storage.origin import Origin

_MAX_HEADER_BYTES = 1 << 18  # NumPy's own limit of 10,000 refuses a record of some 500 fields
_DAMAGE = (ValueError, TypeError, LookupError, OverflowError, SyntaxError, TokenError, RecursionError)


@dataclass(frozen=True)
class StoredArray:
    source: Source
    offset: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    by_columns: bool
    """Whether the first axis runs fastest, as in Fortran."""

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        start, stop, _ = rows.indices(self.shape[0])
        width, count = math.prod(self.shape[1:]), stop - start
        if self.by_columns and 0 < count < self.shape[0]:
            content = b"".join(self._read(column * self.shape[0] + start, count) for column in range(width))
        else:
            content = self._read(start * width, count * width)
        if isinstance(self.source, FileSource) and self.source.has_changed():
            raise self.source.change_error()
        return np.ndarray(
            (count, *self.shape[1:]), self.dtype, content, order="F" if self.by_columns else "C"
        )

    def transposed(self) -> "StoredArray":
        return replace(self, shape=self.shape[::-1], by_columns=not self.by_columns)

    def _read(self, first: int, count: int) -> bytes:
        start = self.offset + first * self.dtype.itemsize
        return self.source.read(start, start + count * self.dtype.itemsize)


def load_array(origin: Origin, data: bytes) -> NDArray[Any]:
    """Return the whole array in the bytes of an NPY file, whatever its shape. It is read-only."""
    with _damage_reported(origin):
        array = _checked(Source(origin, data))
        return np.ndarray(
            array.shape, array.dtype, data, array.offset, order="F" if array.by_columns else "C"
        )


def claimed_shape(origin: Origin, data: bytes) -> tuple[int, ...]:
    """Return the shape in the header of an NPY file that cannot be loaded; none if that is damaged too."""
    try:
        return _described(Source(origin, data)).shape
    except (KnnpruneError, *_DAMAGE):
        return ()


def stored_array(source: Source) -> StoredArray:
    """Return the array of a file that must have rows."""
    with _damage_reported(source.origin):
        array = _checked(source)
        if not array.shape or (array.shape[0] and source.size == array.offset) or array.dtype.shape:
            raise source.origin.error(f"has the shape {array.shape}, not rows by columns")
        array[:0]  # NumPy has limits of its own on a shape
    return array


@contextmanager
def _damage_reported(origin: Origin) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise origin.error(f"damaged NPY: {reason(error)}") from None


def _checked(source: Source) -> StoredArray:
    """Check the header's claims against the file before anything is allocated."""
    array, origin = _described(source), source.origin
    if array.dtype.hasobject:
        raise origin.error("holds pickled objects, which are never loaded; save it with dtype=float")
    claimed, held = math.prod(array.shape) * array.dtype.itemsize, source.size - array.offset
    if claimed != held:
        cause = "it is cut short" if claimed > held else "were several arrays saved to it?"
        raise origin.error(f"its NPY header claims {claimed:,} bytes, but {held:,} follow; {cause}")
    if min(array.shape, default=0) < 0:
        raise origin.error(f"has the shape {array.shape}, not rows by columns")
    return array


def _described(source: Source) -> StoredArray:
    stream = io.BytesIO(source.read(0, min(source.size, 2 * _MAX_HEADER_BYTES)))
    version = npy_format.read_magic(stream)
    if version not in ((1, 0), (2, 0), (3, 0)):
        raise ValueError(f"there is no version {version[0]}.{version[1]}")
    size = int.from_bytes(stream.read(2 if version == (1, 0) else 4), "little")
    if size > _MAX_HEADER_BYTES:
        raise source.origin.error(
            f"has an NPY header of {size:,} bytes, and the limit is {_MAX_HEADER_BYTES:,}"
        )
    header, offset = stream.read(size), stream.tell()
    if len(header) < size:
        raise ValueError("its header is cut short")
    # NumPy offers no reader for version 3, which is version 2 in UTF-8.
    if version == (3, 0):
        header = header.decode().encode("ascii", "backslashreplace")
    with warnings.catch_warnings(action="ignore"):  # about headers that Python 2 wrote
        stream = io.BytesIO(len(header).to_bytes(4, "little") + header)
        shape, by_columns, dtype = npy_format.read_array_header_2_0(stream, max_header_size=len(header))
    return StoredArray(source, offset, dtype, shape, by_columns)
