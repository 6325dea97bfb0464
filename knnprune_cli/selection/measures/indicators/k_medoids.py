"""The measures `igd` and `igd+`: keep the rows that stand best for all rows."""

import math

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.kdorder import kd_order
from ...workers import Workers
from .local_search import Chance, Round, Search, spread_sample
from .places import FILTER_SHARE, contenders, fill_evenly
from .service import Cost, Singles, centre_of

FEW_CLIENTS, MOST_CLIENTS = 200, 250_000
FEWEST_CLIENTS_PER_SITE = 20
CLIENTS_WORTH_TWO_NUDGES = 10_000
MOST_ROUNDS, ROUNDS_PER_SWAP = 48, 8
MOST_READS = 4 * 10**10  # clients × sites × objectives, in all rounds
MOST_SWAP_PAIRS = 200_000_000  # clients × offers, in one round


def keep_least_igd(costs: Floats, n: int, required: Indices, population: Floats, workers: Workers) -> Indices:
    """Choose n of the distinct rows of `costs`, with `required`, to lie near the rows of `population`."""
    return _keep_cheapest(Cost.DISTANCE, costs, n, required, population, workers)


def keep_least_igd_plus(
    costs: Floats, n: int, required: Indices, population: Floats, workers: Workers
) -> Indices:
    """As `keep_least_igd`, but a distance counts only the objectives in which the kept row is the worse."""
    with workers.part(0, FILTER_SHARE) as part:
        rows = contenders(costs, required, part)
    with workers.part(FILTER_SHARE, 1) as part:
        if len(rows) <= n:
            return fill_evenly(costs, n, rows, part)
        return rows[
            _keep_cheapest(Cost.SHORTFALL, costs[rows], n, rows.searchsorted(required), population, part)
        ]


def _keep_cheapest(
    cost: Cost, costs: Floats, n: int, required: Indices, population: Floats, workers: Workers
) -> Indices:
    if len(required) > n:
        return required[_keep_cheapest(cost, costs[required], n, required[:0], population, workers)]
    if len(required) == n:
        return required
    order = kd_order(costs, workers.share)
    centre = centre_of(costs)
    rows = (costs[order] - centre).astype(np.float32)
    in_order = population[order if population is costs else kd_order(population, workers.share)]
    clients = (centre - in_order).astype(np.float32)

    def draw(count: int, _sites: Indices, chance: Chance) -> Singles:
        return clients.take(spread_sample(len(clients), count, chance), axis=0)

    is_required = np.isin(order, required)
    free = np.flatnonzero(~is_required)
    # Even steps through the k-d order put the sites where the rows are.
    start = np.append(
        np.flatnonzero(is_required), free[spread_sample(len(free), n - len(required), Chance(1))]
    )
    sites = Search(cost, rows, start, len(required), workers).run(
        _plan(len(clients), clients.shape[1], n), draw
    )
    return np.sort(order[sites]).astype(np.intp)


def _plan(clients: int, objectives: int, n: int) -> list[Round]:
    """Swaps share the sites out among the regions, at first and now and then. Nudges do the rest.

    With few clients, it is quicker to offer every row.
    """
    if clients <= FEW_CLIENTS:
        return [Round(clients, offers=clients, nudges=0)] * 3
    most = min(clients, max(MOST_CLIENTS, 10 * n))
    affordable = MOST_READS // (most * n * objectives)
    if affordable < 2:
        return [Round(most, nudges=2)] * 2
    fewest = min(max(FEWEST_CLIENTS_PER_SITE * n, FEW_CLIENTS, most // 20), most)
    # The square root keeps small jobs brief: 9 rounds for 3,000 rows, and all of them from 83,000.
    count = min(math.isqrt(clients) // 6, MOST_ROUNDS, affordable)
    nudges = 1 if clients < CLIENTS_WORTH_TWO_NUDGES else 2
    plan = [Round(fewest, offers=min(20 * n + 100, MOST_SWAP_PAIRS // fewest), nudges=nudges)]
    for step, size in enumerate(np.geomspace(fewest, most, count).astype(int).tolist(), 1):
        swaps = step % ROUNDS_PER_SWAP == 0 or step == count
        offers = min(2 * n + 50, MOST_SWAP_PAIRS // size) if swaps else 0
        plan.append(Round(size, offers, jurors=min(max(size // 200, 100), 500), nudges=nudges))
    return plan + [Round(most, nudges=nudges)] * (1 + count // ROUNDS_PER_SWAP)
