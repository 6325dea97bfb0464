"""`asf` in exact fractions, for when a huge value, target or weight would make the rows tie in float64.

Only a few rows are ever scored. The rows that score less than one of them are those inside a box, which
floats can test exactly. So the search is a quickselect with such rows as pivots, in O(rows) time on average.
"""

import math
from fractions import Fraction

import numpy as np

from ...arrays import Floats, Indices, Mask
from ..scaling import as_integers

_PIVOT_PLACE = 0.618  # The golden section falls in step with no pattern in the order of the rows.


def select_exactly(costs: Floats, n: int, limits: Floats, target: Floats, weights: Floats) -> Indices:
    """Return the n of the rows with the lowest scores, ascending. All objectives vary, and are minimized.

    >>> costs, limits = np.array([[0.0, 10], [4, 4], [10, 0]]), np.array([[0.0, 0], [10, 10]])
    >>> select_exactly(costs, 1, limits, np.full(2, -1e18), np.ones(2)).tolist()
    [1]
    """
    slopes = [
        Fraction(weight) / (Fraction(high) - Fraction(low))
        for weight, low, high in zip(weights, *limits, strict=True)
    ]
    aims = list(map(Fraction, target))
    is_kept, undecided = np.zeros(len(costs), np.bool_), np.arange(len(costs))
    while n > 0:
        pivot = costs[undecided[int(_PIVOT_PLACE * len(undecided))]]
        score = max(
            slope * (Fraction(cost) - aim) for slope, cost, aim in zip(slopes, pivot, aims, strict=True)
        )
        corner = [aim + score / slope for slope, aim in zip(slopes, aims, strict=True)]
        is_better, is_worse = _compare(costs[undecided], corner, limits[1])
        better, tied = undecided[is_better], undecided[~is_better & ~is_worse]
        if len(better) >= n:
            undecided = better
            continue
        n -= len(better)
        if len(tied) > n:
            tied = tied[_order_by_sum(costs[tied], slopes)[:n]]
        n -= len(tied)
        is_kept[better] = is_kept[tied] = True
        undecided = undecided[is_worse]
    return np.flatnonzero(is_kept)


def _compare(costs: Floats, corner: list[Fraction], highs: Floats) -> tuple[Mask, Mask]:
    """Mark the rows that are below the corner in every objective, and those that are above it in any."""
    is_below, is_above = np.ones(len(costs), np.bool_), np.zeros(len(costs), np.bool_)
    for column, edge, high in zip(costs.T, corner, highs.tolist(), strict=True):
        if edge <= high:
            rounded = float(edge)
            is_below &= column <= rounded if rounded < edge else column < rounded
            is_above |= column >= rounded if rounded > edge else column > rounded
    return is_below, is_above


def _order_by_sum(costs: Floats, slopes: list[Fraction]) -> Indices:
    """Order the rows by the sum of their terms, to which the target adds the same for all."""
    denominator = math.lcm(*(slope.denominator for slope in slopes))
    whole_slopes = np.array([int(slope * denominator) for slope in slopes], object)
    order: Indices = as_integers(costs).dot(whole_slopes).argsort(kind="stable")
    return order
