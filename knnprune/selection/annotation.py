"""What `--annotate` says of every row: its front, and the kept row that stands for it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask, for_kernel
from ..kernel.columns import bounds
from ..kernel.copies import distinct_rows
from ..kernel.kdtree import KdTree, find_nearest_rows
from .candidates import CandidateSet
from .dominance.fronts import front_ranks
from .groups import report_part, take_rows, with_progress
from .options import SelectionOptions
from .scaling import scale_rows
from .workers import ProgressListener, Workers

_RANKING_SHARE_OF_WORK = 0.8
_QUERIES_PER_TASK = 2000


class Annotation(NamedTuple):
    """An entry for each row. The last two mean nothing where a row has not `competed`."""

    is_kept: Mask
    competed: Mask
    fronts: Indices
    """From 1, within the row's group."""
    nearest_kept: Indices


def annotate(
    candidate_set: CandidateSet,
    kept: Indices,
    options: SelectionOptions,
    on_progress: ProgressListener | None = None,
) -> Annotation:
    rows = len(candidate_set.points)
    is_kept, competed = np.zeros((2, rows), np.bool_)
    fronts, nearest_kept = np.zeros((2, rows), np.intp)
    is_kept[kept] = True
    # With the rule "rank" every representative competes, by its front.
    groups = (
        candidate_set.candidates
        if candidate_set.options.dominated == "drop"
        else candidate_set.representatives
    )
    for group, on_share in with_progress(groups, on_progress):
        members = np.arange(rows) if isinstance(group, range) else group
        on_ranking = report_part(on_share, 0, _RANKING_SHARE_OF_WORK)
        ranks = front_ranks(
            take_rows(candidate_set.dominance_points, group), options.maximize, options.threads, on_ranking
        )
        with Workers(options.threads, on_share) as workers:
            workers.begin_stage(_RANKING_SHARE_OF_WORK, 1)
            own_kept = np.flatnonzero(is_kept[members])
            nearest = _nearest_of(take_rows(candidate_set.points, group), own_kept, workers)
        competed[members] = True
        fronts[members] = ranks + 1
        nearest_kept[members] = members[nearest]
    return Annotation(is_kept, competed, fronts, nearest_kept)


def _nearest_of(points: Floats, kept: Indices, workers: Workers) -> Indices:
    """Return each row's nearest `kept` row by scaled distance: itself if it is kept, else the earliest."""
    points = for_kernel(points)
    scaled = scale_rows(points, bounds(points))
    nearest = np.full(len(points), kept[0])
    if scaled.shape[1] > 0:  # Otherwise all rows lie in one place.
        sites = kept[distinct_rows(scaled[kept])]  # Copies would only make more ties.
        workers.expect(len(points))
        tree = KdTree(scaled[sites], workers.share)
        workers.share(partial(find_nearest_rows, tree, scaled, nearest), len(points), _QUERIES_PER_TASK)
        nearest = sites[nearest]
    nearest[kept] = kept
    return nearest
