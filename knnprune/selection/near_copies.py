"""Rows that count as one, because they are equal but for their last digits."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices, Mask, for_kernel
from ..kernel.copies import distinct_rows

DIGITS = 12

# Parsed rather than computed, so that every machine has the same bits.
_LEAST_POWER, _MOST_POWER = -323, 308
_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(_LEAST_POWER, _MOST_POWER + 1)])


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
