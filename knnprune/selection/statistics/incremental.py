"""The statistics of a front that grows a row at a time, as in a log with a group for each trial.

To measure the whole front again after each row would take minutes. A new row changes only the nearest
distances around it, and adds its exclusive hypervolume. Arrays here have an objective in each row and a
point in each column, as NumPy is slow along a short last axis, and every objective is minimized.
"""

import math
import sys
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Floats, Indices, Mask, for_kernel
from ..dominance.fronts import is_nondominated
from ..workers import Workers
from .distances import Statistics, distances_to_nearest
from .hypervolume import Hypervolume, hypervolume
from .normalization import FARTHEST, deviation, lengths, normalize, normalize_both

Norm = Callable[[Floats], Floats]

_ROUNDING = 1 + 1e-9  # The k-d tree and NumPy may differ in the last digits of one distance.


def is_within_reach(points: Floats, full: Floats) -> bool:
    """Tell whether the rows lie near enough to `full` for `IncrementalFront`, which ignores overflow."""
    return bool(np.abs(normalize(points, full)).max() < FARTHEST)


class IncrementalFront:
    """The distinct, non-dominated rows among those of `points` that have been added.

    `full` gives the scale. If it `is_target`, the figures also say how close the front comes to it.

    >>> points = np.array([[2.0, 2], [0, 3], [1, 1], [1, 1]])
    >>> front = IncrementalFront(points, points, False, np.array([4.0, 4]), [False, False])
    >>> [front.add(row) for row in range(4)], front.rows.tolist(), front.hypervolume.value
    ([True, True, True, False], [1, 2], 10.0)
    """

    def __init__(
        self,
        points: Floats,
        full: Floats,
        is_target: bool,
        ref_point: Floats,
        maximize: Sequence[bool],
        threads: int | None = 1,
    ) -> None:
        signs = np.where(maximize, -1.0, 1.0)
        self.rows: Indices = np.empty(0, np.intp)
        self.hypervolume = Hypervolume(0.0)
        self._costs = np.ascontiguousarray((points * signs).T)
        scaled, scaled_full = normalize_both(points, full)
        self._scaled = np.ascontiguousarray((scaled * signs).T)
        self._front = self._costs[:, :0]
        self._ref_point, self._threads = ref_point * signs, threads
        self._manhattan, self._euclidean = _NeighbourDistances(_manhattan), _NeighbourDistances(_euclidean)
        self._target = _TargetDistances(scaled_full * signs) if is_target else None

    def add(self, row: int) -> bool:
        """Add a row unless the front has one that is as good, and tell whether it did."""
        costs = self._costs[:, row, None]
        if (self._front <= costs).all(axis=0).any():
            return False
        stays = np.asarray((self._front < costs).any(axis=0))
        earlier, beaten = self._front, self._scaled.take(self.rows[~stays], axis=1)
        self.rows = np.append(self.rows[stays], row)
        self._front = self._costs.take(self.rows, axis=1)
        self.hypervolume = self._volume_with(costs, earlier)
        scaled = self._scaled.take(self.rows, axis=1)
        self._manhattan.update(scaled, stays, beaten)
        self._euclidean.update(scaled, stays, beaten)
        if self._target:
            self._target.update(scaled, beaten)
        return True

    def figures(self) -> Statistics:
        """Return the figures that `score` would, except the hypervolume. Needs a row."""
        has_gaps = len(self.rows) > 1
        spread = math.dist(self._front.min(axis=1), self._front.max(axis=1))
        return {
            "spacing": deviation(self._manhattan.nearest) if has_gaps else None,
            "min_distance": float(self._euclidean.nearest.min()) if has_gaps else None,
            "max_spread": spread if math.isfinite(spread) else None,
            **(self._target.figures() if self._target else {}),
        }

    def _volume_with(self, costs: Floats, earlier: Floats) -> Hypervolume:
        """Add the new row's box, less the part of it that the `earlier` front dominates."""
        if (costs[:, 0] >= self._ref_point).any():
            return self.hypervolume
        minimize = [False] * len(costs)
        # Cut off at the box, only a few rows stay non-dominated, so this is exact in many objectives too.
        cut = np.maximum(_neighbours_of(costs, earlier), costs).T
        cut = cut[is_nondominated(cut, minimize, self._threads)]
        shared = hypervolume(cut, self._ref_point, minimize, self._threads)
        with np.errstate(over="ignore"):
            box = float(np.prod(self._ref_point - costs[:, 0]))
        before, error = self.hypervolume
        if (
            before is None
            or shared.value is None
            or shared.estimated
            or not 0 < box <= sys.float_info.max - before
        ):
            return hypervolume(self._front.T, self._ref_point, minimize, self._threads)
        return Hypervolume(before + max(box - shared.value, 0), error)


def _neighbours_of(costs: Floats, front: Floats) -> Floats:
    """Leave out the points that cannot bound the exclusive volume of a new one. That halves the time.

    A point that is worse in one objective alone dominates all of the new box beyond its value there.
    """
    is_worse = front > costs
    cuts_across = is_worse & (is_worse.sum(axis=0, dtype=np.int32) == 1)
    limits = np.where(cuts_across, front, np.inf).min(axis=1, initial=np.inf, keepdims=True)
    return front.compress((front <= limits).all(axis=0), axis=1)


class _NeighbourDistances:
    """The distance from each point of the front to the nearest other one."""

    def __init__(self, norm: Norm) -> None:
        self._norm = norm
        self.nearest: Floats = np.empty(0)

    def update(self, front: Floats, stays: Mask, beaten: Floats) -> None:
        """The last point of `front` is new. Of the earlier front, some points stay and some are beaten."""
        to_new = self._norm(front[:, :-1] - front[:, -1:])
        self.nearest = np.append(np.minimum(self.nearest[stays], to_new), to_new.min(initial=np.inf))
        for place in np.flatnonzero(_were_nearest_to(beaten, front, self.nearest, self._norm)):
            to_others = self._norm(front - front[:, place, None])
            to_others[place] = np.inf
            self.nearest[place] = to_others.min()


class _TargetDistances:
    """The distance from each point of the reference set to the front, as each indicator measures it."""

    def __init__(self, full: Floats) -> None:
        self._full = np.ascontiguousarray(full.T)
        self._nearest, self._shortfall, self._largest_gap = np.full((3, len(full)), np.inf)

    def update(self, front: Floats, beaten: Floats) -> None:
        """The last point of `front` is new. It falls short of no point by more than the `beaten` ones did."""
        gaps = front[:, -1:] - self._full
        self._shortfall = np.minimum(self._shortfall, _euclidean(np.maximum(gaps, 0)))
        self._largest_gap = np.minimum(self._largest_gap, gaps.max(axis=0))
        self._nearest = np.minimum(self._nearest, _euclidean(gaps))
        stale = _were_nearest_to(beaten, self._full, self._nearest, _euclidean)
        if stale.any():
            with Workers(1) as workers:
                self._nearest[stale] = distances_to_nearest(
                    for_kernel(front.T), for_kernel(self._full.T[stale]), workers
                )

    def figures(self) -> Statistics:
        return {
            "igd": float(self._nearest.mean()),
            "coverage": float(self._nearest.max()),
            "igd_plus": float(self._shortfall.mean()),
            "additive_epsilon": float(self._largest_gap.max()),
        }


def _were_nearest_to(beaten: Floats, points: Floats, nearest: Floats, norm: Norm) -> Mask:
    """Mark the points whose `nearest` distance is that to a beaten point, and so must be found again."""
    stale = np.zeros(len(nearest), np.bool_)
    for point in beaten.T:
        stale |= norm(points - point[:, None]) <= nearest * _ROUNDING
    return stale


def _manhattan(gaps: Floats) -> Floats:
    sums: Floats = np.abs(gaps).sum(axis=0)
    return sums


def _euclidean(gaps: Floats) -> Floats:
    return lengths(gaps.T)
