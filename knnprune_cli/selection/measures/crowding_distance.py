"""NSGA-II's crowding distance: computed once (`cd`), or renewed after each removal (`pcd`)."""

import numpy as np

from ...arrays import Floats, Indices, stable_order
from ...kernel.crowding import Crowding
from ...kernel.pulse import Pulse
from ..options import SelectionOptions
from ..workers import Workers

CELLS_PER_TASK = 20_000


def thin_by_crowding(
    points: Floats, n: int, _extremes: Indices, options: SelectionOptions, workers: Workers
) -> Indices:
    crowding = Crowding(points)

    def link_objectives(start: int, stop: int, _pulse: Pulse) -> None:
        for objective in range(start, stop):
            crowding.link(objective, stable_order(points[:, objective]))

    workers.share(link_objectives, points.shape[1], 1 + CELLS_PER_TASK // len(points))
    if options.measure == "cd":
        return np.sort(stable_order(-crowding.scores())[:n])
    workers.expect(2 * len(points) - n)
    return np.sort(crowding.thin(n, workers.pulse))
