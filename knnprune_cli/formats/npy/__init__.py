"""NumPy's NPY files. Nothing is ever unpickled."""

from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from .stored import claimed_shape, load_array, stored_array
from .table import NpyTable
from .writing import encode_array, from_arrow, numpy_columns, promotes_exactly, write

__all__ = [
    "NpyTable",
    "claimed_shape",
    "encode_array",
    "from_arrow",
    "load_array",
    "numpy_columns",
    "promotes_exactly",
    "read",
    "write",
]


def read(source: Source, options: OpenOptions) -> Table:
    array = stored_array(source)
    transpose = options.transpose and array.dtype.names is None and len(array.shape) == 2
    table = NpyTable(source.origin, array.transposed() if transpose else array)
    table.transposed = transpose
    return table
