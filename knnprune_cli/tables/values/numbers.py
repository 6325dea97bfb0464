"""Columns of any type as float64."""

from decimal import Decimal

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats

from .cells import to_float
from .lists import is_numeric, storage_of
from .numpy_bridge import to_numpy
from .spelling import plain_values, spelled
from .times import ticks


def as_floats(column: pa.ChunkedArray) -> Floats:
    """Return the nearest float to each value, and NaN where there is none. A duration counts in its unit."""
    column = storage_of(column)
    if pa.types.is_duration(column.type):
        column = ticks(column)
    if pa.types.is_dictionary(column.type) and is_numeric(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_decimal(column.type):  # Arrow's direct cast does not always round to nearest
        return to_numpy(column.cast(pa.string()), np.float64, np.nan)
    if is_numeric(column.type) or pa.types.is_boolean(column.type):
        return to_numpy(column, np.float64, np.nan)
    return np.array([to_float(cell.strip()) for cell in spelled(column)], np.float64)


def fits_a_float(number: int | Decimal) -> bool:
    """Tell whether a number comes back from a float64: an integer exactly, a decimal as it is printed.

    >>> fits_a_float(2**60), fits_a_float(2**60 + 1), fits_a_float(Decimal("0.10"))
    (True, False, True)
    """
    nearest = float(Decimal(number))
    return number == (nearest if number == int(number) else Decimal(repr(nearest)))


def fits_floats(column: pa.ChunkedArray) -> bool:
    """Tell whether `as_floats` keeps every value of a numeric column."""
    return all(fits_a_float(each) for each in plain_values(column) if isinstance(each, int | Decimal))
