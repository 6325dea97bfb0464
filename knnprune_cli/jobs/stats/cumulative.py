"""`--cumulative`: the history of a search, as the best rows that are known after each group."""

from collections.abc import Iterator, Sequence

import numpy as np

from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.near_copies import first_of_equals
from knnprune.selection.statistics.hypervolume import Hypervolume
from knnprune.selection.statistics.incremental import IncrementalFront, is_within_reach
from knnprune.selection.statistics.scores import Basis, Scores, describe, score, score_no_rows

from ...inputs.model import Solutions
from ..progress import Progress
from .groups import NamedGroup

# Above this mean size of a group, to measure each front afresh is quicker than to add its rows one by one.
_MOST_ROWS_TO_ADD_SINGLY = 8


def score_cumulatively(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Scores]:
    """For each group, score the distinct, non-dominated rows of it and of all groups before it."""
    are_small = len(solutions.points) <= _MOST_ROWS_TO_ADD_SINGLY * len(groups)
    if are_small and is_within_reach(solutions.points, basis.limits):
        changes = _row_by_row(solutions, groups, basis, threads, progress)
    else:
        changes = _group_by_group(solutions, groups, basis, threads, progress)
    figures = score_no_rows(solutions, basis.is_target).figures
    latest = describe(solutions, np.empty(0, np.intp), basis, figures, Hypervolume(0.0))
    for change in changes:
        latest = change or latest
        yield latest


def _group_by_group(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Scores | None]:
    """Score the front after each group, or yield `None` where the group has left it as it was."""
    front = np.empty(0, np.intp)
    for _, rows in groups:
        merged = np.concatenate([front, rows])
        points = solutions.points[merged]
        merged = merged[is_nondominated(points, solutions.maximize, threads, progress.begin("dominance"))]
        earlier, front = front, merged[first_of_equals(solutions.points[merged], ())]
        if np.array_equal(earlier, front):
            yield None
        else:
            yield score(solutions, np.sort(front), basis, threads, progress.begin)


def _row_by_row(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Scores | None]:
    """Yield the same as `_group_by_group`, ten times as fast if each group is one trial."""
    front = IncrementalFront(
        solutions.points, basis.full, basis.is_target, basis.ref_point.spaced, solutions.maximize, threads
    )
    progress.begin("hypervolume")
    for _, rows in groups:
        if sum(front.add(row) for row in rows):
            yield describe(solutions, np.sort(front.rows), basis, front.figures(), front.hypervolume)
        else:
            yield None
