"""The approximate search of `mnn` and `2nn`: drop most rows by their neighbours in a small cell alone.

Section 4 of Kukkonen and Deb's paper proposes approximate neighbours. Which crowded rows go first hardly
shows in the result, so the passes here spend a fixed time on each row. The last removals decide how even the
result is, and are left to the exact search. `kernel/cells.pyx` explains the cells and the gaps.
"""

import numpy as np

from ...arrays import Floats, Indices, Mask
from ..workers import Workers

# These decide the rows. `python -m benchmarks.approximate quality` shows what they cost.
FEWEST_OBJECTIVES = 5  # With fewer, the exact search is as quick.
EXACT_ROWS_PER_PLACE = 3
FEWEST_EXACT_ROWS = 5000
ROWS_PER_DROPPED_ROW = 3  # in one pass


def rows_for_exact_search(rows: int, objectives: int, n: int) -> int:
    """Return how many of the rows the approximate search leaves to the exact one, if n are to be kept.

    >>> [rows_for_exact_search(100_000, 15, n) for n in (100, 10_000, 50_000)]
    [5000, 30000, 100000]
    """
    if objectives < FEWEST_OBJECTIVES:
        return rows
    places = max(n, 2 * objectives)  # All extremes must reach the exact search.
    return min(rows, max(EXACT_ROWS_PER_PLACE * places, FEWEST_EXACT_ROWS))


def thin_in_cells(points: Floats, count: int, extremes: Indices, workers: Workers) -> Indices:
    """Return `count` rows, ascending, that include the extremes.

    Each pass draws its cells anew, so that close rows which a border has kept apart meet in a later one.
    """
    from ...kernel.cells import gaps_in_cells

    rows = np.arange(len(points))
    while len(rows) > count:
        gaps = gaps_in_cells(points, workers.share)
        gaps[rows.searchsorted(extremes)] = np.inf
        stays = _mark_largest(gaps, max(count, len(rows) - len(rows) // ROWS_PER_DROPPED_ROW))
        rows, points = rows[stays], points.compress(stays, axis=0)
    return rows


def _mark_largest(values: Floats, count: int) -> Mask:
    """A tie goes to the earlier row. The choice of `argpartition` would depend on the processor."""
    least = np.partition(values, -count)[-count]
    marks: Mask = values > least
    marks[np.flatnonzero(values == least)[: count - np.count_nonzero(marks)]] = True
    return marks
