"""The measure `fps`: start from the extremes, and keep adding the row that is farthest from those kept.

This is farthest-point sampling. `kernel/farthest.pyx` names the source, and defines the min distance.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.farthest import DistanceBlocks, FarthestPoints
from ...kernel.kdtree import KdTree
from ..options import SelectionOptions
from ..workers import Workers
from .nearest_neighbours import thin_by_neighbours

FEWEST_ROWS_FOR_POOLS = 100_000
MOST_KEPT_VALUES_FOR_POOLS = 500
USUAL_PASSES = 12  # over all rows, with those over the pools; for the progress bar
MOST_POOLS = 30
ROWS_PER_POOLED_ROW = 64
SAMPLED_DISTANCES = 4096
BLOCKS_PER_TASK = 512
TAKEN = -1


def include_farthest(
    points: Floats, n: int, extremes: Indices, options: SelectionOptions, workers: Workers
) -> Indices:
    """With no `extremes`, it starts from the row that is lowest in the first column."""
    if len(extremes) > n:
        by_2nn = replace(options, measure="2nn")
        return extremes[thin_by_neighbours(points[extremes], n, np.arange(len(extremes)), by_2nn, workers)]
    kept = extremes if len(extremes) else points[:, :1].argmin(axis=0)
    if _pools_are_quicker(points, n):
        kept = _include_from_pools(points, n, kept, workers)
    if len(kept) < n:
        sampler = FarthestPoints(KdTree(points, workers.share))
        workers.expect(n)
        kept = sampler.grow(kept, n, workers.counter)
    return np.sort(kept)


def _pools_are_quicker(points: Floats, n: int) -> bool:
    """Pools measure every row against every kept row: good for 100 of a million, but not for 1,000."""
    return len(points) >= FEWEST_ROWS_FOR_POOLS and n * int(points.shape[1]) <= MOST_KEPT_VALUES_FOR_POOLS


def _include_from_pools(points: Floats, n: int, kept: Indices, workers: Workers) -> Indices:
    """Add the farthest rows, up to n, without building a tree over all rows.

    The rows whose min distance reaches a threshold form a pool of candidates. Min distances only fall, so the
    pool's farthest row is the farthest of all, for as long as it reaches the threshold. Then one pass updates
    all rows for the next pool. It stops early if the pools yield so few rows that the tree is quicker.

    To keep 20 of a million rows, this is three times as quick as the tree. The gain shrinks as n grows.
    """
    blocks = DistanceBlocks(points, np.inf, workers.share)
    workers.expect(USUAL_PASSES * blocks.count)
    min_distances, applied = blocks.min_distances, 0
    for _ in range(MOST_POOLS):
        if len(kept) == n:
            break
        min_distances[kept] = TAKEN
        workers.share(partial(blocks.update, points[kept[applied:]]), blocks.count, BLOCKS_PER_TASK)
        sample = np.sort(min_distances[:: 1 + len(min_distances) // SAMPLED_DISTANCES])
        threshold = max(float(sample[-1 - len(sample) // ROWS_PER_POOLED_ROW]), 0)
        pool = np.flatnonzero(min_distances >= threshold)
        picks = _farthest_above(
            threshold, points.take(pool, axis=0), min_distances.take(pool), n - len(kept), workers
        )
        applied, kept = len(kept), np.append(kept, pool[picks])
    return kept


def _farthest_above(
    threshold: float, points: Floats, min_distances: Floats, most: int, workers: Workers
) -> Indices:
    """Pick up to `most` rows by farthest-point sampling, while their min distance reaches the threshold."""
    pool = DistanceBlocks(points, min_distances, workers.share)
    picks: list[int] = []
    while len(picks) < most and pool.min_distances[farthest := int(pool.min_distances.argmax())] >= threshold:
        picks.append(farthest)
        pool.min_distances[farthest] = TAKEN
        pool.update(points[farthest : farthest + 1], 0, pool.count, workers.counter)
    return np.array(picks, np.intp)
