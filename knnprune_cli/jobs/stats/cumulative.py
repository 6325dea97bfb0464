"""`--cumulative`: the history of a search, as the best rows that are known after each group."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.near_copies import first_of_equals
from knnprune.selection.statistics.hypervolume import Hypervolume
from knnprune.selection.statistics.incremental import IncrementalFront, is_within_reach

from ...inputs.model import Solutions
from ..progress import Progress
from .assessment import Assessment, assess_group, describe_group, figures_without_rows
from .basis import Basis
from .groups import GroupName, NamedGroup

# Above this mean size of a group, to measure each front afresh is quicker than to add its rows one by one.
_MOST_ROWS_TO_ADD_SINGLY = 8


def assess_cumulatively(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Assessment]:
    """For each group, assess the distinct, non-dominated rows of it and of all groups before it."""
    are_small = len(solutions.points) <= _MOST_ROWS_TO_ADD_SINGLY * len(groups)
    if are_small and is_within_reach(solutions.points, basis.limits):
        changes = _row_by_row(solutions, groups, basis, threads, progress)
    else:
        changes = _group_by_group(solutions, groups, basis, threads, progress)
    no_rows = NamedGroup(GroupName(), np.empty(0, np.intp))
    figures = figures_without_rows(basis.reference_set.is_target)
    latest = describe_group(solutions, no_rows, basis, figures, Hypervolume(0.0))
    for group, change in zip(groups, changes, strict=True):
        latest = change or replace(latest, group=group.name)
        yield latest


def _group_by_group(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Assessment | None]:
    """Assess the front after each group, or yield `None` where the group has left it as it was."""
    front = np.empty(0, np.intp)
    for name, rows in groups:
        merged = np.concatenate([front, rows])
        points = solutions.points[merged]
        merged = merged[is_nondominated(points, basis.maximize, threads, progress.begin("dominance"))]
        earlier, front = front, merged[first_of_equals(solutions.points[merged], ())]
        if np.array_equal(earlier, front):
            yield None
        else:
            yield assess_group(solutions, NamedGroup(name, np.sort(front)), basis, threads, progress)


def _row_by_row(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, threads: int | None, progress: Progress
) -> Iterator[Assessment | None]:
    """Yield the same as `_group_by_group`, ten times as fast if each group is one trial."""
    full, ref_point = basis.reference_set, basis.ref_point.spaced
    front = IncrementalFront(
        solutions.points, full.points, full.is_target, ref_point, basis.maximize, threads
    )
    progress.begin("hypervolume")
    for name, rows in groups:
        if sum(front.add(row) for row in rows):
            group = NamedGroup(name, np.sort(front.rows))
            yield describe_group(solutions, group, basis, front.figures(), front.hypervolume)
        else:
            yield None
