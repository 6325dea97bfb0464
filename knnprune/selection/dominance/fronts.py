"""Pareto dominance. A row dominates another if it is no worse in any objective and better in one.

Copies therefore never dominate each other. `maximize` holds one direction per objective, and values are
finite. A long search in the tree tells `on_progress` the fraction done, on the calling thread.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...kernel.pairs import MOST_ROWS, Pairs
from ..workers import ProgressListener, Workers

SAMPLE_ROWS = MOST_ROWS


def is_nondominated(
    points: Floats,
    maximize: Sequence[bool],
    threads: int | None = None,
    on_progress: ProgressListener | None = None,
) -> Mask:
    """Mark the rows that no other dominates. Near O(N log N) for few objectives, nearing O(N ** 2) for many.

    >>> is_nondominated(np.array([[1.0, 2], [1, 2], [2, 2], [2, 1]]), [False, False]).tolist()
    [True, True, False, True]
    """
    return np.equal(_leading_ranks(points, 1, maximize, threads, on_progress), 0)


def front_ranks(
    points: Floats,
    maximize: Sequence[bool],
    threads: int | None = None,
    on_progress: ProgressListener | None = None,
) -> Indices:
    """Give each row's front, counted from 0. It takes one pass, however many fronts there are.

    >>> front_ranks(np.array([[2.0, 1], [0, 0], [1, 2], [3, 3]]), [False, False]).tolist()
    [1, 0, 1, 2]
    """
    return _leading_ranks(points, len(points), maximize, threads, on_progress)


def split_at_overflow(
    points: Floats,
    n: int,
    maximize: Sequence[bool],
    threads: int | None = None,
    on_progress: ProgressListener | None = None,
) -> tuple[Indices, Indices]:
    """Return the rows of the leading fronts that fit whole into fewer than n, and those of the next front.

    Needs 1 <= n <= rows.

    >>> whole, overflowing = split_at_overflow(np.array([[2.0, 1], [0, 0], [1, 2], [3, 3]]), 2, [False] * 2)
    >>> whole.tolist(), overflowing.tolist()
    ([1], [0, 2])
    """
    ranks = _leading_ranks(points, n, maximize, threads, on_progress)
    last_rank = np.partition(ranks, n - 1)[n - 1]
    return np.flatnonzero(ranks < last_rank), np.flatnonzero(ranks == last_rank)


def _leading_ranks(
    points: Floats,
    n: int,
    maximize: Sequence[bool],
    threads: int | None,
    on_progress: ProgressListener | None,
) -> Indices:
    """Number the fronts from 0, at least until they hold n rows. Later rows get some higher number."""
    from . import by_kd_tree, by_moocore

    if len(points) == 0:
        return np.arange(0)
    if by_moocore.suits(points, n) or points.size > by_kd_tree.MOST_VALUES:
        return by_moocore.leading_fronts(points, n, maximize)
    with Workers(threads, on_progress) as workers:
        return by_kd_tree.leading_fronts(points, n, maximize, workers)


def sample_has_dominated(points: Floats, maximize: Sequence[bool]) -> bool:
    """Tell whether, among up to SAMPLE_ROWS evenly spaced rows, one dominates another.

    This runs by default, so its cost must not grow with the rows.

    >>> sample_has_dominated(np.array([[1.0, 1], [2, 2]]), [False, True])
    False
    """
    sample = points.take(
        np.linspace(0, len(points) - 1, min(len(points), SAMPLE_ROWS), dtype=np.intp), axis=0
    )
    return Pairs(np.where(maximize, -sample, sample)).count_dominated(np.ones(points.shape[1], np.int8)) > 0
