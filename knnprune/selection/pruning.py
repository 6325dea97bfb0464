"""What all measures have in common: checks, copies, scaling and extremes."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Indices, for_kernel
from ..kernel.columns import bounds
from ..kernel.copies import distinct_rows
from .extremes import best_rows, protected_rows
from .measures.crowding_distance import thin_by_crowding
from .measures.farthest_point import include_farthest
from .measures.nearest_neighbours import thin_by_neighbours
from .options import SPREAD_MEASURES, Measure, SelectionOptions
from .scaling import scale_rows
from .workers import ProgressListener, Workers

MOST_ROWS = 2**31 - 64  # The kernel numbers rows, rounded up to whole leaves, in 32 bits.
MEASURE_SHARE_OF_REFINED_RUN = 0.5

# Each takes more than n distinct, scaled rows and returns n of their numbers, ascending.
SELECTORS: dict[Measure, Callable[[Floats, int, Indices, SelectionOptions, Workers], Indices]] = {
    "mnn": thin_by_neighbours,
    "2nn": thin_by_neighbours,
    "cd": thin_by_crowding,
    "pcd": thin_by_crowding,
    "fps": include_farthest,
}


def select_rows(
    points: Floats, n: int, options: SelectionOptions, on_progress: ProgressListener | None = None
) -> Indices:
    """Return n of the rows, ascending. Long runs tell `on_progress` the fraction done, on this thread."""
    if len(points) == 0:
        return np.arange(0)
    if len(points) > MOST_ROWS:
        raise ValueError(f"at most {MOST_ROWS:,} rows can be pruned at once")
    points = for_kernel(points)
    limits = bounds(points)
    if n >= len(points):
        return np.arange(len(points))
    distinct = distinct_rows(points)
    if n >= len(distinct):
        copies = np.delete(np.arange(len(points)), distinct)
        return np.sort(np.concatenate((distinct, copies[: n - len(distinct)])))
    if options.measure == "asf":
        from .measures.achievement import select_by_achievement

        return distinct[select_by_achievement(points[distinct], n, limits, options)]
    with Workers(options.threads, on_progress) as workers:
        if options.measure in SPREAD_MEASURES:
            rows = points if len(distinct) == len(points) else points.take(distinct, axis=0)
            return distinct.take(_select_by_spread(scale_rows(rows, limits), n, limits, options, workers))
        from .measures.indicators import select_by_indicator

        return distinct[select_by_indicator(points, distinct, n, limits, options, workers)]


def _select_by_spread(
    scaled: Floats, n: int, limits: Floats, options: SelectionOptions, workers: Workers
) -> Indices:
    extremes = start = protected_rows(scaled, limits, options.protects, options.maximize)
    if options.measure == "fps" and len(extremes) == 0:
        start = best_rows(scaled, limits, options.maximize)[:1]
    measured = MEASURE_SHARE_OF_REFINED_RUN if options.refine else 1
    workers.begin_stage(0, measured)
    kept = SELECTORS[options.measure](scaled, n, start, options, workers)
    if options.refine:
        from .measures.refinement import refine_rows

        workers.begin_stage(measured, 1)
        kept = refine_rows(scaled, kept, extremes, workers)
    return kept
