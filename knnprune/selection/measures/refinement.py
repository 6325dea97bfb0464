"""`--refine`: swap kept rows for dropped ones, for a more even result.

Annealing moves each row only a little, so it needs a start with the right number of rows in every region.
On a curve that start is exact. Elsewhere, crowded rows move into the widest holes.
`kernel/refinement.pyx` has the cost function and the loops.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, stable_order
from ...kernel.columns import bounds
from ...kernel.farthest import FarthestPoints
from ...kernel.kdtree import KdTree
from ...kernel.refinement import Annealing, Voronoi, spread_on_line
from ..scaling import SQUEEZED_SHARE, has_huge_values
from ..workers import Workers

# For each round, the weight of unevenness and the noise.
Schedule = tuple[tuple[float, float], ...]

COOLING: Schedule = tuple(
    zip((10, 11, 14, 20, 28, 38, 50, 64, 80, 100), (6, 5, 4.5, 4, 3, 2.5, 2, 1, 0.5, 0), strict=True)
)
QUICK_COOLING = COOLING[::3]
POLISHING: Schedule = ((10, 0), (30, 0), (100, 0))
SWEEPS_PER_ROUND = 3
MOST_VALUES_FOR_SLOW_COOLING = 500_000
MOST_NEIGHBOURS = 32
CANDIDATES_PER_CELL = 256
GOLDEN_RATIO = 0.6180339887498949


class _Subset(NamedTuple):
    rows: Indices
    min_distance: float
    quality: float


def refine_rows(points: Floats, kept: Indices, fixed: Indices, workers: Workers) -> Indices:
    """As many rows as `kept`, ascending, with all of `fixed` that it has. `points` are scaled.

    Takes at most 15 nearest-neighbour searches for each row, and O(rows * objectives) memory.
    """
    if len(kept) > 2 and has_huge_values(points, bounds(points)):
        # Beside their distances, the other rows' would count for nothing. So far rows stay, and are left out.
        cells = Voronoi(points, kept, 1, workers.share)
        (sites, separations), (labels, _) = cells.sites(), cells.members()
        is_far = separations * SQUEEZED_SHARE > np.sort(separations)[(len(kept) - 1) // 2] * len(kept)
        if is_far.any():
            rest = np.flatnonzero(~is_far[labels])
            own_kept, own_fixed = (np.flatnonzero(np.isin(rest, rows)) for rows in (kept, fixed))
            return np.union1d(sites[is_far], rest[refine_rows(points[rest], own_kept, own_fixed, workers)])
    is_fixed = np.zeros(len(points), np.bool_)
    is_fixed[kept[np.isin(kept, fixed)]] = True
    staying = np.flatnonzero(is_fixed)
    if len(kept) == 1 or len(staying) == len(kept):
        return kept
    candidates = min(len(points), CANDIDATES_PER_CELL * len(kept))
    schedule = COOLING if candidates * points.shape[1] <= MOST_VALUES_FOR_SLOW_COOLING else QUICK_COOLING
    workers.expect(2 * len(points) + candidates * len(schedule) * (1 + SWEEPS_PER_ROUND))
    start = _spread_on_curve(points, len(kept), workers)
    if start is not None and np.isin(staying, start).all():
        schedule = POLISHING  # Noise would only undo the exact start.
    else:
        start = _fill_holes(points, kept, is_fixed, workers)
    pool = _choose_candidates(points, kept, start, workers)
    position = np.empty(len(points), np.intp)
    position[pool] = np.arange(len(pool))
    best = _anneal(
        points.take(pool, axis=0), position[kept], position[start], is_fixed[pool], schedule, workers
    )
    return np.sort(pool[best])


def _spread_on_curve(points: Floats, n: int, workers: Workers) -> Indices | None:
    """If every objective only rises or only falls along one order of the rows, L1 distances add up."""
    rises = points[points[:, 0].argmax()] > points[points[:, 0].argmin()]
    columns = [column if rising else -column for column, rising in zip(points.T, rises, strict=True)]
    positions: Floats = sum(columns[1:], columns[0])
    order = stable_order(positions)
    if any((np.diff(column[order]) < 0).any() for column in columns):
        return None
    return order[spread_on_line(positions[order], n, workers.counter)]


def _fill_holes(points: Floats, kept: Indices, is_fixed: Mask, workers: Workers) -> Indices:
    """Drop the rows that are nearer to each other than the widest hole is wide, and refill as `fps` does."""
    cells = Voronoi(points, kept, 1, workers.share)
    (rows, separations), (_, site_distances) = cells.sites(), cells.members()
    is_separated = separations >= min(site_distances.max(), separations.max())
    sampler = FarthestPoints(KdTree(points, workers.share))
    return sampler.grow(rows[is_separated | is_fixed[rows]], len(kept), workers.counter)


def _choose_candidates(points: Floats, kept: Indices, start: Indices, workers: Workers) -> Indices:
    """Both subsets and a sample of each cell, cell by cell for the caches. Sparse regions keep every row."""
    labels, _ = Voronoi(points, start, 1, workers.share).members()
    # Multiples of the golden ratio fall in step with no pattern in the order of the rows.
    draws = np.arange(len(points)) * GOLDEN_RATIO
    chosen = (draws - np.floor(draws)) * np.bincount(labels)[labels] < CANDIDATES_PER_CELL
    chosen[kept] = chosen[start] = True
    pool = np.flatnonzero(chosen)
    return pool[labels[pool].argsort(kind="stable")]


def _anneal(
    points: Floats, kept: Indices, start: Indices, is_fixed: Mask, schedule: Schedule, workers: Workers
) -> Indices:
    """The subset of the highest quality, of those seen whose minimum distance is at least that of `kept`."""
    k = min(2 * points.shape[1] + 6, MOST_NEIGHBOURS, len(kept) - 1)
    seen: list[_Subset] = []

    def evaluate(rows: Indices) -> tuple[Annealing, Indices]:
        cells = Voronoi(points, rows, k, workers.share)
        annealing = Annealing(cells, is_fixed, len(seen), workers.counter)
        seen.append(_Subset(rows, annealing.min_distance, annealing.quality))
        return annealing, cells.sites()[0]

    evaluate(kept)
    rows = start
    for spacing_weight, noise in schedule:
        annealing, rows = evaluate(rows)
        for _ in range(SWEEPS_PER_ROUND):
            annealing.sweep(spacing_weight, noise, workers.counter)
    evaluate(rows)
    eligible = [subset for subset in seen if subset.min_distance >= seen[0].min_distance]
    return max(eligible, key=lambda subset: subset.quality).rows
