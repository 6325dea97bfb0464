"""The rows at the ends of each objective, and whether protecting them wastes places."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices, Mask, for_kernel
from ..kernel.columns import bounds, extreme_rows
from .options import Extremes
from .scaling import scale_rows

_TWIN_SHARE_OF_HOLE = 0.25
_SAMPLED_ROWS = 256


def protected_rows(scaled: Floats, limits: Floats, rule: Extremes, maximize: Sequence[bool]) -> Indices:
    """Return the rows that the rule protects, ascending. `limits` are those that `scaled` was made with."""
    if rule == "both":
        return extreme_rows(scaled)
    best = best_rows(scaled, limits, maximize).tolist() if rule == "best" else []
    return np.array(sorted(set(best)), np.intp)


def best_rows(scaled: Floats, limits: Floats, maximize: Sequence[bool]) -> Indices:
    """Return the earliest row with the best value, for each objective that is not constant."""
    columns = zip(scaled.T, scaled_directions(limits, maximize), strict=True)
    return np.array([column.argmax() if more else column.argmin() for column, more in columns], np.intp)


def scaled_directions(limits: Floats, maximize: Sequence[bool]) -> Mask:
    """Return the directions of the objectives that scaling keeps: those that are not constant."""
    directions: Mask = np.broadcast_to(maximize, limits.shape[1])[limits[0] < limits[1]]
    return directions


def count_wasted_twins(points: Floats, kept: Floats, maximize: Sequence[bool]) -> int:
    """Count the kept rows that are protected only as an objective's worst, and lie next to another extreme.

    "Next to" is judged by the widest hole that the kept rows leave, which such a row could have filled.

    >>> front = np.array([[0.0, 98, 99], [1, 100, 97], [50, 50, 50], [100, 0, 0]])
    >>> count_wasted_twins(front, front[[0, 1, 3]], [False])
    1
    """
    limits = bounds(for_kernel(points))
    together = for_kernel(np.vstack((kept, points[:: 1 + len(points) // _SAMPLED_ROWS])))
    kept, sample = np.split(scale_rows(together, limits), [len(kept)])
    if kept.shape[1] == 0:
        return 0
    widest_hole = np.min([_distances(sample, row) for row in kept], axis=0).max()
    earned = best_rows(kept, limits, maximize).tolist()
    wasted = 0
    for row in sorted(set(extreme_rows(kept).tolist()) - set(earned)):
        if _distances(kept[earned], kept[row]).min() < _TWIN_SHARE_OF_HOLE * widest_hole:
            wasted += 1
        else:
            earned.append(row)
    return wasted


def _distances(rows: Floats, row: Floats) -> Floats:
    distances: Floats = np.linalg.norm(rows - row, axis=1)
    return distances
