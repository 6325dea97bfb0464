"""NSGA-II's crowding distance, computed once (`cd`) or updated after each removal (`pcd`).

`kernel/crowding.pyx` names the sources.
"""

import numpy as np

from ...arrays import Floats, Indices, stable_order
from ...kernel.crowding import Crowding
from ...kernel.progress import StepCounter
from ..options import SelectionOptions
from ..workers import Workers

VALUES_PER_TASK = 20_000


def thin_by_crowding(
    points: Floats, n: int, _extremes: Indices, options: SelectionOptions, workers: Workers
) -> Indices:
    crowding = Crowding(points)

    def link_objectives(start: int, stop: int, _counter: StepCounter) -> None:
        for objective in range(start, stop):
            crowding.link(objective, stable_order(points[:, objective]))

    workers.share(link_objectives, points.shape[1], 1 + VALUES_PER_TASK // len(points))
    if options.measure == "cd":
        return np.sort(stable_order(-crowding.scores())[:n])
    workers.expect(2 * len(points) - n)
    return np.sort(crowding.thin(n, workers.counter))
