"""Penalty values: a few rows so far out that scaling squeezes all others into a sliver of the range."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask, for_kernel
from ..kernel.columns import bounds
from ..selection.groups import Group

_GAP = 100
"""The gap before the outliers is at least this many times the range of the rest."""
_GAP_AFTER_A_TAIL = 100_000
_MOST_OUTLIERS = 0.4
_FEWEST_LEVELS = 3
_NOISE = 1e-9
_SAMPLE_ROWS = 256
_MOST_GROUPS = 16


class Penalty(NamedTuple):
    objective: int
    rows: Mask
    is_high: bool


def find_penalties(points: Floats) -> list[Penalty]:
    """
    >>> [penalty.rows.tolist() for penalty in find_penalties(np.array([[1.0], [2], [1e9], [3]]))]
    [[False, False, True, False]]
    """
    if len(points) <= _FEWEST_LEVELS:
        return []
    found = []
    # Halves, so that the range up to the largest float does not overflow.
    lows, highs = bounds(for_kernel(points)) / 2
    sample = np.sort(points[:: max(1, len(points) // _SAMPLE_ROWS)], axis=0) / 2
    middle = sample[round(0.55 * (len(sample) - 1))] - sample[round(0.45 * (len(sample) - 1))]
    for objective in np.flatnonzero((highs - lows) / _GAP > middle).tolist():
        for is_high in (True, False):
            column = points[:, objective] / (2 if is_high else -2)
            if (least := _least_outlier(np.sort(column))) is not None:
                found.append(Penalty(objective, column >= least, is_high))
    return found


def _least_outlier(ascending: Floats) -> float | None:
    """Return the value beyond the first wide gap in the upper part of a column."""
    start = max(_FEWEST_LEVELS, int(np.ceil((1 - _MOST_OUTLIERS) * len(ascending))))
    # Low outliers must not hide high ones, so the rest's range is counted from as far within.
    low = ascending[len(ascending) - start]
    ranges, gaps = ascending[start - 1 : -1] - low, np.diff(ascending[start - 1 :])
    for at in np.flatnonzero(gaps / _GAP > ranges).tolist():
        rest = ascending[: start + at]
        rest = rest[rest >= low - gaps[at] / _GAP]
        if len(rest) > len(ascending) / 2 and _is_sliver(rest, gaps[at]):
            return float(ascending[start + at])
    return None


def _is_sliver(rest: Floats, gap: float) -> bool:
    """Tell whether the rest has a spread to lose, and the gap is not just the next step of a long tail."""
    extent = rest[-1] - rest[0]
    if np.count_nonzero(np.diff(rest)) + 1 < _FEWEST_LEVELS or extent <= _NOISE * max(1, abs(rest[-1])):
        return False
    has_tail = rest[len(rest) // 2] - rest[0] < extent / _GAP
    return bool(gap / (_GAP_AFTER_A_TAIL if has_tail else _GAP) > extent)


def groups_at_the_extremes(points: Floats, groups: Sequence[Group]) -> Sequence[Group]:
    """Return the groups worth a look: all of a few, else those that hold some objective's extreme."""
    if len(groups) <= _MOST_GROUPS:
        return groups
    rows = np.concatenate(groups)
    ends, members = np.cumsum(list(map(len, groups))), points[rows]
    extremes = np.append(members.argmin(axis=0), members.argmax(axis=0))
    return [groups[at] for at in np.unique(np.searchsorted(ends, extremes, "right")).tolist()]
