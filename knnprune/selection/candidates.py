"""From rows to candidates: near copies are set aside, then dominated rows. A measure chooses among the rest.

The candidates do not depend on the measure, so `compare` finds them once and selects from them many times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask
from .dominance.epsilon_boxes import box_winners
from .groups import Group, Shortlist, narrow_groups, select_from, shortlist_groups, split_groups
from .near_copies import first_of_equals, round_off
from .options import SelectionOptions
from .workers import ProgressListener


@dataclass(frozen=True)
class CandidateSet:
    """All row numbers are those of the input."""

    options: SelectionOptions
    points: Floats
    """Every row as the measure sees it: rounded, with the option `unique`."""
    dominance_points: Floats
    """Every row as dominance sees it: its box, with the option `epsilon`."""
    labelings: Sequence[Indices]
    groups: Sequence[Group]
    """Every row, by group."""
    representatives: Sequence[Group]
    """The groups with one row for each epsilon box, or for each set of near copies."""
    shortlists: Sequence[Shortlist]

    def select(self, options: SelectionOptions, on_progress: ProgressListener | None = None) -> Indices:
        """Return the kept rows, ascending."""
        return select_from(self.points, self.shortlists, options, on_progress)

    @property
    def candidates(self) -> list[Group]:
        """Each group's rows that the measure chooses among."""
        return [entry.candidates for entry in self.shortlists]

    @cached_property
    def competitors(self) -> Floats:
        """The points that competed for a place, which kept rows are measured against."""
        if self.options.dominated == "keep" and self.representatives is self.groups:  # No row is left out.
            return self.points
        listed = [rows for settled, candidates, _ in self.shortlists for rows in (settled, candidates)]
        return self.points[_marks(listed, len(self.points))]


def find_candidates(
    points: Floats,
    options: SelectionOptions,
    labelings: Sequence[Indices] = (),
    on_progress: ProgressListener | None = None,
) -> CandidateSet:
    """Find who competes in each group. Rows share a group when all their labels are equal."""
    groups = representatives = split_groups(len(points), *labelings)
    points = dominance_points = round_off(points) if options.unique else points
    if options.epsilon is not None and len(points) > 0:
        signs = np.where(options.maximize, -1.0, 1.0)
        boxes, winners = box_winners(points * signs, np.array(options.epsilon), labelings)
        dominance_points, representatives = (
            boxes * signs,
            narrow_groups(groups, _marks([winners], len(points))),
        )
    elif options.unique:
        representatives = narrow_groups(groups, _marks([first_of_equals(points, labelings)], len(points)))
    shortlists = shortlist_groups(dominance_points, representatives, options, on_progress)
    return CandidateSet(options, points, dominance_points, labelings, groups, representatives, shortlists)


def _marks(groups: Sequence[Group], rows: int) -> Mask:
    marks = np.zeros(rows, np.bool_)
    for group in groups:
        marks[slice(None) if isinstance(group, range) else group] = True
    return marks
