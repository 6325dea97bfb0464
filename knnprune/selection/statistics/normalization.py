"""Rows on the scale of a reference set, which they may lie far outside of."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, for_kernel
from ...kernel.columns import bounds

FARTHEST = 1e17  # float32 holds its square


class Shrunk(NamedTuple):
    """Normalized rows, divided by `unit` so that squared distances do not overflow."""

    points: Floats
    full: Floats
    unit: float


def normalize(points: Floats, full: Floats) -> Floats:
    """Map the range of each objective in `full` to [0, 1]. One that is constant there keeps its own units.

    A value too far out for float64 becomes infinite.

    >>> normalize(np.array([[1.0, 7.5]]), np.array([[0.0, 5.0], [4.0, 5.0]])).tolist()
    [[0.25, 2.5]]
    """
    (low, high), (least, most) = bounds(for_kernel(full)), bounds(for_kernel(points))
    with np.errstate(over="ignore"):
        # Halving is exact, and brings a difference that overflows back into float64.
        factors = np.where(np.isinf(np.maximum(high, most) - np.minimum(low, least)), 0.5, 1.0)
        spans = np.where(low < high, np.maximum(high * factors - low * factors, math.ulp(0)), factors)
        return for_kernel((points * factors - low * factors) / spans)


def unit_for(length: float) -> float:
    """Return a power of two near a finite length. Dividing by it is exact, and makes squaring safe.

    >>> unit_for(5.0), unit_for(0.3)
    (4.0, 0.25)
    """
    return math.ldexp(0.5, math.frexp(length)[1])


def shrink_to_nearest(points: Floats, full: Floats) -> Shrunk | None:
    """Prepare normalized rows for a search from each row of `full` for the nearest of `points`.

    The unit suits the nearest row. Rows too far to be the nearest of any are moved closer, but stay too far.
    There is no result if all rows are infinitely far.
    """
    nearest = float(np.abs(points).max(axis=1).min())
    if math.isinf(nearest):
        return None
    unit = unit_for(max(nearest, 1))
    return Shrunk((points / unit).clip(-FARTHEST, FARTHEST), full / unit, unit)
