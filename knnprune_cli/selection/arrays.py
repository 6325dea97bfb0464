"""The kinds of array that selection deals in."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def evenly_spaced(first: int, last: int, count: int) -> Indices:
    """The places that `np.linspace` gives, rounded down, in a quarter of its time.

    >>> evenly_spaced(2, 9, 4).tolist(), evenly_spaced(0, 9, 1).tolist()
    ([2, 4, 6, 9], [0])
    """
    places = (np.arange(count) * ((last - first) / max(count - 1, 1)) + first).astype(np.intp)
    places[max(count - 1, 1) :] = last
    return places


def for_kernel(points: Floats) -> Floats:
    """The same values as aligned float64 in C order, copied only if need be."""
    array = np.asarray(points, np.float64, order="C")
    return array if array.flags.aligned else array.copy()
