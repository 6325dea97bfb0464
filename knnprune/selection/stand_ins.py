"""Finite stand-ins for missing and infinite values. They keep the order of the values, and so dominance."""

import math
import sys
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats

SHARE_OF_RANGE = 0.01
_LEAST_SHARE_OF_SIZE = 1e-9  # A smaller step would not outlast the rounding of the option `unique`.
_STAND_INS_AT_ONE_END = 2


def with_stand_ins(
    points: Floats,
    maximize: Sequence[bool],
    beyond: Floats | None = None,
    least_steps: Sequence[float] = (0.0,),
) -> Floats:
    """Put each infinite value one step beyond the finite ones, and each missing one two beyond the worst.

    The stand-ins also lie beyond the finite values in the rows of `beyond`, such as a reference point.

    >>> column = np.array([[0], [100], [np.inf], [-np.inf], [np.nan]])
    >>> with_stand_ins(column, [False]).T.tolist(), with_stand_ins(column, [True]).T.tolist()
    ([[0.0, 100.0, 101.0, -1.0, 102.0]], [[0.0, 100.0, 101.0, -1.0, -2.0]])
    """
    result = points.copy() if beyond is None else np.concatenate([points, beyond])
    steps = np.broadcast_to(least_steps, points.shape[1])
    for at in np.flatnonzero(~np.isfinite(result).all(axis=0)).tolist():
        sign = -1.0 if maximize[at] else 1.0
        result[:, at] = sign * _finite_costs(sign * result[:, at], float(steps[at]))
    return result[: len(points)]


def _finite_costs(costs: Floats, least_step: float) -> Floats:
    is_finite = np.isfinite(costs)
    finite = _with_room_above(-_with_room_above(-costs[is_finite]))
    best, worst = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    share_of_range = SHARE_OF_RANGE * worst - SHARE_OF_RANGE * best
    step = max(share_of_range or 1.0, _LEAST_SHARE_OF_SIZE * max(-best, worst), least_step)
    result = costs.copy()
    result[is_finite] = finite
    result[costs == -np.inf] = max(best - step, -sys.float_info.max)
    result[costs == np.inf] = min(worst + step, math.nextafter(sys.float_info.max, 0))
    result[np.isnan(costs)] = min(worst + 2 * step, sys.float_info.max)
    return result


def _with_room_above(values: Floats) -> Floats:
    """Optimizers mark failures with the largest float. It gives way to the stand-ins, by its last digit."""
    ceiling = sys.float_info.max
    for _ in range(_STAND_INS_AT_ONE_END):
        is_in_the_way = np.zeros(len(values), np.bool_)
        level = ceiling
        while (is_at_level := values == level).any():
            is_in_the_way |= is_at_level
            level = math.nextafter(level, 0)
        values, ceiling = np.where(is_in_the_way, np.nextafter(values, 0), values), math.nextafter(ceiling, 0)
    return values
