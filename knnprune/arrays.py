"""The kinds of NumPy array that all packages deal in, and two helpers for them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def for_kernel(points: Floats) -> Floats:
    """The same values as aligned float64 in C order, copied only if need be."""
    array = np.asarray(points, np.float64, order="C")
    return array if array.flags.aligned else array.copy()


SHORT = 1000
LOWER_HALF = 0xFFFFFFFF


def stable_order(values: Floats) -> Indices:
    """Equals `values.argsort(kind="stable")` for fewer than 2 ** 32 values, none of them NaN.

    NumPy's own stable sort is slow on long arrays, and keeps Ctrl-C waiting for seconds.
    It sorts by the lower and then the upper half of the bits, each packed into one integer with a position.
    """
    if len(values) <= SHORT:
        return values.argsort(kind="stable")
    bits = (values + 0.0).view(np.int64)  # The sum turns -0.0 into 0.0.
    bits ^= (bits >> 63) & np.iinfo(np.int64).max  # Negative floats sort backwards as integers.
    positions = np.arange(len(values), dtype=np.int64)
    by_lower = np.sort((bits << 32).view(np.uint64) | positions.view(np.uint64)).view(np.int64) & LOWER_HALF
    by_upper = np.sort(bits.take(by_lower) & ~LOWER_HALF | positions) & LOWER_HALF
    return by_lower.take(by_upper)
