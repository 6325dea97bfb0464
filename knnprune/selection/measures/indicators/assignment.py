"""Assign points to their nearest medoids, in float32. `kernel/medoids.pyx` defines the terms."""

from enum import IntEnum
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.medoids import Assignment
from ...workers import Workers

Floats32 = NDArray[np.float32]

BLOCK_ROWS, NEAREST_MEDOIDS = 32, 3  # as in kernel/blocks.h
PAIRS_PER_TASK = 1_000_000
CENTRE_SAMPLE = 101


class Cost(IntEnum):
    """The cost between a point and a medoid. The numbers are those of kernel/blocks.h."""

    DISTANCE = 0
    DISTANCE_PLUS = 1  # The d+ of IGD+ counts only the objectives in which the medoid is the worse.
    RAY_VOLUME = 2  # The point is a ray, and costs minus the volume that the medoid covers along it.


def centre_of(points: Floats) -> Floats:
    """A point amid most rows. Measured from there, float32 tells them apart even beside a far outlier."""
    sample = np.sort(points[:: 1 + len(points) // CENTRE_SAMPLE], axis=0)
    return np.asarray(sample[len(sample) // 2])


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
