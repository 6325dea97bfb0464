"""Non-dominated sorting by a k-d tree, for any number of objectives. See `kernel/dominance.pyx`."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices, stable_order
from ...kernel.dominance import DominanceTree, rank_values
from ...kernel.kdorder import kd_order
from ...kernel.progress import StepCounter
from ..workers import Workers

MOST_VALUES = 2**31 - 1  # The kernel adds up a row's ranks in 32 bits.
ROWS_PER_TASK = 1024
ROWS_WORTH_A_SORTING_THREAD = 10_000
SAMPLE_ROWS = 256
ROWS_WORTH_SAMPLING = 5000
BUILDING_SHARE = 0.1
FIRST_FRONT_SHARE = 0.3


def leading_fronts(points: Floats, n: int, maximize: Sequence[bool], workers: Workers) -> Indices:
    """Number the fronts from 0, until they hold n rows. Later rows get some higher number.

    All threads look for the first front. Later fronts build on each other, and take one thread.
    """
    rows = len(points)
    ranks = _column_ranks(points, maximize, workers)
    row_at = kd_order(_conflicting_columns(ranks), workers.share)
    front_at = np.empty(rows, np.int32)
    tree = DominanceTree(ranks, row_at, front_at, workers.counter)

    workers.begin_stage(BUILDING_SHARE, 1 if n == 1 else FIRST_FRONT_SHARE)
    workers.expect(rows)
    workers.share(tree.find_first_front, rows, ROWS_PER_TASK)
    if rows - np.count_nonzero(front_at) < n:
        workers.begin_stage(FIRST_FRONT_SHARE, 1)
        workers.expect(rows)
        tree.find_later_fronts(_topological_keys(ranks).take(row_at).argsort(), n, workers.counter)
    fronts = np.empty(rows, np.intp)
    fronts[row_at] = front_at
    return fronts


def _column_ranks(points: Floats, maximize: Sequence[bool], workers: Workers) -> Floats:
    """Give each value its rank: the number of better values in its column."""
    ranks = np.empty(points.shape)

    def rank_columns(start: int, stop: int, counter: StepCounter) -> None:
        for column in range(start, stop):
            costs = -points[:, column] if maximize[column] else points[:, column].copy()
            rank_values(costs, stable_order(costs), ranks[:, column], counter)

    workers.share(rank_columns, points.shape[1], 1 + ROWS_WORTH_A_SORTING_THREAD // len(points))
    return ranks


def _conflicting_columns(ranks: Floats) -> Floats:
    """Return the columns that keep rows from dominating each other. Only those are worth splitting on.

    Of `x, 1 - x, noise` the first two leave no row dominated, and cells cut by the third would rule out less.
    A column is left out if, whenever one sampled row is worse in it than another, that row is also worse in
    some other column. On 100,000 rows with three columns of noise, the search is then seven times as quick.
    """
    if len(ranks) < ROWS_WORTH_SAMPLING:
        return ranks
    sample = ranks[np.random.default_rng(0).integers(len(ranks), size=SAMPLE_ROWS)]
    worse_counts = sum(column[:, None] > column for column in sample.T)
    conflicting = list(range(ranks.shape[1]))
    for column in reversed(range(ranks.shape[1])):
        is_worse = sample[:, column, None] > sample[:, column]
        if len(conflicting) > 1 and not (is_worse & (worse_counts == 1)).any():
            worse_counts -= is_worse
            conflicting.remove(column)
    return ranks if len(conflicting) == ranks.shape[1] else ranks.take(conflicting, axis=1)


def _topological_keys(ranks: Floats) -> Indices:
    """Return keys that sort each row after all that dominate it: its cell in a grid, and then its sum.

    The sum alone would do, but close rows then follow each other. That makes the sorting of 200,000 rows of
    three objectives 1.6 times as quick.
    """
    rows, objectives = ranks.shape
    steps = int(rows ** (1 / objectives))
    cells: Indices = (ranks * (steps / rows)).astype(np.intp) @ steps ** np.arange(objectives)
    sums: Indices = ranks.sum(axis=1).astype(np.intp)
    return cells * ranks.size + sums
