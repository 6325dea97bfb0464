"""Set most dominated rows of a long log aside, so that only the rest need sorting into fronts.

Only dominated rows are set aside, and with each of them all that it dominates. So the rest keep their fronts.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.copies import distinct_rows
from ...kernel.grid import rows_left_by_grid
from ..workers import Workers
from .growing_front import GrowingFront

OBJECTIVES_OF_A_GRID = (2, 3)
ROWS_PER_CELL = 2
MOST_CELLS = 2**17  # They fit in the cache.
OUTLYING_SHARE = 0.01


def rows_not_behind(
    points: Floats, pivots: Floats, maximize: Sequence[bool], first_front_only: bool, workers: Workers
) -> Indices:
    """Return the rows that no pivot dominates, ascending. The pivots are rows of one front.

    With `first_front_only`, other dominated rows may be left out too.
    """
    points = np.require(points, np.float64, ["ALIGNED"])
    signs = np.where(maximize, -1.0, np.ones(points.shape[1]))
    pivots = np.multiply(pivots, signs, order="C")
    pivots = pivots.take(distinct_rows(pivots), axis=0)
    front = GrowingFront(pivots, np.arange(len(pivots), dtype=np.int64))
    if not first_front_only or len(signs) not in OBJECTIVES_OF_A_GRID:
        return np.flatnonzero(~front.dominates(points, signs, workers))
    # A grid is far quicker for each row than the tree of pivots, and finer if it spans only the front.
    lows, highs = np.quantile(pivots, [OUTLYING_SHARE, 1 - OUTLYING_SHARE], axis=0, method="nearest")
    steps = int(min(len(points) / ROWS_PER_CELL, MOST_CELLS) ** (1 / (len(signs) - 1)))
    rows = rows_left_by_grid(points, signs, lows, highs, steps, workers.counter)
    return rows[~front.dominates(points.take(rows, axis=0), signs, workers)]
