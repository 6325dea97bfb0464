"""From rows to candidates: near copies are set aside, then dominated rows. A measure chooses among the rest.

The candidates do not depend on the measure, so `compare` finds them once and selects from them many times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask
from .dominance.epsilon_boxes import box_winners
from .groups import Group, Shortlist, narrow_groups, select_from, shortlist, split_groups, with_progress
from .near_copies import first_of_equals, round_off
from .options import SelectionOptions
from .population import Population
from .stand_ins import with_stand_ins
from .workers import ProgressListener


@dataclass(frozen=True)
class CandidateSet:
    """All row numbers are those of the population."""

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
    population: Population, options: SelectionOptions, on_progress: ProgressListener | None = None
) -> CandidateSet:
    """Find who competes in each group. The options must have been fitted to the population."""
    labelings, violations = population.labelings, population.violations
    groups = representatives = split_groups(len(population.points), *labelings)
    points = dominance_points = round_off(population.points) if options.unique else population.points
    if (options.epsilon is not None or options.unique) and len(points) > 0:
        # A row stands only for rows with the same violation.
        alike = (
            labelings if violations is None else (*labelings, np.unique(violations, return_inverse=True)[1])
        )
        if options.epsilon is not None:
            signs = np.where(options.maximize, -1.0, 1.0)
            boxed = points if population.is_finite else _in_boxes_of_their_own(population, options)
            boxes, firsts = box_winners(boxed * signs, np.array(options.epsilon), alike)
            dominance_points = boxes * signs
        else:
            firsts = first_of_equals(points, alike)
        representatives = narrow_groups(groups, _marks([firsts], len(points)))
    shortlists = [
        shortlist(dominance_points, violations, group, options, on_share)
        for group, on_share in with_progress(representatives, on_progress)
    ]
    if not population.is_finite:
        points = _with_near_stand_ins(points, population, shortlists, options)
    return CandidateSet(options, points, dominance_points, labelings, groups, representatives, shortlists)


def _in_boxes_of_their_own(population: Population, options: SelectionOptions) -> Floats:
    """A missing or infinite value must not share a box with a finite one, which it might then stand for."""
    steps = [2 * side for side in options.epsilon or ()]
    points = with_stand_ins(population.spaced_values, options.maximize, least_steps=steps)
    return round_off(points) if options.unique else points


def _with_near_stand_ins(
    points: Floats, population: Population, shortlists: Sequence[Shortlist], options: SelectionOptions
) -> Floats:
    """Beyond the range of a whole log, a stand-in would squeeze the rows of its front into a corner."""
    points = points.copy()
    for settled, candidates, _ in shortlists:
        rows = np.sort(np.concatenate([settled, candidates]))
        near = population.among(rows, beyond=options.ref_point or options.target)
        points[rows] = round_off(near) if options.unique else near
    return points


def _marks(groups: Sequence[Group], rows: int) -> Mask:
    marks = np.zeros(rows, np.bool_)
    for group in groups:
        marks[slice(None) if isinstance(group, range) else group] = True
    return marks
