"""The statistic IGD+: how far the kept rows fall short of the rows they came from."""

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...kernel.kdorder import kd_order
from ..measures.indicators.assignment import (
    BLOCK_ROWS,
    NEAREST_MEDOIDS,
    Cost,
    assign,
    in_float32,
    nearest_medoids,
)
from ..workers import ProgressListener, Workers
from .normalization import lengths, normalize_both, shrink_to_nearest

KEPT_ROWS_WORTH_SORTING = 300
GOLDEN_STEP = (5**0.5 - 1) / 2


def igd_plus(
    points: Floats,
    full: Floats,
    maximize: Sequence[bool],
    threads: int | None = None,
    on_progress: ProgressListener | None = None,
) -> float | None:
    """As IGD, but a distance counts only the objectives in which the row of `points` is the worse.

    The search for each row's nearest few is in float32, and their distances are in float64.

    >>> front = np.array([[0.0, 4.0], [1.0, 1.0], [4.0, 0.0], [4.0, 4.0]])
    >>> igd_plus(front[[1]], front, [False, False])
    0.125
    """
    if len(points) == 0 or len(full) == 0:
        return None
    signs = np.where(maximize, -1.0, 1.0)
    kept, population = (rows * signs for rows in normalize_both(points, full))
    # To be better than all of `full` is no shortfall, by however much.
    shrunk = shrink_to_nearest(np.maximum(kept, -1), population)
    if shrunk is None:
        return None
    kept, population, unit = shrunk
    # The search is slow if the kept rows come sorted, as the rows of many files do.
    kept = kept[(np.arange(len(kept)) * GOLDEN_STEP % 1).argsort()]
    rows, negated, _ = in_float32(kept, population, population)
    with Workers(threads, on_progress) as workers:
        if len(kept) >= KEPT_ROWS_WORTH_SORTING:
            order = kd_order(population, workers.share)
            population, negated = population[order], negated[order]
        workers.expect(len(negated) // BLOCK_ROWS)
        assignment = assign(
            Cost.DISTANCE_PLUS, rows, np.arange(len(rows)), negated, workers, ceiling=math.inf
        )
    shortfalls = np.full(len(population), np.inf)
    for rank in range(min(NEAREST_MEDOIDS, len(kept))):
        gaps = np.maximum(
            kept.take(nearest_medoids(assignment, len(population), rank)[0], axis=0, mode="clip")
            - population,
            0,
        )
        np.minimum(shortfalls, lengths(gaps), out=shortfalls)
    value = float(shortfalls.mean()) * unit
    return value if math.isfinite(value) else None
