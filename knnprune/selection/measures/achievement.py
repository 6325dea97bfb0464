"""The measure `asf`: Wierzbicki's achievement scalarizing function (1980), for the best compromises."""

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.columns import scale
from ..dominance.fronts import is_nondominated
from ..options import SelectionOptions
from ..scaling import has_huge_values
from ..statistics.normalization import unit_for

_HUGE = 2.0**20  # A value, target or weight this many times as large as the rest rounds their terms away.


def select_by_achievement(points: Floats, n: int, limits: Floats, options: SelectionOptions) -> Indices:
    """Return the n distinct rows whose largest weighted shortfall from the target is least, ascending.

    >>> front = np.array([[0.0, 10], [4, 8], [7, 7], [10, 0]])
    >>> select_by_achievement(front, 1, np.array([[0.0, 0], [10, 10]]), SelectionOptions("asf")).tolist()
    [2]
    """
    signs = np.where(options.maximize, -1.0, 1.0)
    costs, limits = points * signs, np.sort(limits * signs, axis=0)
    varies = limits[0] < limits[1]
    target = limits[0] if options.target is None else np.full(len(varies), options.target) * signs
    scaled_target = scale(target[None], limits)
    weights = np.full(len(varies), options.weights or 1.0)[varies]
    if (
        np.abs(scaled_target).max() > _HUGE
        or weights.max() / _HUGE > weights.min()
        or has_huge_values(costs, limits, 1 / _HUGE)
    ):
        from .exact_achievement import select_exactly

        return select_exactly(costs[:, varies], n, limits[:, varies], target[varies], weights)
    # A power of two changes no comparison, and keeps huge weights from overflowing.
    shortfalls = (scale(costs, limits) - scaled_target) * (weights / unit_for(weights.max()))
    largest, total = shortfalls.max(axis=1), sum(shortfalls.T, np.zeros(len(points)))
    best = np.lexsort((total, largest))[:n]
    is_tied = (largest == largest[best[-1]]) & (total == total[best[-1]])
    certain, tied = best[~is_tied[best]], np.flatnonzero(is_tied)
    if len(certain) + len(tied) > n:
        tied = tied[_break_tie(points[tied], n - len(certain), options)]
    return np.sort(np.concatenate((certain, tied)))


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
