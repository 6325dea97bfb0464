"""The measure `fps`: start from the extremes, and keep adding the row farthest from those kept."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..kernel.farthest import Inclusion, narrow_gaps
from ..kernel.kdtree import KdTree
from .arrays import Floats, Indices
from .method import Method
from .nearest import thin_by_neighbours
from .workers import Workers

FEWEST_ROWS_FOR_POOLS = 100_000
MOST_KEPT_VALUES_FOR_POOLS = 500
USUAL_POOLS = 8
MOST_POOLS = 30
ROWS_PER_POOLED_ROW = 32
SAMPLED_GAPS = 8192
ROWS_PER_BEAT = 32
ROWS_PER_TASK = 16_384


def include_farthest(points: Floats, n: int, extremes: Indices, method: Method, workers: Workers) -> Indices:
    """With no `extremes`, it starts from the row that is lowest in the first column."""
    if len(extremes) > n:
        by_2nn = replace(method, measure="2nn")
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
    gaps = np.full(len(points), np.inf)
    workers.expect(USUAL_POOLS * len(points) // ROWS_PER_BEAT)
    pool, bar, applied = np.sort(kept), np.inf, 0
    for _ in range(MOST_POOLS):
        inclusion = Inclusion(KdTree(points.take(pool, axis=0), workers.share))
        kept = pool[inclusion.grow(pool.searchsorted(kept), n, workers.pulse, bar)]
        if len(kept) == n:
            break
        narrow = partial(narrow_gaps, points, points[kept[applied:]], gaps)
        workers.share(narrow, len(points), ROWS_PER_TASK)
        applied = len(kept)
        pool, bar = _widest_rows(gaps, kept)
    return kept


def _widest_rows(gaps: Floats, kept: Indices) -> tuple[Indices, float]:
    """The kept rows and all whose gap reaches a bar, ascending, and that bar, which a sample sets."""
    sample = np.sort(gaps[:: 1 + len(gaps) // SAMPLED_GAPS])
    bar = float(sample[-1 - len(sample) // ROWS_PER_POOLED_ROW])
    is_pooled = gaps >= bar
    is_pooled[kept] = True
    return np.flatnonzero(is_pooled), bar
