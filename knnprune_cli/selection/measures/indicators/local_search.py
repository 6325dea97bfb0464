"""Improve a subset by rounds of local search, each on a fresh and larger sample of the clients.

A small sample is quick and misleads a little, which shakes the sites out of poor places, as heat does in
annealing. Each of `igd`, `igd+` and sampled `hv` brings its own cost, clients and rounds.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ....arrays import Indices, stable_order
from ...workers import Workers
from .service import BLOCK_ROWS, Cost, Singles, cheapest, serve, total_savings

Chance = np.random.RandomState  # Unlike a Generator, it gives the same numbers in every version of NumPy.
DrawClients = Callable[[int, Indices, Chance], Singles]

MOST_ON_TRIAL = 100_000
NARROWING = 4
FEWEST_ROWS_PER_CELL = 128
NEARNESS = 4  # The higher, the more of a cell's offers lie right next to its site.


class Round(NamedTuple):
    """How many `clients` to draw, how many rows to offer to all sites, and how often to nudge each site.

    The `offers` are the rows that `jurors` of the clients favour; with no jurors they are random rows.
    """

    clients: int
    offers: int = 0
    jurors: int = 0
    nudges: int = 1


def spread_sample(total: int, size: int, chance: Chance) -> Indices:
    """Up to `size` numbers below `total`, ascending, one from each of as many equal stretches."""
    if size >= total:
        return np.arange(total)
    ends = np.arange(size + 1) * total // size
    return ends[:-1] + (chance.random_sample(size) * np.diff(ends)).astype(np.intp)


class Search:
    """`rows` are quickest in k-d order. The first `fixed` of `sites` stay."""

    def __init__(self, cost: Cost, rows: Singles, sites: Indices, fixed: int, workers: Workers) -> None:
        self._cost, self._rows, self._fixed, self._workers = cost, rows, fixed, workers
        self._chance = Chance(0)
        self._sites = np.concatenate((sites[:fixed], self._chance.permutation(sites[fixed:])))
        self._taken = np.zeros(len(rows), np.uint8)
        self._taken[sites] = True

    def run(self, rounds: Sequence[Round], draw_clients: DrawClients) -> Indices:
        """Return the sites after all rounds. `draw_clients` gets a count and the present sites."""
        pulse = self._workers.pulse
        # Besides its clients, a round has about this much to do for the rows.
        ends = np.cumsum([0, *(each.clients + rounds[-1].clients // 4 for each in rounds)])
        for each, done in zip(rounds, ends / ends[-1], strict=False):
            self._workers.begin_stage(done, done)
            clients = draw_clients(each.clients, self._sites, self._chance)
            service = serve(self._cost, self._rows, self._sites, clients, self._workers)
            if each.offers:
                offers = self._shortlist(each, clients, cheapest(service, len(clients))[1])
                service.swap(offers, self._fixed, self._taken, pulse)
            for offers in self._offers_from_cells(each) if each.nudges else ():
                service.nudge(offers, self._fixed, self._taken, pulse)
        return self._sites

    def _shortlist(self, plan: Round, clients: Singles, paid: Singles) -> Indices:
        """Ever fewer rows go before ever more jurors, and those that would save them the most go on."""
        if not plan.jurors:
            return self._chance.permutation(spread_sample(len(self._rows), plan.offers, self._chance))
        rows, jurors = spread_sample(len(self._rows), MOST_ON_TRIAL, self._chance), plan.jurors
        while True:
            jury = spread_sample(len(clients), jurors, self._chance)
            savings = total_savings(self._cost, self._rows[rows], clients[jury], paid[jury], self._workers)
            rows = rows[stable_order(-savings)[: max(len(rows) // NARROWING, plan.offers)]]
            if len(rows) <= plan.offers:
                return rows
            jurors *= NARROWING

    def _offers_from_cells(self, plan: Round) -> Indices:
        """A block of rows for each nudge and site, from among those nearest to it: most near, a few far."""
        pool_size = max(plan.clients, FEWEST_ROWS_PER_CELL * len(self._sites))
        pool = spread_sample(len(self._rows), pool_size, self._chance)
        cells = serve(Cost.DISTANCE, self._rows, self._sites, -self._rows.take(pool, axis=0), self._workers)
        owners, distances = cheapest(cells, len(pool))
        # The whole part of the key is the cell, and its fraction the distance.
        by_cell = pool[stable_order(owners + distances / (2.0 * float(distances.max()) + 1e-30))]
        sizes = np.bincount(owners, minlength=len(self._sites))[:, None]
        count = plan.nudges * BLOCK_ROWS
        steps = np.arange(count) + self._chance.random_sample(count)
        places = (steps + np.maximum(sizes - count, 0) * (steps / count) ** NEARNESS).astype(np.intp)
        # A small cell borrows from the next ones.
        offers: Indices = by_cell.take(sizes.cumsum(axis=0) - sizes + places, mode="wrap")
        return offers.reshape(-1, BLOCK_ROWS, plan.nudges).transpose(2, 0, 1).copy()
