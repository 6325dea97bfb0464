"""Rows on the scale of a reference set, which they may lie far outside of."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, for_kernel
from ...kernel.columns import bounds
from ..scaling import find_origins

FARTHEST = 1e17  # float32 holds its square
SHORTEST = 2.0**-450  # The square of a shorter distance may underflow, as beside a penalty of 1e300.
TINY_UNIT = 2.0**-600  # In this unit, float64 holds the square of any such distance.


class Shrunk(NamedTuple):
    """Normalized rows, divided by `unit` so that squared distances do not overflow."""

    points: Floats
    full: Floats
    unit: float


def normalize(points: Floats, full: Floats, origins: Floats | None = None) -> Floats:
    """Divide each objective by its range in `full`. One that is constant there keeps its own units.

    Values are measured from the `origins`, which by default suit these rows, and are usually the minima of
    `full`. So two sets of rows can be compared only after `normalize_both`. A value too far out for float64
    becomes infinite.

    >>> normalize(np.array([[1.0, 7.5]]), np.array([[0.0, 5.0], [4.0, 5.0]])).tolist()
    [[0.25, 2.5]]
    """
    points = for_kernel(points)
    limits, (least, most) = bounds(for_kernel(full)), bounds(points)
    low, high = limits
    if origins is None:
        origins = find_origins(points, limits)
    with np.errstate(over="ignore"):
        # Halving is exact, and brings a difference that overflows back into float64.
        factors = np.where(np.isinf(np.maximum(high, most) - np.minimum(low, least)), 0.5, 1.0)
        spans = np.where(low < high, np.maximum(high * factors - low * factors, math.ulp(0)), factors)
        return for_kernel((points * factors - origins * factors) / spans)


def normalize_both(points: Floats, full: Floats) -> tuple[Floats, Floats]:
    """Normalize some rows and the reference set from the same origins. The set then lies within [-1, 1]."""
    limits = bounds(for_kernel(full))
    origins = find_origins(for_kernel(np.vstack((points, full))), limits).clip(limits[0], limits[1])
    return normalize(points, full, origins), normalize(full, full, origins)


def lengths(gaps: Floats) -> Floats:
    """Return the Euclidean length of each row, even where its square underflows.

    >>> (lengths(np.array([[3.0, 4], [3 * 2.0**-1000, 4 * 2.0**-1000]])) * [1, 2.0**1000]).tolist()
    [5.0, 5.0]
    """
    result: Floats = np.sqrt(np.einsum("ij,ij->i", gaps, gaps))
    if (is_short := result < SHORTEST).any():
        magnified = gaps.compress(is_short, axis=0) / TINY_UNIT
        result[is_short] = np.sqrt(np.einsum("ij,ij->i", magnified, magnified)) * TINY_UNIT
    return result


def unit_for(length: float) -> float:
    """Return a power of two near a finite length. Dividing by it is exact, and makes squaring safe.

    >>> unit_for(5.0), unit_for(0.3)
    (4.0, 0.25)
    """
    return math.ldexp(0.5, math.frexp(length)[1])


def deviation(distances: Floats) -> float:
    """Return the standard deviation of finite distances of any magnitude."""
    unit = unit_for(float(distances.max()))
    return float((distances / unit).std()) * unit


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
