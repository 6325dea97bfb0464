"""What to do with rows that cannot help an indicator, and with places that no helpful row needs."""

import numpy as np

from ....arrays import Floats, Indices
from ...dominance.by_kd_tree import leading_fronts
from ...options import SelectionOptions
from ...workers import Workers
from ..farthest_point import include_farthest

FILTER_SHARE = 0.1  # of the progress bar, for `contenders`


def contenders(costs: Floats, required: Indices, workers: Workers) -> Indices:
    """The required rows and the non-dominated ones. Any other has a stand-in that is at least as good."""
    contends = leading_fronts(costs, 1, [False] * costs.shape[1], workers) == 0
    contends[required] = True
    return np.flatnonzero(contends)


def fill_evenly(points: Floats, n: int, kept: Indices, workers: Workers) -> Indices:
    """Add to `kept`, as `fps` would, until there are n rows. Returns them ascending."""
    if len(kept) == n:
        return np.sort(kept)
    start = kept if len(kept) else points[:, :1].argmin(axis=0)
    return include_farthest(points, n, start, SelectionOptions("fps"), workers)
