"""MATLAB's MAT files of versions 5 to 7, through SciPy."""

import io
import warnings
from typing import Any

import numpy as np

from ...errors import KnnpruneError
from ...printable import reason
from ...storage.loading import Source
from ...tables.options import ReadOptions
from ...tables.table import Table
from ..named_arrays import Array, NamedArrays, table_of
from . import soundness

_VERSION_7_3 = (b"\x00\x02IM", b"\x02\x00MI")
_DEEPEST = 8
_NO_ARRAY = "is no array of numbers or text; in MATLAB, make one of it, with table2array or cell2mat"


def read(source: Source, options: ReadOptions) -> Table:
    if source.head[: soundness.HEADER_BYTES].endswith(_VERSION_7_3):
        raise source.origin.error("is a MAT file of version 7.3; save it again with save(name, '-v7')")
    found = NamedArrays()
    for name, value in _variables(source, options.max_size).items():
        if not name.startswith("__"):
            _collect(name, value, found)
    return table_of(found, source.origin, "mat", options)


def _variables(source: Source, max_size: int) -> dict[str, Any]:
    try:
        from scipy.io import loadmat
    except ImportError:
        raise source.origin.error("is a MAT file, which needs SciPy: install the extra 'mat'") from None
    data = source.whole()
    try:
        soundness.check(data, source.origin, max_size)
        with warnings.catch_warnings(action="ignore"):
            return dict(loadmat(io.BytesIO(data)))
    except (KnnpruneError, MemoryError):
        raise
    except Exception as error:  # SciPy raises whatever the damage leads it to
        raise source.origin.error(f"damaged MAT file: {reason(error)}") from None


def _collect(name: str, value: object, found: NamedArrays) -> None:
    """Add a variable, or each field of a struct as `name.field`."""
    if not isinstance(value, np.ndarray) or type(value) is not np.ndarray or name.count(".") > _DEEPEST:
        found.unreadable[name] = _NO_ARRAY  # such as a table, an object or a sparse matrix
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            _collect(f"{name}.{field}", value[field].item(), found)
    elif value.dtype.names:
        for field in value.dtype.names:
            _collect(f"{name}.{field}", value[field], found)
    elif not value.dtype.hasobject:
        found.arrays[name] = value
    elif (rows := _stacked(value)) is not None:
        found.arrays[name] = rows
    else:
        found.unreadable[name] = _NO_ARRAY


def _stacked(cells: Array) -> Array | None:
    """Return a row for each cell, if all hold one text, or equally many numbers, as `pop(i).Cost` do."""
    values = cells.ravel().tolist()
    if not values or len(values) != max(cells.shape) or any(type(each) is not np.ndarray for each in values):
        return None
    if all(each.dtype.kind == "U" and each.size <= 1 for each in values):
        return np.array(["".join(each.tolist()) for each in values])
    if all(each.dtype.kind in "biuf" for each in values) and len({each.size for each in values}) == 1:
        return np.stack([each.ravel(order="F") for each in values])
    return None
