"""Scaling in which one huge value does not cost the other rows their precision.

A penalty such as 1e300 harms `(f - min) / (max - min)` in two ways. If it is the minimum, subtracting it
rounds all other values to one number, so we measure from a value near zero instead. And it leaves the others
so close together that their squared distances underflow, so we close the gap: a value that is 1e30 times as
large as the rest outweighs them just as surely. Ordinary rows need neither, and keep every bit.
"""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..kernel.columns import has_narrow_majority, scale, scaling_losses

Integers = NDArray[np.object_]

# Widest gaps, in powers of two. Beyond the first, float64 cannot add the smaller side to the larger one.
WIDEST_GAP = 100
WIDEST_GAP_FOR_SEARCHES = 32  # for the indicators' heuristics, which work in float32 or with volumes
SQUEEZED_SHARE = 2.0**-12
_SAMPLED_ROWS = 256


def scale_rows(points: Floats, limits: Floats) -> Floats:
    """Return the rows as the measures see them, without the constant objectives. `limits` are their bounds.

    Each objective spans a length of 1, which is [0, 1] unless a huge value moves it.

    >>> points = np.array([[-1e20], [1.0], [2.0], [4.0]])
    >>> scale_rows(points, np.array([[-1e20], [4.0]])).ravel().tolist()
    [-1.0, 0.0, 1e-20, 3e-20]
    """
    swamped, underflows = scaling_losses(points, limits)
    if not swamped and not underflows:
        return scale(points, limits)
    varies = limits[0] < limits[1]
    origins = find_origins(points, limits)
    return close_gaps(points.compress(varies, axis=1), origins[varies], limits[:, varies], WIDEST_GAP)


def find_origins(points: Floats, limits: Floats) -> Floats:
    """Return the value to measure each objective from: its minimum, unless that would swamp the others."""
    origins: Floats = limits[0].copy()
    if swamped := scaling_losses(points, limits)[0]:
        origins[swamped] = nearest_to_zero(points[:, swamped])
    return origins


def nearest_to_zero(points: Floats) -> Floats:
    """Return each column's value of least magnitude. To subtract it costs no value more than its last bit."""
    values: Floats = points[np.abs(points).argmin(axis=0), np.arange(points.shape[1])]
    return values


def close_gaps(points: Floats, origins: Floats, limits: Floats, widest: int) -> Floats:
    """Return `(points - origins) / ranges`, with no gap between its magnitudes wider than 2 ** `widest`.

    All values below a wider gap grow by one factor, in all objectives, so they keep their proportions.

    >>> points = np.array([[0.0], [1.0], [4.0], [2.0**1000]])
    >>> (close_gaps(points, points[0], points[[0, 3]], 10) * 2**12).ravel().tolist()
    [0.0, 1.0, 4.0, 4096.0]
    """
    with np.errstate(over="ignore"):
        # Halving is exact, and brings a range that overflows back into float64.
        halves = np.where(np.isinf(limits[1] - limits[0]), 0.5, 1.0)
    # The quotients may be too small for float64, so their exponents are held apart.
    offsets, exponents = np.frexp(points * halves - origins * halves)
    spans, span_exponents = np.frexp(limits[1] * halves - limits[0] * halves)
    mantissas, carries = np.frexp(offsets / spans)
    exponents += carries - span_exponents
    levels = np.unique(exponents[mantissas != 0])
    for at in np.flatnonzero(np.diff(levels) > widest).tolist():
        is_below = exponents < levels[at + 1]
        # The largest value below becomes a power of two, so the size of the huge value leaves no trace.
        mantissas[is_below] /= 2 * np.abs(mantissas[exponents == levels[at]]).max()
        exponents[is_below] += levels[at + 1] - levels[at] - widest
    closed: Floats = np.ldexp(mantissas, exponents, order="C")
    return closed


def has_huge_values(points: Floats, limits: Floats, share: float = SQUEEZED_SHARE) -> bool:
    """Tell whether most of some objective's distinct values are squeezed into this share of its range.

    >>> column = np.array([[1.0], [2], [3], [1e9], [1e9], [1e9], [1e9]])
    >>> has_huge_values(column, column[[0, -1]]), has_huge_values(column[:3], column[[0, 2]])
    (True, False)
    """
    sample = points[:: 1 + len(points) // _SAMPLED_ROWS].T.copy()
    sample.sort()
    low, high = limits * share
    return has_narrow_majority(sample, high - low)


def as_integers(values: Floats) -> Integers:
    """Return the values as Python's integers, for exact arithmetic. All grow by one power of two.

    >>> integers = as_integers(np.array([0.5, 0, -3]))
    >>> (integers // integers[0]).tolist()
    [1, 0, -6]
    """
    mantissas, exponents = np.frexp(values)
    digits = np.ldexp(mantissas, 53).astype(np.int64)
    integers: Integers = digits.astype(object) << (exponents - exponents.min()).astype(object)
    return integers
