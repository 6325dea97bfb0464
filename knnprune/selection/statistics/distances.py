"""How evenly rows are spread, and how closely they stand for the rows they came from."""

import math
import sys
from functools import partial

import numpy as np

from ...arrays import Floats, for_kernel
from ...kernel.columns import bounds
from ...kernel.copies import distinct_rows
from ..measures.nearest_neighbours import build_tree
from ..workers import ProgressListener, Workers
from .normalization import (
    FARTHEST,
    SHORTEST,
    TINY_UNIT,
    deviation,
    normalize,
    normalize_both,
    shrink_to_nearest,
    unit_for,
)

QUERIES_PER_TASK = 2000

Statistics = dict[str, float | None]


def evenness(
    points: Floats, full: Floats, threads: int | None = None, on_progress: ProgressListener | None = None
) -> Statistics:
    """Spacing and minimum distance on the scale of `full`, and maximum spread in the rows' own units.

    About O(rows * log rows) for few objectives.

    >>> line = np.array([[0.0, 4.0], [1.0, 4.0], [4.0, 4.0]])
    >>> evenness(line[[0, 2]], line)
    {'spacing': 0.0, 'min_distance': 1.0, 'max_spread': 4.0}
    """
    result: Statistics = dict.fromkeys(("spacing", "min_distance", "max_spread"))
    if len(points) > 0:
        low, high = bounds(for_kernel(points)).tolist()
        result["max_spread"] = math.dist(low, high)
    if len(points) > 1:
        with Workers(threads, on_progress) as workers:
            result |= _gaps(normalize(points, full if len(full) else points), workers)
    return {name: _if_finite(value) for name, value in result.items()}


def closeness(
    points: Floats, full: Floats, threads: int | None = None, on_progress: ProgressListener | None = None
) -> Statistics:
    """IGD and coverage: the mean and the largest distance from a row of `full` to the nearest of `points`.

    About O(len(full) * log len(points)) for few objectives.

    >>> line = np.array([[0.0], [1.0], [3.0], [4.0]])
    >>> closeness(line[[0, 3]], line)
    {'igd': 0.125, 'coverage': 0.25}
    """
    is_empty = len(points) == 0 or len(full) == 0
    shrunk = None if is_empty else shrink_to_nearest(*normalize_both(points, full))
    if shrunk is None:
        return {"igd": None, "coverage": None}
    with Workers(threads, on_progress) as workers:
        workers.expect(len(full))
        distances = distances_to_nearest(shrunk.points, shrunk.full, workers)
    mean, largest = float(distances.mean()), float(distances.max())
    return {"igd": _if_finite(mean * shrunk.unit), "coverage": _if_finite(largest * shrunk.unit)}


def count_copies(points: Floats) -> int:
    """How many rows equal an earlier one. O(rows * objectives).

    >>> count_copies(np.array([[0.0, 1.0], [2.0, 3.0], [-0.0, 1.0]]))
    1
    """
    return len(points) - len(distinct_rows(for_kernel(points)))


def _if_finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _gaps(scaled: Floats, workers: Workers) -> Statistics:
    """Return the spacing and the minimum distance, or nothing if the rows lie too far apart for float64."""
    if not np.isfinite(scaled).all():
        return {}
    workers.expect(2 * len(scaled))
    steps = nearest_distances(scaled, None, workers, manhattan=True)
    if math.isinf(steps.max()):
        return {}
    shortest = float(steps.min())
    unit = unit_for(max(shortest, 1))
    if 0 < shortest < SHORTEST:  # No value may overflow in the smaller unit.
        unit = unit_for(max(float(np.abs(scaled).max()) / FARTHEST, 1)) * TINY_UNIT
    # No Euclidean distance exceeds the L1 one, so the search ends there, with room for rounding.
    radius = 2 * (shortest / unit) ** 2 + sys.float_info.min
    least_square = nearest_distances(scaled / unit, None, workers, radius=radius).min()
    return {"spacing": deviation(steps), "min_distance": math.sqrt(least_square) * unit}


def distances_to_nearest(rows: Floats, queries: Floats, workers: Workers) -> Floats:
    """Return each query's Euclidean distance to the nearest row. No value may be beyond FARTHEST."""
    distances = np.sqrt(nearest_distances(rows, queries, workers))
    short = np.flatnonzero(distances < SHORTEST)
    # Usually these are the rows themselves. Only tiny values can differ by so little.
    if _has_tiny_values(rows) or _has_tiny_values(queries[short]):
        squares = nearest_distances(rows / TINY_UNIT, queries[short] / TINY_UNIT, workers)
        distances[short] = np.sqrt(squares) * TINY_UNIT
    return distances


def _has_tiny_values(values: Floats) -> bool:
    return bool(((values != 0) & (np.abs(values) < SHORTEST / sys.float_info.epsilon)).any())


def nearest_distances(
    rows: Floats, queries: Floats | None, workers: Workers, manhattan: bool = False, radius: float = math.inf
) -> Floats:
    """Return each query's distance to the nearest row, or without queries each row's to the nearest other.

    Euclidean distances come squared.
    """
    distances = np.empty(len(rows if queries is None else queries))
    tree = build_tree(rows, workers, manhattan)
    measure = partial(tree.measure_nearest, queries, distances, radius=radius)
    workers.share(measure, len(distances), QUERIES_PER_TASK)
    return distances
