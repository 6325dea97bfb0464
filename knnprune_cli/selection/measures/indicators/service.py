"""Which of some rows, the *sites*, serves each *client* most cheaply. It computes in float32."""

from enum import IntEnum
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.medoids import Service
from ...workers import Workers

Singles = NDArray[np.float32]

BLOCK_ROWS, RANKS = 32, 3  # as in kernel/blocks.h
PAIRS_PER_TASK = 1_000_000
CENTRE_SAMPLE = 101


class Cost(IntEnum):
    """What a client pays for a site. The numbers are those of kernel/blocks.h."""

    DISTANCE = 0
    SHORTFALL = 1  # The distance in the objectives in which the site is the worse.
    REACH = 2  # The client is a ray, and is paid the volume that the site covers along it.


def centre_of(points: Floats) -> Floats:
    """A point amid most rows. Measured from there, float32 tells them apart even beside a far outlier."""
    sample = np.sort(points[:: 1 + len(points) // CENTRE_SAMPLE], axis=0)
    return np.asarray(sample[len(sample) // 2])


def serve(
    cost: Cost,
    rows: Singles,
    sites: Indices,
    clients: Singles,
    workers: Workers,
    ceiling: float | None = None,
) -> Service:
    """Rank the sites for each of `clients`, which are negated. No cost counts above `ceiling`.

    By default that is more than any cost between scaled rows.
    """
    if ceiling is None:
        ceiling = 0 if cost == Cost.REACH else 2 * rows.shape[1]
    service = Service(cost, ceiling, rows, sites, clients)
    workers.share(service.rank, len(service.costs), _blocks_per_task(len(sites)))
    return service


def cheapest(service: Service, clients: int, rank: int = 0) -> tuple[NDArray[np.int32], Singles]:
    """Each client's cheapest site, as a position among the sites, and its cost."""
    return (
        np.asarray(service.ranked)[:, rank].ravel()[:clients],
        np.asarray(service.costs)[:, rank].ravel()[:clients],
    )


def total_savings(cost: Cost, these: Singles, those: Singles, limits: Singles, workers: Workers) -> Floats:
    """For each of `these`, add up by how much its cost with each of `those` is below that one's limit.

    Either may be the clients, and the other the rows.
    """
    service = Service(cost, 0, those, np.arange(len(those)), these)
    totals = np.zeros(len(service.costs) * BLOCK_ROWS)
    workers.share(partial(service.add_up, limits, totals), len(service.costs), _blocks_per_task(len(those)))
    return totals[: len(these)]


def _blocks_per_task(sites: int) -> int:
    return 1 + PAIRS_PER_TASK // (BLOCK_ROWS * sites)
