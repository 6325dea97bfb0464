"""The quick `hv` of the survival operators: remove the least contributors, and then try one swap for each.

`kernel/contributions.pyx` has the method. The constants were tuned by the IGD+ of whole optimizer runs.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.columns import bounds, scale
from ....kernel.contributions import LARGEST_COORDINATE, RAYS_PER_BLOCK, Contributions
from ...statistics.hypervolume import REFERENCE_MARGIN
from ...workers import Workers

MOST_OBJECTIVES_WITHOUT_RAYS = 5
RAY_BLOCKS = 4
RAY_SKEW = 1.5
# With many objectives and the usual margin, some runs lose all rows that are large in one objective.
MANY_OBJECTIVES_MARGIN = 0.2


def remove_least_contributors(costs: Floats, n: int) -> Indices:
    """Return n of the rows of one front, ascending. It takes O(rows ** 2 * objectives) time.

    >>> remove_least_contributors(np.array([[0.0, 9, 9], [9, 0, 9], [4, 4, 4], [4.1, 4.1, 3.99]]), 3).tolist()
    [0, 1, 2]
    """
    scaled = scale(costs, bounds(costs))
    objectives = scaled.shape[1]
    if objectives < 2:  # In a front, such rows are all copies.
        return np.arange(n)
    uses_rays = objectives > MOST_OBJECTIVES_WITHOUT_RAYS
    reference = 1 + (MANY_OBJECTIVES_MARGIN if uses_rays else REFERENCE_MARGIN)
    corners = ((reference - scaled.T) * (LARGEST_COORDINATE / reference)).astype(np.int32, order="C")
    contributions = Contributions(corners, *_rays(objectives, RAY_BLOCKS if uses_rays else 0))
    with Workers(threads=1) as workers:
        contributions.thin(n, workers.counter)
        contributions.swap(workers.counter)
    return contributions.remaining()


@cache
def _rays(objectives: int, blocks: int) -> tuple[NDArray[np.float32], Floats]:
    """Return the slopes and the weights of rays that end at a Latin hypercube on the unit cube's far faces.

    Much of a contribution lies in thin slabs along the faces that meet at the row's corner. So the rays are
    skewed towards those faces, and the weights make up for it.
    """
    random = np.random.RandomState(0)  # Its sequence is the same in all versions of NumPy.
    uniform = np.ones((objectives, blocks * RAYS_PER_BLOCK))
    faces = np.arange(uniform.shape[1]) % objectives
    for objective, coordinates in enumerate(uniform):
        free = np.flatnonzero(faces != objective)
        coordinates[free] = (random.permutation(len(free)) + 0.5) / len(free)
    slopes = (uniform**-RAY_SKEW).reshape(objectives, blocks, RAYS_PER_BLOCK).swapaxes(0, 1)
    weights = (uniform ** (RAY_SKEW - 1)).prod(axis=0).reshape(blocks, RAYS_PER_BLOCK)
    return slopes.astype(np.float32, order="C"), weights
