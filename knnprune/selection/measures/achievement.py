"""The measure `asf`: Wierzbicki's achievement scalarizing function (1980), for the best compromises."""

import numpy as np

from ...arrays import Floats, Indices
from ..dominance.fronts import is_nondominated
from ..options import SelectionOptions
from ..statistics.normalization import normalize, unit_for

_FARTHEST_TARGET = 1e300  # in ranges; a sum of such terms stays finite


def select_by_achievement(points: Floats, n: int, limits: Floats, options: SelectionOptions) -> Indices:
    """Return the n distinct rows whose largest weighted shortfall from the target is least, ascending.

    >>> front = np.array([[0.0, 10], [4, 8], [7, 7], [10, 0]])
    >>> select_by_achievement(front, 1, np.array([[0.0, 0], [10, 10]]), SelectionOptions("asf")).tolist()
    [2]
    """
    shortfalls = _weighted_shortfalls(points, limits, options)
    largest, total = shortfalls.max(axis=1), sum(shortfalls.T, np.zeros(len(points)))
    best = np.lexsort((total, largest))[:n]
    is_tied = (largest == largest[best[-1]]) & (total == total[best[-1]])
    certain, tied = best[~is_tied[best]], np.flatnonzero(is_tied)
    if len(certain) + len(tied) > n:
        tied = tied[_break_tie(points[tied], n - len(certain), options)]
    return np.sort(np.concatenate((certain, tied)))


def _weighted_shortfalls(points: Floats, limits: Floats, options: SelectionOptions) -> Floats:
    """Return `w * (f - z)` for each row and each objective that varies, scaled so that 0 is the best."""
    signs = np.where(options.maximize, -1.0, 1.0)
    varies = limits[0] < limits[1]
    shortfalls = normalize(points * signs, limits * signs)
    if options.target is not None:
        target = np.full((1, points.shape[1]), options.target)
        shortfalls -= normalize(target * signs, limits * signs).clip(-_FARTHEST_TARGET, _FARTHEST_TARGET)
    weights = np.full(points.shape[1], options.weights or 1.0)[varies]
    # A power of two changes no comparison, and keeps huge weights from overflowing.
    weighted: Floats = shortfalls[:, varies] * (weights / unit_for(weights.max()))
    return weighted


def _break_tie(points: Floats, n: int, options: SelectionOptions) -> Indices:
    """Take the earliest rows, but none before a row that dominates it. Rounding can make such rows tie."""
    maximize = np.full(points.shape[1], options.maximize).tolist()
    waiting, taken = np.arange(len(points)), np.arange(0)
    while len(taken) < n:
        is_free = is_nondominated(points[waiting], maximize, options.threads)
        # Taking a row may free an earlier one, so only the free rows at the very start go in one step.
        leading = np.flatnonzero(np.logical_and.accumulate(is_free))
        step = leading if len(leading) else np.flatnonzero(is_free)[:1]
        waiting, taken = np.delete(waiting, step), np.append(taken, waiting[step])
    return taken[:n]
