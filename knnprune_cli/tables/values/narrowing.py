"""Cells of text, in the narrowest type that loses nothing."""

import math
import re
import sys
from decimal import Decimal, InvalidOperation

import numpy as np
import pyarrow as pa

from .cells import respelled, to_float
from .numpy_bridge import from_numpy, from_strings

EXACT_INTEGERS = 2**53
"""A float64 holds every integer up to this one."""

_DIGITS_OF_A_FLOAT = 17
_DIGITS = re.compile(r"[+-]?[0-9]+")
_INTEGER = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,19})")


def narrowed(cells: list[str], objective: bool = False) -> pa.ChunkedArray:
    """Return integers, booleans, floats or else text. Empty cells among the first three are null.

    Numbers must have a decimal point. An `objective` is float64, unless that would round its integers.

    >>> [str(narrowed(cells).type) for cells in (["-7", ""], ["True"], ["1", "2.5"], ["007"])]
    ['int64', 'bool', 'double', 'string']
    """
    present = [cell for cell in cells if cell]
    valid = None if len(present) == len(cells) else np.array([bool(cell) for cell in cells])
    if present and all(map(_INTEGER.fullmatch, present)):
        integers = [int(cell or 0) for cell in cells]
        lowest, highest = min(integers), max(integers)
        if not objective or max(-lowest, highest) > EXACT_INTEGERS:
            for dtype in (np.int64, np.uint64):
                if np.iinfo(dtype).min <= lowest and highest <= np.iinfo(dtype).max:
                    return from_numpy(np.array(integers, dtype), valid)
    if present and not objective and {cell.lower() for cell in present} <= {"true", "false"}:
        return from_numpy(np.array([cell.lower() == "true" for cell in cells]), valid)
    # Digits that make no integer, such as 007 or a long string of bits, are codes.
    codes = all(map(_DIGITS.fullmatch, present))
    if objective or (not codes and all(map(spells_a_float, present))):
        return from_numpy(np.array([to_float(cell) for cell in cells], np.float64), valid)
    return from_strings(cells)


def spells_a_float(cell: str) -> bool:
    """Tell whether a cell is a number that a float64 holds to its last digit.

    >>> [spells_a_float(cell) for cell in ("0.1", "1.000000000000000056e-01", "nan")]
    [True, True, True]
    >>> [spells_a_float(cell) for cell in ("9007199254740993", "0.1234567890123456789", "1e999")]
    [False, False, False]
    """
    text = respelled(cell)
    if text is None:
        return False
    value = float(text)
    try:
        written = Decimal(text)
    except InvalidOperation:  # an exponent of 19 digits
        return False
    if not written.is_finite() or not written:
        return True
    if not math.isfinite(value):
        return False
    digits = len(written.as_tuple().digits)
    # Programs differ in the 17th digit that they print for one float. An integer's last digit is meant.
    is_ordinary = sys.float_info.min <= abs(value) < EXACT_INTEGERS
    if (is_ordinary and digits <= _DIGITS_OF_A_FLOAT) or written == Decimal(repr(value)):
        return True
    return written == Decimal(f"{value:.{digits - 1}e}")
