"""Assign points to their nearest medoids, in float32. `kernel/medoids.pyx` defines the terms."""

from enum import IntEnum
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.columns import bounds
from ....kernel.medoids import Assignment
from ...scaling import WIDEST_GAP_FOR_SEARCHES, close_gaps, has_huge_values
from ...workers import Workers

Floats32 = NDArray[np.float32]

BLOCK_ROWS, NEAREST_MEDOIDS = 32, 3  # as in kernel/blocks.h
PAIRS_PER_TASK = 1_000_000
CENTRE_SAMPLE = 101
LONGEST_SIDE = 2.0**52  # Its square leaves room for sums, and the most room for short distances.


class Cost(IntEnum):
    """The cost between a point and a medoid. The numbers are those of kernel/blocks.h."""

    DISTANCE = 0
    DISTANCE_PLUS = 1  # The d+ of IGD+ counts only the objectives in which the medoid is the worse.
    RAY_VOLUME = 2  # The point is a ray, and costs minus the volume that the medoid covers along it.


def in_float32(rows: Floats, points: Floats, sample_of: Floats) -> tuple[Floats32, Floats32, float | None]:
    """Return scaled rows, the negated points, and with huge values a `ceiling` above any cost between them.

    They are measured from amid the rows of `sample_of`, so that float32 tells them apart beside an outlier.
    """
    sample = np.sort(sample_of[:: 1 + len(sample_of) // CENTRE_SAMPLE], axis=0)
    if not has_huge_values(points, bounds(points)):
        centre = sample[len(sample) // 2]
        return (rows - centre).astype(np.float32), (centre - points).astype(np.float32), None
    # Most rows may share one penalty, so each value counts once.
    centre = np.array([levels[len(levels) // 2] for levels in map(np.unique, sample.T)])
    together = np.vstack((rows, points))
    limits = np.full((points.shape[1], 2), [0, np.abs(together - centre).max()]).T
    closed = (close_gaps(together, centre, limits, WIDEST_GAP_FOR_SEARCHES) * LONGEST_SIDE).astype(np.float32)
    return closed[: len(rows)], -closed[len(rows) :], 4 * points.shape[1] * LONGEST_SIDE


def assign(
    cost: Cost,
    rows: Floats32,
    medoids: Indices,
    points: Floats32,
    workers: Workers,
    ceiling: float | None = None,
) -> Assignment:
    """Find the nearest medoids for each of `points`, which are negated. No cost counts above `ceiling`.

    By default that is more than any cost between scaled rows.
    """
    if ceiling is None:
        ceiling = 0 if cost == Cost.RAY_VOLUME else 2 * rows.shape[1]
    assignment = Assignment(cost, ceiling, rows, medoids, points)
    workers.share(assignment.assign, len(assignment.costs), _blocks_per_task(len(medoids)))
    return assignment


def nearest_medoids(assignment: Assignment, points: int, rank: int = 0) -> tuple[NDArray[np.int32], Floats32]:
    """Return each point's nearest medoid of this rank, as a position among the medoids, and its cost."""
    return (
        np.asarray(assignment.nearest)[:, rank].ravel()[:points],
        np.asarray(assignment.costs)[:, rank].ravel()[:points],
    )


def total_savings(cost: Cost, these: Floats32, those: Floats32, limits: Floats32, workers: Workers) -> Floats:
    """For each of `these`, add up by how much its cost with each of `those` is below that one's limit.

    Either may be the negated points, and the other the rows.
    """
    assignment = Assignment(cost, 0, those, np.arange(len(those)), these)
    totals = np.zeros(len(assignment.costs) * BLOCK_ROWS)
    workers.share(
        partial(assignment.sum_savings, limits, totals), len(assignment.costs), _blocks_per_task(len(those))
    )
    return totals[: len(these)]


def _blocks_per_task(medoids: int) -> int:
    return 1 + PAIRS_PER_TASK // (BLOCK_ROWS * medoids)
