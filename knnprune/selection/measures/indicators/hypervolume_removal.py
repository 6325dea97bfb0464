"""The quick `hv` of the survival operators: remove the least contributors, and then try one swap for each.

`kernel/contributions.pyx` has the method. The constants were tuned by the IGD+ of whole optimizer runs.
"""

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.columns import bounds, scale
from ....kernel.contributions import LARGEST_COORDINATE, Contributions
from ...statistics.hypervolume import REFERENCE_MARGIN
from ...workers import Workers

MOST_OBJECTIVES_WITHOUT_SAMPLING = 5
SAMPLING_BUDGET = 8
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
    has_many = objectives > MOST_OBJECTIVES_WITHOUT_SAMPLING
    reference = 1 + (MANY_OBJECTIVES_MARGIN if has_many else REFERENCE_MARGIN)
    corners = ((reference - scaled.T) * (LARGEST_COORDINATE / reference)).astype(np.int32, order="C")
    contributions = Contributions(corners, SAMPLING_BUDGET if has_many else np.inf)
    with Workers(threads=1) as workers:
        contributions.thin(n, workers.counter)
        contributions.swap(workers.counter)
    return contributions.remaining()
