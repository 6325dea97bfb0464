"""The one way from rows to kept rows: near copies go, then dominated rows, and a measure fills the places.

Who competes does not depend on the measure, so `compare` opens one contest and decides it many times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask
from .goal import Goal
from .groups import Group, Shortlist, narrow_groups, select_from, shortlist_groups, split_groups
from .method import Method
from .near_copies import box_winners, first_of_equals, round_off
from .workers import ProgressListener


@dataclass(frozen=True)
class CandidateSet:
    """All row numbers are those of the input."""

    goal: Goal
    points: Floats
    """Every row as the measure sees it: rounded, if the goal is `unique`."""
    standings: Floats
    """Every row as dominance sees it: its box, if the goal has an `epsilon`."""
    labelings: Sequence[Indices]
    groups: Sequence[Group]
    """Every row, by group."""
    entrants: Sequence[Group]
    """The groups without the rows that a near copy stands for."""
    shortlists: Sequence[Shortlist]

    def decide(self, method: Method, on_progress: ProgressListener | None = None) -> Indices:
        """Return the kept rows, ascending."""
        return select_from(self.points, self.shortlists, method, on_progress)

    @property
    def candidates(self) -> list[Group]:
        """Each group's rows that the measure chooses among."""
        return [entry.candidates for entry in self.shortlists]

    @cached_property
    def competitors(self) -> Floats:
        """The points that were in the running for a place, which kept rows are measured against."""
        if self.goal == Goal(self.goal.quota):  # No rule leaves a row out.
            return self.points
        listed = [rows for settled, candidates, _ in self.shortlists for rows in (settled, candidates)]
        return self.points[_marks(listed, len(self.points))]


def find_candidates(
    points: Floats,
    goal: Goal,
    method: Method,
    labelings: Sequence[Indices] = (),
    on_progress: ProgressListener | None = None,
) -> CandidateSet:
    """Find who competes in each group. Rows share a group when all their labels are equal."""
    groups = entrants = split_groups(len(points), *labelings)
    points = standings = round_off(points) if goal.unique else points
    if goal.epsilon is not None and len(points) > 0:
        signs = np.where(method.maximize, -1.0, 1.0)
        boxes, winners = box_winners(points * signs, np.array(goal.epsilon), labelings)
        standings, entrants = boxes * signs, narrow_groups(groups, _marks([winners], len(points)))
    elif goal.unique:
        entrants = narrow_groups(groups, _marks([first_of_equals(points, labelings)], len(points)))
    shortlists = shortlist_groups(standings, entrants, goal, method.maximize, method.threads, on_progress)
    return CandidateSet(goal, points, standings, labelings, groups, entrants, shortlists)


def _marks(groups: Sequence[Group], rows: int) -> Mask:
    marks = np.zeros(rows, np.bool_)
    for group in groups:
        marks[slice(None) if isinstance(group, range) else group] = True
    return marks
