"""A k-medoids local search in rounds, each on a fresh and larger sample of the points.

A small sample is quick, and its noise moves the medoids out of local optima, as in simulated annealing.
`igd`, `igd+` and sampled `hv` each bring their own cost, points and rounds. `kernel/medoids.pyx` has the two
kinds of move: swaps, and local moves.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from ....arrays import Indices, stable_order
from ....kernel.medoids import Assignment
from ...workers import Workers
from .assignment import BLOCK_ROWS, Cost, Floats32, assign, nearest_medoids, total_savings

# Unlike a Generator, a RandomState gives the same numbers in every version of NumPy.
DrawPoints = Callable[[int, Indices, RandomState], Floats32]

MOST_EVALUATED_ROWS = 100_000
SHORTLIST_RATIO = 4
FEWEST_ROWS_PER_CLUSTER = 128
NEARNESS = 4  # The higher, the more of a cluster's candidates lie right next to its medoid.


class Round(NamedTuple):
    """How many points to draw, how many candidates to try for swaps, and how many local moves to make.

    The candidates are the rows that do best on an evaluation sample of the points, which starts with
    `evaluation_size` of them. If that is 0, they are random rows.
    """

    points: int
    candidates: int = 0
    evaluation_size: int = 0
    local_moves: int = 1


def stratified_sample(total: int, size: int, random: RandomState) -> Indices:
    """Up to `size` numbers below `total`, ascending, one from each of as many equal stretches."""
    if size >= total:
        return np.arange(total)
    ends = np.arange(size + 1) * total // size
    return ends[:-1] + (random.random_sample(size) * np.diff(ends)).astype(np.intp)


class LocalSearch:
    """`rows` are quickest in k-d order. The first `fixed` of `medoids` stay.

    A `ceiling` above all costs says that some of them are huge, as `in_float32` finds.
    """

    def __init__(
        self,
        cost: Cost,
        rows: Floats32,
        medoids: Indices,
        fixed: int,
        workers: Workers,
        ceiling: float | None = None,
    ) -> None:
        self._ceiling = ceiling
        self._cost, self._rows, self._fixed, self._workers = cost, rows, fixed, workers
        self._random = RandomState(0)
        self._medoids = np.concatenate((medoids[:fixed], self._random.permutation(medoids[fixed:])))
        self._taken = np.zeros(len(rows), np.uint8)
        self._taken[medoids] = True

    def run(self, rounds: Sequence[Round], draw_points: DrawPoints) -> Indices:
        """Return the medoids after all rounds. `draw_points` gets a count and the present medoids."""
        counter = self._workers.counter
        # Besides its points, a round has about this much to do for the rows.
        ends = np.cumsum([0, *(each.points + rounds[-1].points // 4 for each in rounds)])
        for each, done in zip(rounds, ends / ends[-1], strict=False):
            self._workers.begin_stage(done, done)
            points = draw_points(each.points, self._medoids, self._random)
            assignment = self._assign(points)
            if each.candidates:
                costs = nearest_medoids(assignment, len(points))[1]
                candidates = self._shortlist(each, points, costs)
                if self._ceiling is not None:
                    candidates = np.append(self._best_for_costliest(points, costs), candidates)
                assignment.swap(candidates, self._fixed, self._taken, counter)
            for candidates in self._candidates_from_clusters(each) if each.local_moves else ():
                assignment.move_locally(candidates, self._fixed, self._taken, counter)
        return self._medoids

    def _assign(self, points: Floats32) -> Assignment:
        """A huge cost to a point's second medoid would round away all savings, so it is capped.

        No move that pays can make one point cost more than all of them do now.
        """
        assign_below = partial(assign, self._cost, self._rows, self._medoids, points, self._workers)
        assignment = assign_below(self._ceiling)
        if self._ceiling is None:
            return assignment
        total = float(nearest_medoids(assignment, len(points))[1].sum(dtype=np.float64))
        return assign_below(2 * total) if 0 < 2 * total < self._ceiling else assignment

    def _best_for_costliest(self, points: Floats32, costs: Floats32) -> Indices:
        """Choose candidates for the few points that may outweigh all others, and that a sample would miss."""
        costliest = stable_order(-costs.astype(np.float64))[:BLOCK_ROWS]
        assignment = assign(
            self._cost,
            self._rows,
            np.arange(len(self._rows)),
            points[costliest],
            self._workers,
            self._ceiling,
        )
        return nearest_medoids(assignment, len(costliest))[0].astype(np.intp)

    def _shortlist(self, plan: Round, points: Floats32, costs: Floats32) -> Indices:
        """Choose candidates by successive halving: ever fewer rows, on ever larger evaluation samples."""
        if not plan.evaluation_size:
            return self._random.permutation(stratified_sample(len(self._rows), plan.candidates, self._random))
        rows = stratified_sample(len(self._rows), MOST_EVALUATED_ROWS, self._random)
        evaluation_size = plan.evaluation_size
        while True:
            sample = stratified_sample(len(points), evaluation_size, self._random)
            savings = total_savings(
                self._cost, self._rows[rows], points[sample], costs[sample], self._workers
            )
            rows = rows[stable_order(-savings)[: max(len(rows) // SHORTLIST_RATIO, plan.candidates)]]
            if len(rows) <= plan.candidates:
                return rows
            evaluation_size *= SHORTLIST_RATIO

    def _candidates_from_clusters(self, plan: Round) -> Indices:
        """Draw rows from each medoid's cluster, mostly near it, as (local moves, medoids, BLOCK_ROWS)."""
        pool_size = max(plan.points, FEWEST_ROWS_PER_CLUSTER * len(self._medoids))
        pool = stratified_sample(len(self._rows), pool_size, self._random)
        clusters = assign(
            Cost.DISTANCE,
            self._rows,
            self._medoids,
            -self._rows.take(pool, axis=0),
            self._workers,
            self._ceiling,
        )
        labels, distances = nearest_medoids(clusters, len(pool))
        # The whole part of the key is the cluster, and its fraction the distance.
        by_cluster = pool[stable_order(labels + distances / (2.0 * float(distances.max()) + 1e-30))]
        sizes = np.bincount(labels, minlength=len(self._medoids))[:, None]
        count = plan.local_moves * BLOCK_ROWS
        steps = np.arange(count) + self._random.random_sample(count)
        positions = (steps + np.maximum(sizes - count, 0) * (steps / count) ** NEARNESS).astype(np.intp)
        # A small cluster borrows from the next ones.
        candidates: Indices = by_cluster.take(sizes.cumsum(axis=0) - sizes + positions, mode="wrap")
        return candidates.reshape(-1, BLOCK_ROWS, plan.local_moves).transpose(2, 0, 1).copy()
