"""What NPZ, MAT and Octave's text have in common: a file of named arrays is read and written as one table."""

from .contents import Array, Limits, NamedArrays, UnreadableError
from .table import ArraysTable, Selection, as_records, select
from .writing import arrays_of, warn_of_misreading, warn_of_omitted, warn_of_uncut, with_added_columns

__all__ = [
    "Array",
    "ArraysTable",
    "Limits",
    "NamedArrays",
    "Selection",
    "UnreadableError",
    "arrays_of",
    "as_records",
    "select",
    "warn_of_misreading",
    "warn_of_omitted",
    "warn_of_uncut",
    "with_added_columns",
]
