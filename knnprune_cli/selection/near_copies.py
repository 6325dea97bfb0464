"""Rows that count as one: those equal but for their last digits, and those that share an epsilon box."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices, Mask, for_kernel, stable_order
from ..kernel.copies import distinct_rows
from .dominance.fronts import is_nondominated

DIGITS = 12

# Parsed rather than computed, so that every machine has the same bits.
_LEAST_POWER, _MOST_POWER = -323, 308
_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(_LEAST_POWER, _MOST_POWER + 1)])


class BoxOverflowError(ValueError):
    """An epsilon is so small that a box's number is beyond float64."""


def round_off(values: Floats) -> Floats:
    """Round to 12 significant digits, which is above the noise of float64 arithmetic.

    >>> round_off(np.array([0.1 + 0.2, 0.9999999999999, -1234567.891234567, 0.0])).tolist()
    [0.3, 1.0, -1234567.89123, 0.0]
    """
    leading_power = np.searchsorted(_POWERS_OF_TEN, np.abs(values), "right") - 1 + _LEAST_POWER
    shift = DIGITS - 1 - leading_power
    digits = np.rint(_move_point(values, shift))
    # 9.999...9 has become 10, and must take the same way back as 10 itself.
    carried = np.abs(digits) == 10**DIGITS
    return _move_point(np.where(carried, digits / 10, digits), carried - shift)


def may_round_alike(lower: Floats, higher: Floats) -> Mask:
    """Rule out, far sooner than `round_off` could, the pairs of values that it keeps apart."""
    return higher / 2 - lower / 2 <= np.abs(higher) * 10.0 ** (2 - DIGITS)


def _move_point(values: Floats, places: Indices) -> Floats:
    """Multiply by 10 ** places. Powers above 1 are the exact ones, so a negative power divides."""
    while places.any():  # Twice, where the power itself is beyond float64.
        step = places.clip(-_MOST_POWER, _MOST_POWER)
        up, down = (_POWERS_OF_TEN.take(np.maximum(way, 0) - _LEAST_POWER) for way in (step, -step))
        values, places = values * up / down, places - step
    return values


def first_of_equals(points: Floats, labelings: Sequence[Indices]) -> Indices:
    """Return the rows that equal no earlier row with the same labels, ascending."""
    return distinct_rows(for_kernel(np.column_stack([points, *labelings]) if labelings else points))


def count_near_copies(points: Floats, labelings: Sequence[Indices]) -> int:
    """Count the rows that, rounded, equal an earlier one with the same labels."""
    if len(points) == 0:
        return 0
    # This runs by default, so only rows that nearly tie in the first objective are rounded.
    order = points[:, 0].argsort()
    firsts = points[order, 0]
    ties = may_round_alike(firsts[:-1], firsts[1:])
    if not ties.any():
        return 0
    suspects = order[np.append(ties, False) | np.append(False, ties)]
    distinct = first_of_equals(round_off(points[suspects]), [labels[suspects] for labels in labelings])
    return len(suspects) - len(distinct)


def box_winners(costs: Floats, sides: Floats, labelings: Sequence[Indices]) -> tuple[Floats, Indices]:
    """Return each row's box, and of each box the row nearest its lowest corner, or the earliest of those.

    No row of a box dominates its winner, even where their distances round to a tie.

    >>> boxes, winners = box_winners(np.array([[1.5, 0.5], [1.25, 0.5], [-0.5, 3]]), np.ones(2), [])
    >>> boxes.tolist(), sorted(winners.tolist())
    ([[1.0, 0.0], [1.0, 0.0], [-1.0, 3.0]], [1, 2])
    """
    with np.errstate(over="ignore"):
        boxes = np.floor(costs / sides)
    if not np.isfinite(boxes).all():
        raise BoxOverflowError
    distances = _squared_distances_to_corners(costs, boxes, sides)
    nearest_first = stable_order(distances)
    keys = np.column_stack([boxes, *labelings])
    # Rounding can make two distances equal, but cannot reverse them, so only ties need a second look.
    is_tie = np.diff(distances[nearest_first]) == 0
    tied = nearest_first[np.append(is_tie, False) | np.append(False, is_tie)]
    beaten = tied[_losers_of_ties(costs[tied], np.column_stack([keys[tied], distances[tied]]))]
    nearest_first = nearest_first[~np.isin(nearest_first, beaten)]
    return boxes, nearest_first[distinct_rows(for_kernel(keys[nearest_first]))]


def _squared_distances_to_corners(costs: Floats, boxes: Floats, sides: Floats) -> Floats:
    """Return them in a unit that is a power of two, which changes no comparison and prevents overflow."""
    mantissas, exponents = np.frexp(sides)
    # The rounding of `costs / sides` can put a row just outside its box.
    offsets = (np.ldexp(costs, -exponents) - boxes * mantissas).clip(0, mantissas)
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
