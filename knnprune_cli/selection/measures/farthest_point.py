"""The measure `fps`: start from the extremes, and keep adding the row farthest from those kept."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.farthest import Blocks, Inclusion
from ...kernel.kdtree import KdTree
from ..options import SelectionOptions
from ..workers import Workers
from .nearest_neighbours import thin_by_neighbours

FEWEST_ROWS_FOR_POOLS = 100_000
MOST_KEPT_VALUES_FOR_POOLS = 500
USUAL_PASSES = 12  # over all rows, with those over the pools; for the progress bar
MOST_POOLS = 30
ROWS_PER_POOLED_ROW = 64
SAMPLED_GAPS = 4096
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
        inclusion = Inclusion(KdTree(points, workers.share))
        workers.expect(n)
        kept = inclusion.grow(kept, n, workers.pulse)
    return np.sort(kept)


def _pools_are_quicker(points: Floats, n: int) -> bool:
    """Pools measure every row against every kept row: good for 100 of a million, but not for 1,000."""
    return len(points) >= FEWEST_ROWS_FOR_POOLS and n * int(points.shape[1]) <= MOST_KEPT_VALUES_FOR_POOLS


def _include_from_pools(points: Floats, n: int, kept: Indices, workers: Workers) -> Indices:
    """Add the farthest rows, up to n, without building a tree over all rows.

    The rows with the widest gaps form a pool. Gaps only narrow, so its farthest row is the farthest of all
    until that row's gap falls below the pool's bar. Then one pass updates all gaps for the next pool.
    It stops short if the pools yield so few rows that the tree is the quicker way after all.
    """
    blocks = Blocks(points, np.inf, workers.share)
    workers.expect(USUAL_PASSES * blocks.count)
    gaps, applied = blocks.gaps, 0
    for _ in range(MOST_POOLS):
        if len(kept) == n:
            break
        gaps[kept] = TAKEN
        workers.share(partial(blocks.narrow, points[kept[applied:]]), blocks.count, BLOCKS_PER_TASK)
        sample = np.sort(gaps[:: 1 + len(gaps) // SAMPLED_GAPS])
        bar = max(float(sample[-1 - len(sample) // ROWS_PER_POOLED_ROW]), 0)
        pool = np.flatnonzero(gaps >= bar)
        picks = _farthest_above(bar, points.take(pool, axis=0), gaps.take(pool), n - len(kept), workers)
        applied, kept = len(kept), np.append(kept, pool[picks])
    return kept


def _farthest_above(bar: float, points: Floats, gaps: Floats, most: int, workers: Workers) -> Indices:
    """Pick the row with the widest gap, and the next, for as long as that gap reaches the bar."""
    pool = Blocks(points, gaps, workers.share)
    picks: list[int] = []
    while len(picks) < most and pool.gaps[farthest := int(pool.gaps.argmax())] >= bar:
        picks.append(farthest)
        pool.gaps[farthest] = TAKEN
        pool.narrow(points[farthest : farthest + 1], 0, pool.count, workers.pulse)
    return np.array(picks, np.intp)
