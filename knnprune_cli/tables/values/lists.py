"""Lists of numbers, which count as a column for each element. List views and tensors are lists too."""

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from .numpy_bridge import from_numpy, to_numpy

_LISTS = (pa.ListType, pa.LargeListType, pa.FixedSizeListType, pa.ListViewType, pa.LargeListViewType)


def is_numeric(kind: pa.DataType) -> bool:
    """Tell whether a type holds numbers. Booleans are none."""
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def is_list(kind: pa.DataType) -> bool:
    """Tell whether a type is any of Arrow's kinds of list."""
    return isinstance(kind, _LISTS) and not pa.types.is_map(kind)


def is_vector(kind: pa.DataType) -> bool:
    """Tell whether a type holds several numbers in each row."""
    return (is_list(kind) or isinstance(kind, pa.FixedShapeTensorType)) and is_numeric(kind.value_type)


def is_bundle(kind: pa.DataType) -> bool:
    """Only a plain list is spread out unasked. The others more often hold a row's settings or its history."""
    return not (pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind))


def storage_of(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the plain values under an extension type, such as a tensor's lists."""
    if not isinstance(column.type, pa.BaseExtensionType):
        return column
    return pa.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)


def list_lengths(column: pa.ChunkedArray) -> Indices:
    """Return the length of each row's list; 0 for null."""
    import pyarrow.compute as pc

    return to_numpy(pc.list_value_length(storage_of(column)), np.intp, 0)


def list_values(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the elements of all lists, one after the other."""
    return pa.chunked_array([chunk.flatten() for chunk in storage_of(column).chunks], column.type.value_type)


def list_element(column: pa.ChunkedArray, length: int, element: int) -> pa.ChunkedArray:
    """Return one element of each list; null where a list is not of that `length`."""
    lengths = list_lengths(column)
    starts = np.cumsum(lengths) - lengths
    return list_values(column).take(from_numpy(starts + element, valid=lengths == length))
