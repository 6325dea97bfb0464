"""The measure `hv`: hypervolume subset selection, which keeps the rows that dominate the most volume.

Two objectives are solved exactly (`hypervolume_2d`). With more, the selection is greedy and then improved by
swaps (`hypervolume_greedy`). If exact contributions take too long, it goes on with Monte Carlo estimates
(`hypervolume_sampled`).
"""

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.kdorder import kd_order
from ...workers import Workers
from .hypervolume_2d import best_subset_2d
from .hypervolume_greedy import GreedySelection
from .hypervolume_sampled import improve_by_rays, plan_rounds
from .nondominated import FILTER_SHARE, fill_evenly, nondominated_or_required

SEARCH_SHARE = 0.95  # of the progress bar
FARTHEST_REFERENCE = 1e9  # in ranges; beyond it, float64 could hardly tell the rows' volumes apart


def keep_most_volume(
    costs: Floats, n: int, required: Indices, reference: Floats, workers: Workers
) -> Indices:
    """Choose n of the distinct rows of `costs`, with the `required` extremes. Returns them ascending."""
    if len(required) >= n:
        return required[keep_most_volume(costs[required], n, required[:0], reference, workers)]
    reference = np.minimum(reference, FARTHEST_REFERENCE)
    if costs.shape[1] == 2:
        chosen = best_subset_2d(costs, n - len(required), required, reference)
    else:
        chosen = _search(costs, n, required, reference, workers)
    workers.begin_stage(SEARCH_SHARE, 1)
    return fill_evenly(costs, n, np.union1d(required, chosen), workers)


def _search(costs: Floats, n: int, required: Indices, reference: Floats, workers: Workers) -> Indices:
    """Choose up to n rows that have volume, and one fewer for each required row that has none."""
    rows = np.flatnonzero((costs < reference).all(axis=1))
    n -= len(np.setdiff1d(required, rows))
    if len(rows) == 0:
        return rows
    rows = rows[kd_order(costs[rows], workers.share)]
    corners = reference - costs[rows]
    corners /= corners.max(axis=0)
    required = np.flatnonzero(np.isin(rows, required))
    greedy = GreedySelection(corners, n, workers)
    if greedy.grow(required, uses_whole_budget=not plan_rounds(len(corners), corners.shape[1], n)):
        greedy.improve(len(required))
        return rows[greedy.kept]
    with workers.part(greedy.done, SEARCH_SHARE) as part:
        return rows[_search_by_rays(corners, n, required, np.union1d(required, greedy.kept), part)]


def _search_by_rays(corners: Floats, n: int, required: Indices, start: Indices, workers: Workers) -> Indices:
    """Go on from the rows of `start`, which the greedy selection chose before its budget ran out."""
    with workers.part(0, FILTER_SHARE) as part:
        rows = np.union1d(nondominated_or_required(-corners, required, part), start)
    if len(rows) <= n:
        return rows
    corners, required = corners[rows], rows.searchsorted(required)
    workers.begin_stage(FILTER_SHARE, FILTER_SHARE)
    start = fill_evenly(corners, n, rows.searchsorted(start), workers)
    kept = np.concatenate((required, np.setdiff1d(start, required)))
    with workers.part(FILTER_SHARE, 1) as part:
        return rows[improve_by_rays(corners, kept, len(required), part)]
