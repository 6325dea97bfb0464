"""The measures `igd` and `igd+`, as k-medoids problems whose reference set is the whole input.

The mean distance from each row to its nearest kept row is both the IGD and the k-medoids objective.
`local_search` minimizes it.
"""

import math

import numpy as np
from numpy.random import RandomState

from ....arrays import Floats, Indices
from ....kernel.kdorder import kd_order
from ...workers import Workers
from .assignment import Cost, Floats32, in_float32
from .local_search import LocalSearch, Round, stratified_sample
from .nondominated import FILTER_SHARE, fill_evenly, nondominated_or_required

FEW_POINTS, MOST_POINTS = 200, 250_000
FEWEST_POINTS_PER_MEDOID = 20
POINTS_WORTH_TWO_MOVES = 10_000
MOST_ROUNDS, ROUNDS_PER_SWAP = 48, 8
SWAPS_AFTER_HUGE_VALUES = 2
MOST_READS = 4 * 10**10  # points × medoids × objectives, in all rounds
MOST_SWAP_PAIRS = 200_000_000  # points × candidates, in one round


def keep_least_igd(costs: Floats, n: int, required: Indices, population: Floats, workers: Workers) -> Indices:
    """Choose n of the distinct rows of `costs`, with `required`, to lie near the rows of `population`."""
    return _keep_cheapest(Cost.DISTANCE, costs, n, required, population, workers)


def keep_least_igd_plus(
    costs: Floats, n: int, required: Indices, population: Floats, workers: Workers
) -> Indices:
    """As `keep_least_igd`, but a distance counts only the objectives in which the kept row is the worse."""
    with workers.part(0, FILTER_SHARE) as part:
        rows = nondominated_or_required(costs, required, part)
    with workers.part(FILTER_SHARE, 1) as part:
        if len(rows) <= n:
            return fill_evenly(costs, n, rows, part)
        return rows[
            _keep_cheapest(Cost.DISTANCE_PLUS, costs[rows], n, rows.searchsorted(required), population, part)
        ]


def _keep_cheapest(
    cost: Cost, costs: Floats, n: int, required: Indices, population: Floats, workers: Workers
) -> Indices:
    if len(required) > n:
        return required[_keep_cheapest(cost, costs[required], n, required[:0], population, workers)]
    if len(required) == n:
        return required
    order = kd_order(costs, workers.share)
    rows, points, ceiling = in_float32(costs, population, costs)
    rows, points = rows[order], points[order if population is costs else kd_order(population, workers.share)]

    def draw(count: int, _medoids: Indices, random: RandomState) -> Floats32:
        return points.take(stratified_sample(len(points), count, random), axis=0)

    is_required = np.isin(order, required)
    free = np.flatnonzero(~is_required)
    # Even steps through the k-d order put the medoids where the rows are.
    start = np.append(
        np.flatnonzero(is_required), free[stratified_sample(len(free), n - len(required), RandomState(1))]
    )
    rounds = _plan(len(points), points.shape[1], n)
    if ceiling is not None:  # The first swaps went to the huge values.
        rounds += [each for each in rounds if each.candidates][-1:] * SWAPS_AFTER_HUGE_VALUES + rounds[-1:]
    medoids = LocalSearch(cost, rows, start, len(required), workers, ceiling).run(rounds, draw)
    return np.sort(order[medoids]).astype(np.intp)


def _plan(points: int, objectives: int, n: int) -> list[Round]:
    """Plan the rounds. Swaps share the medoids out among the regions, and local moves do the rest.

    Swaps come at first and now and then. With few points, it is quicker to try every row for a swap.
    """
    if points <= FEW_POINTS:
        return [Round(points, candidates=points, local_moves=0)] * 3
    most = min(points, max(MOST_POINTS, 10 * n))
    affordable = MOST_READS // (most * n * objectives)
    if affordable < 2:
        return [Round(most, local_moves=2)] * 2
    fewest = min(max(FEWEST_POINTS_PER_MEDOID * n, FEW_POINTS, most // 20), most)
    # The square root keeps small jobs brief: 9 rounds for 3,000 rows, and all of them from 83,000.
    count = min(math.isqrt(points) // 6, MOST_ROUNDS, affordable)
    local_moves = 1 if points < POINTS_WORTH_TWO_MOVES else 2
    plan = [Round(fewest, candidates=min(20 * n + 100, MOST_SWAP_PAIRS // fewest), local_moves=local_moves)]
    for step, size in enumerate(np.geomspace(fewest, most, count).astype(int).tolist(), 1):
        swaps = step % ROUNDS_PER_SWAP == 0 or step == count
        candidates = min(2 * n + 50, MOST_SWAP_PAIRS // size) if swaps else 0
        plan.append(
            Round(size, candidates, evaluation_size=min(max(size // 200, 100), 500), local_moves=local_moves)
        )
    return plan + [Round(most, local_moves=local_moves)] * (1 + count // ROUNDS_PER_SWAP)
