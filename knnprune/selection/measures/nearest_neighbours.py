"""The paper's measures, `mnn` and `2nn`: remove the most crowded row, update its neighbours, and repeat.

The paper is Kukkonen and Deb, "A Fast and Effective Method for Pruning of Non-Dominated Solutions in
Many-Objective Problems" (2006). `kernel/thinning.pyx` explains the keys, their lower bounds and the rounds.
"""

import sys
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.kdtree import KdTree
from ...kernel.search import NeighbourSearch
from ...kernel.thinning import MOST_BRUTE_FORCE_ROWS, Thinning, thin_by_brute_force
from ..options import SelectionOptions
from ..workers import Workers
from .approximate import ROWS_PER_DROPPED_ROW, rows_for_exact_search, thin_in_cells

# These set the speed, never the rows.
REBUILD_AT = 1 / 3  # of a stage's rows
ROUND_SHARE = 0.4  # of the remaining rows
SMALLEST_ROUND = 400
SAMPLED_BOUNDS = 512
VALUES_PER_TASK = 3000
FEWEST_QUANTIZED_OBJECTIVES = 8
FEWEST_QUANTIZED_ROWS = 3000

STEPS_PER_REMOVAL = 2.4  # on average, after every row's first search; for the progress bar
ABOVE_ALL_KEYS = sys.float_info.max


def thin_by_neighbours(
    points: Floats, n: int, extremes: Indices, options: SelectionOptions, workers: Workers
) -> Indices:
    """Thin in stages, each on a fresh search over the rows that are left, and the last few in one go."""
    multiply = options.measure == "mnn"
    k = points.shape[1] if multiply else 2
    if len(points) <= MOST_BRUTE_FORCE_ROWS and options.search == "auto":
        return thin_by_brute_force(points, n, extremes, k, multiply)
    rows = np.arange(len(points))
    exact_rows = len(rows)
    if options.search == "approximate":
        exact_rows = rows_for_exact_search(len(rows), points.shape[1], n)
    steps_in_cells = ROWS_PER_DROPPED_ROW * (len(rows) - exact_rows)
    workers.expect(steps_in_cells + exact_rows + int(STEPS_PER_REMOVAL * (exact_rows - n)))
    if exact_rows < len(rows):
        rows = thin_in_cells(points, exact_rows, extremes, workers)
        points, extremes = points.take(rows, axis=0), rows.searchsorted(extremes)
    lower_bounds = np.empty(len(points))
    lower_bounds.fill(-np.inf)
    lower_bounds.put(extremes, np.inf)
    # Below this, keys may fall or extremes must go. Only `finish` allows for that.
    fewest = max(n, k, len(extremes))
    while len(rows) > n:
        thinning = Thinning(_build_search(points, options, workers), lower_bounds, k, multiply)
        if len(rows) <= max(fewest, SMALLEST_ROUND):
            return rows.take(thinning.finish(n, workers.counter))
        del lower_bounds  # These two `del`s lower the peak memory.
        _thin_in_rounds(thinning, max(fewest, _rows_after_stage(len(rows))), points.shape[1], workers)
        survivors, lower_bounds = thinning.survivors()
        del thinning
        rows, points = rows[survivors], points.take(survivors, axis=0)
    return rows


def _rows_after_stage(rows: int) -> int:
    """A new search pays only for a stage of some length."""
    left = int(rows * REBUILD_AT)
    return left if left > 2 * SMALLEST_ROUND else min(left, SMALLEST_ROUND)


def _build_search(points: Floats, options: SelectionOptions, workers: Workers) -> NeighbourSearch:
    # "auto" is the tree: ENNS draws level with it on two-objective fronts, and is far behind elsewhere.
    if options.search != "enns":
        return build_tree(points, workers)
    from ...kernel.enns import Enns

    return Enns(points)


def build_tree(points: Floats, workers: Workers, manhattan: bool = False) -> KdTree:
    """The kind of tree that finds the neighbours of these scaled rows soonest."""
    if points.shape[1] < FEWEST_QUANTIZED_OBJECTIVES or len(points) < FEWEST_QUANTIZED_ROWS:
        return KdTree(points, workers.share, manhattan)
    from ...kernel.quantized import QuantizedKdTree

    return QuantizedKdTree(points, workers.share, manhattan)


def _thin_in_rounds(thinning: Thinning, target: int, objectives: int, workers: Workers) -> None:
    lower_bounds = thinning.lower_bounds
    while thinning.remaining > target:
        threshold = _next_threshold(lower_bounds, thinning.remaining)
        due = (lower_bounds <= threshold).nonzero()[0]
        workers.share(partial(thinning.update, due, threshold), len(due), 1 + VALUES_PER_TASK // objectives)
        due = due.compress(lower_bounds.take(due) <= threshold)
        thinning.remove(due.take(lower_bounds.take(due).argsort()), threshold, target, workers.counter)


def _next_threshold(lower_bounds: Floats, remaining: int) -> float:
    """Choose a key below which lie about ROUND_SHARE of the remaining rows' lower bounds."""
    if remaining * ROUND_SHARE < SMALLEST_ROUND:
        return ABOVE_ALL_KEYS
    sample = np.sort(lower_bounds[:: 1 + len(lower_bounds) // SAMPLED_BOUNDS])
    return min(float(sample[int(len(sample) * ROUND_SHARE * remaining / len(lower_bounds))]), ABOVE_ALL_KEYS)
