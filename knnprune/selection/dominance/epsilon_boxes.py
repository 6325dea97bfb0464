"""Epsilon boxes (Laumanns, Thiele, Deb and Zitzler, 2002), with the edges and winners of Borg."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices, for_kernel, stable_order
from ...kernel.copies import distinct_rows
from ..options import OptionError
from .fronts import is_nondominated

_PENALTY = 1e30  # Larger values only mark failures, and must not make a good epsilon too small.
_MOST_WHOLE_NUMBER = 2**53


def box_winners(costs: Floats, sides: Floats, labelings: Sequence[Indices]) -> tuple[Floats, Indices]:
    """Return each row's box, and of each box the row nearest its lowest corner, or the earliest of those.

    No row of a box dominates its winner, even where their distances round to a tie.

    >>> boxes, winners = box_winners(np.array([[1.5, 0.5], [1.25, 0.5], [-0.5, 3]]), np.ones(2), [])
    >>> boxes.tolist(), sorted(winners.tolist())
    ([[1.0, 0.0], [1.0, 0.0], [-1.0, 3.0]], [1, 2])
    """
    with np.errstate(over="ignore"):
        boxes = np.floor(costs / sides)
    distances = _squared_distances_to_corners(costs, boxes, sides)
    if not np.isfinite(boxes).all():
        boxes = _renumber_overflowing(boxes, costs, sides)
    nearest_first = stable_order(distances)
    keys = np.column_stack([boxes, *labelings])
    # Rounding can make two distances equal, but cannot reverse them, so only ties need a second look.
    is_tie = np.diff(distances[nearest_first]) == 0
    tied = nearest_first[np.append(is_tie, False) | np.append(False, is_tie)]
    beaten = tied[_losers_of_ties(costs[tied], np.column_stack([keys[tied], distances[tied]]))]
    nearest_first = nearest_first[~np.isin(nearest_first, beaten)]
    return boxes, nearest_first[distinct_rows(for_kernel(keys[nearest_first]))]


def _renumber_overflowing(boxes: Floats, costs: Floats, sides: Floats) -> Floats:
    """Divide all boxes' numbers by a power of two. That keeps their order, which is all that counts."""
    overflows = np.isinf(boxes)
    if (np.abs(costs[overflows]) <= _PENALTY).any():
        raise OptionError("epsilon", "is too small for these values, as the number of boxes overflows")
    unit = np.ldexp(1.0, np.frexp(sides)[1].clip(max=1) - 1)
    renumbered: Floats = np.where(overflows, costs / (sides / unit), boxes * unit)
    return renumbered


def _squared_distances_to_corners(costs: Floats, boxes: Floats, sides: Floats) -> Floats:
    """Return them in a unit that is a power of two, which changes no comparison and prevents overflow."""
    mantissas, exponents = np.frexp(sides)
    # The rounding of `costs / sides` can put a row just outside its box.
    with np.errstate(over="ignore", invalid="ignore"):
        offsets = (np.ldexp(costs, -exponents) - boxes * mantissas).clip(0, mantissas)
    offsets[np.abs(boxes) > _MOST_WHOLE_NUMBER] = 0  # So far out, a box holds only one value.
    offsets = np.ldexp(offsets, exponents - exponents.max())
    return sum((column**2 for column in offsets.T), np.zeros(len(costs)))


def _losers_of_ties(costs: Floats, keys: Floats) -> Indices:
    """Rows with equal keys tie. Of each tie whose first row is dominated, return all dominated rows."""
    order = np.lexsort(keys.T)
    costs, keys = costs[order], keys[order]
    is_first = np.ones(len(keys), np.bool_)
    is_first[1:] = (keys[1:] != keys[:-1]).any(axis=1)
    ties = is_first.cumsum() - 1
    firsts = costs[is_first][ties]
    dominates_first = (costs <= firsts).all(axis=1) & (costs < firsts).any(axis=1)
    rivals = np.isin(ties, ties[dominates_first])
    # With the tie's number both minimized and maximized, no row dominates one of another tie.
    extended = np.column_stack([ties[rivals], -ties[rivals], costs[rivals]])
    return order[rivals][~is_nondominated(extended, [False] * extended.shape[1])]
