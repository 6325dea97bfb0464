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
VALUES_WORTH_SIFTING = 200_000  # With fewer, the test for a log would slow a true front by over 5%.
SAMPLE_VALUES_WORTH_SIFTING = 12_000
SIFTING_STRIDE = 16
SHARE_WORTH_SIFTING = 0.5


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
    last_rank = _last_rank(ranks, n)
    return np.flatnonzero(ranks < last_rank), np.flatnonzero(ranks == last_rank)


def _leading_ranks(
    points: Floats,
    n: int,
    maximize: Sequence[bool],
    threads: int | None,
    on_progress: ProgressListener | None,
    is_sample: bool = False,
) -> Indices:
    """Number the fronts from 0, at least until they hold n rows. Later rows get some higher number."""
    if len(points) == 0:
        return np.arange(0)
    is_large = points.size >= (SAMPLE_VALUES_WORTH_SIFTING if is_sample else VALUES_WORTH_SIFTING)
    if is_large and len(points) >= SIFTING_STRIDE * n and sample_has_dominated(points, maximize):
        ranks = _sift_and_sort(points, n, maximize, threads, on_progress)
        if ranks is not None:
            return ranks
    return _sort(points, n, maximize, threads, on_progress)


def _sift_and_sort(
    points: Floats,
    n: int,
    maximize: Sequence[bool],
    threads: int | None,
    on_progress: ProgressListener | None,
) -> Indices | None:
    """Sort a sample first, and then only the rows that are not behind the last of its leading fronts.

    In a log, that leaves few rows. Returns None if it would leave many, or if it has left too few.
    """
    from .sifting import rows_not_behind

    sample = points[::SIFTING_STRIDE].copy()
    sample_ranks = _leading_ranks(sample, n, maximize, threads, None, is_sample=True)
    last_rank = _last_rank(sample_ranks, n)
    if np.mean(sample_ranks > last_rank) < SHARE_WORTH_SIFTING:
        return None
    pivots = SIFTING_STRIDE * np.flatnonzero(sample_ranks == last_rank)
    with Workers(threads) as workers:
        rows = rows_not_behind(points, points[pivots], maximize, n == 1, workers)
    ranks = np.full(len(points), len(points), np.intp)
    ranks[rows] = sorted_ranks = _sort(points.take(rows, axis=0), n, maximize, threads, on_progress)
    # Each row that was set aside lies in a later front than some pivot. That front must not be a leading one.
    return ranks if ranks[pivots].min() >= _last_rank(sorted_ranks, n) else None


def _sort(
    points: Floats,
    n: int,
    maximize: Sequence[bool],
    threads: int | None,
    on_progress: ProgressListener | None,
) -> Indices:
    from . import by_kd_tree, by_moocore

    if by_moocore.suits(points) or points.size > by_kd_tree.MOST_VALUES:
        return by_moocore.leading_fronts(points, n, maximize)
    with Workers(threads, on_progress) as workers:
        return by_kd_tree.leading_fronts(points, n, maximize, workers)


def _last_rank(ranks: Indices, n: int) -> int:
    """Return the number of the last front that is needed to hold n rows."""
    return int(np.partition(ranks, n - 1)[n - 1])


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
