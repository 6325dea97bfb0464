"""The paper's measures, `mnn` and `2nn`: remove the most crowded row, renew its neighbours, repeat."""

import sys
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.handful import HANDFUL, thin_handful
from ...kernel.kdtree import KdTree
from ...kernel.search import Search
from ...kernel.thinning import Thinning
from ..options import SelectionOptions
from ..workers import Workers

# These set the speed, never the rows.
REBUILD_AT = 1 / 3  # of a stage's rows
ROUND_SHARE = 0.4  # of the remaining rows
SMALLEST_ROUND = 400
SAMPLED_FLOORS = 512
CELLS_PER_TASK = 3000
FEWEST_SKETCHED_OBJECTIVES = 8
FEWEST_SKETCHED_ROWS = 3000

BEATS_PER_REMOVAL = 2.4  # typical, after every row's first search; for the progress bar
EVERY_KEY = sys.float_info.max


def thin_by_neighbours(
    points: Floats, n: int, extremes: Indices, options: SelectionOptions, workers: Workers
) -> Indices:
    """Thin in stages, each on a fresh search over the rows that are left, and the last few in one go."""
    multiply = options.measure == "mnn"
    k = points.shape[1] if multiply else 2
    if len(points) <= HANDFUL and options.search == "auto":
        return thin_handful(points, n, extremes, k, multiply)
    rows = np.arange(len(points))
    floors = np.empty(len(points))
    floors.fill(-np.inf)
    floors.put(extremes, np.inf)
    # Below this, keys may fall or extremes must go. Only `finish` allows for that.
    fewest = max(n, k, len(extremes))
    workers.expect(len(points) + int(BEATS_PER_REMOVAL * (len(points) - n)))
    while len(rows) > n:
        thinning = Thinning(_build_search(points, options, workers), floors, k, multiply)
        if len(rows) <= max(fewest, SMALLEST_ROUND):
            return rows.take(thinning.finish(n, workers.pulse))
        del floors  # These two `del`s lower the peak memory.
        _thin_in_rounds(thinning, max(fewest, _rows_after_stage(len(rows))), points.shape[1], workers)
        survivors, floors = thinning.survivors()
        del thinning
        rows, points = rows[survivors], points.take(survivors, axis=0)
    return rows


def _rows_after_stage(rows: int) -> int:
    """A new search pays only for a stage of some length."""
    left = int(rows * REBUILD_AT)
    return left if left > 2 * SMALLEST_ROUND else min(left, SMALLEST_ROUND)


def _build_search(points: Floats, options: SelectionOptions, workers: Workers) -> Search:
    # "auto" is the tree: ENNS draws level with it on two-objective fronts, and is far behind elsewhere.
    if options.search != "enns":
        return build_tree(points, workers)
    from ...kernel.enns import Enns

    return Enns(points)


def build_tree(points: Floats, workers: Workers, manhattan: bool = False) -> KdTree:
    """The kind of tree that finds the neighbours of these scaled rows soonest."""
    if points.shape[1] < FEWEST_SKETCHED_OBJECTIVES or len(points) < FEWEST_SKETCHED_ROWS:
        return KdTree(points, workers.share, manhattan)
    from ...kernel.sketches import SketchedTree

    return SketchedTree(points, workers.share, manhattan)


def _thin_in_rounds(thinning: Thinning, target: int, objectives: int, workers: Workers) -> None:
    floors = thinning.floors
    while thinning.remaining > target:
        threshold = _next_threshold(floors, thinning.remaining)
        due = (floors <= threshold).nonzero()[0]
        workers.share(partial(thinning.renew, due, threshold), len(due), 1 + CELLS_PER_TASK // objectives)
        due = due.compress(floors.take(due) <= threshold)
        thinning.remove(due.take(floors.take(due).argsort()), threshold, target, workers.pulse)


def _next_threshold(floors: Floats, remaining: int) -> float:
    if remaining * ROUND_SHARE < SMALLEST_ROUND:
        return EVERY_KEY
    sample = np.sort(floors[:: 1 + len(floors) // SAMPLED_FLOORS])
    return min(float(sample[int(len(sample) * ROUND_SHARE * remaining / len(floors))]), EVERY_KEY)
