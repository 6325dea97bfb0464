"""Only non-dominated rows can improve `hv` or `igd+`. These find them, and fill up if they are too few."""

import numpy as np

from ....arrays import Floats, Indices
from ...dominance.by_kd_tree import leading_fronts
from ...options import SelectionOptions
from ...workers import Workers
from ..farthest_point import include_farthest

FILTER_SHARE = 0.1  # of the progress bar, for `nondominated_or_required`


def nondominated_or_required(costs: Floats, required: Indices, workers: Workers) -> Indices:
    """Return the required rows and the non-dominated ones, ascending."""
    is_candidate = leading_fronts(costs, 1, [False] * costs.shape[1], workers) == 0
    is_candidate[required] = True
    return np.flatnonzero(is_candidate)


def fill_evenly(points: Floats, n: int, kept: Indices, workers: Workers) -> Indices:
    """Add to `kept`, as `fps` would, until there are n rows. Returns them ascending."""
    if len(kept) == n:
        return np.sort(kept)
    start = kept if len(kept) else points[:, :1].argmin(axis=0)
    return include_farthest(points, n, start, SelectionOptions("fps"), workers)
