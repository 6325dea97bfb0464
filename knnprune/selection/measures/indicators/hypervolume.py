"""The measure `hv`: hypervolume subset selection, which keeps the rows that dominate the most volume.

Two objectives are solved exactly (`hypervolume_2d`). With more, the selection is greedy and then improved by
swaps (`hypervolume_greedy`). If exact contributions take too long, it goes on with Monte Carlo estimates
(`hypervolume_sampled`).
"""

from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.columns import bounds
from ....kernel.kdorder import kd_order
from ...scaling import WIDEST_GAP_FOR_SEARCHES, close_gaps, nearest_to_zero
from ...workers import Workers
from .hypervolume_2d import best_subset_2d
from .hypervolume_greedy import GreedySelection
from .hypervolume_sampled import improve_by_rays, plan_rounds
from .nondominated import FILTER_SHARE, fill_evenly, nondominated_or_required

SEARCH_SHARE = 0.95  # of the progress bar


class Volumes(NamedTuple):
    """The rows and the reference point that volumes are measured between. Less is better."""

    costs: Floats
    reference: Floats
    is_unscaled: bool
    """Whether they come unscaled, because some of these values are huge."""


def keep_most_volume(
    scaled: Floats, n: int, required: Indices, volumes: Volumes, workers: Workers
) -> Indices:
    """Choose n of the distinct rows, with the `required` extremes. Returns them ascending."""
    if len(required) >= n:
        among_required = volumes._replace(costs=volumes.costs[required])
        return required[keep_most_volume(scaled[required], n, required[:0], among_required, workers)]
    if scaled.shape[1] == 2:
        chosen = best_subset_2d(volumes.costs, n - len(required), required, volumes.reference)
    else:
        chosen = _search(volumes, n, required, workers)
    workers.begin_stage(SEARCH_SHARE, 1)
    return fill_evenly(scaled, n, np.union1d(required, chosen), workers)


def _search(volumes: Volumes, n: int, required: Indices, workers: Workers) -> Indices:
    """Choose up to n rows that have volume, and one fewer for each required row that has none."""
    rows = np.flatnonzero((volumes.costs < volumes.reference).all(axis=1))
    n -= len(np.setdiff1d(required, rows))
    if len(rows) == 0:
        return rows
    costs, reference = volumes.costs[rows], volumes.reference
    if volumes.is_unscaled:
        costs, reference = _scale_with_reference(costs, reference)
    order = kd_order(costs, workers.share)
    rows = rows[order]
    if volumes.is_unscaled:  # Measured from a far reference point, all rows would have the same corner.
        corners, floor = -costs[order], -reference
    else:
        corners, floor = reference - costs[order], np.zeros(len(reference))
        corners /= corners.max(axis=0)
    required = np.flatnonzero(np.isin(rows, required))
    greedy = GreedySelection(corners, floor, n, workers)
    if greedy.grow(required, uses_whole_budget=not plan_rounds(len(corners), corners.shape[1], n)):
        greedy.improve(len(required))
        return rows[greedy.kept]
    with workers.part(greedy.done, SEARCH_SHARE) as part:
        return rows[_search_by_rays(corners, floor, n, required, np.union1d(required, greedy.kept), part)]


def _scale_with_reference(costs: Floats, reference: Floats) -> tuple[Floats, Floats]:
    """Scale rows that all beat the reference point, and bring huge values as near as their rank allows."""
    together = np.vstack((costs, reference))
    together = close_gaps(together, nearest_to_zero(costs), bounds(together), WIDEST_GAP_FOR_SEARCHES)
    return together[:-1], together[-1]


def _search_by_rays(
    corners: Floats, floor: Floats, n: int, required: Indices, start: Indices, workers: Workers
) -> Indices:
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
        return rows[improve_by_rays(corners - floor, kept, len(required), part)]
