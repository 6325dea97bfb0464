"""The solutions in the inputs: the objectives of the rows that count."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.selection.population import Population

from ..remarks import Remark
from ..tables.column_specs import listed, term_for
from ..tables.columns import Columns
from ..tables.inputs import Inputs
from .groups import GroupKey, separate_fronts
from .merging import Merger
from .request import Request


@dataclass(frozen=True, kw_only=True)
class Solutions(Population):
    """The population that the inputs hold, and the way back to their rows and columns."""

    objectives: tuple[str, ...]
    inputs: Inputs
    merger: Merger
    """The way to columns that were not read."""
    groups: Indices | None
    """The --group-by group of each point, numbered in order of appearance."""
    grouped_by: tuple[GroupKey, ...]
    guessed: bool
    """Whether the objectives were taken only for being numeric."""
    request: Request
    infeasible_count: int
    """How many points break the constraints that the file declares, with no flag to say that they may."""
    dropped_as_infeasible: Indices
    """The inputs' rows that were left out only because they break those constraints."""
    unapplied_constraints: tuple[int, ...]
    """The columns that are named like constraints, and that neither the file nor a flag accounts for."""
    remarks: tuple[Remark, ...]
    """All that there is to say of how the inputs were read."""

    @cached_property
    def finite_values(self) -> Floats:
        """The `values`, with the stand-ins of `points` for those that are missing or infinite."""
        if self.is_finite:
            return self.values
        return np.where(np.isfinite(self.values), self.values, self.in_own_units(self.points))

    @property
    def declared_maximize(self) -> tuple[bool, ...]:
        """The directions that the file declares."""
        return tuple(self.columns.declared.get(column, False) for column in self.inputs.objectives)

    @property
    def objective_terms(self) -> tuple[str, ...]:
        """The objectives as messages list them, so that any of them can be pasted behind `-c`."""
        return tuple(term_for(column, self.columns) for column in self.inputs.objectives)

    @property
    def columns(self) -> Columns:
        return self.merger.columns

    @property
    def inspect_command(self) -> str:
        return self.merger.model.origin.inspect_command

    def list_columns(self, columns: Sequence[int]) -> str:
        """Return the names of some columns, for a message."""
        return listed([self.columns.names[at] for at in columns], self.merger.model.origin)

    @property
    def set_count(self) -> int:
        return max(1, sum(len(table.set_starts()) for table in self.inputs.tables))

    @property
    def has_sets(self) -> bool:
        """Whether any one input holds several sets."""
        return any(len(table.set_starts()) > 1 for table in self.inputs.tables)

    def set_numbers(self) -> Indices:
        """Return the set of each point."""
        return self.inputs.set_numbers(self.all_row_numbers())

    @cached_property
    def separate_fronts(self) -> Indices | None:
        """The set, run and group of each point as one number; `None` if all points share them."""
        labelings = [] if self.groups is None else [self.groups]
        return separate_fronts(self.merger, self.all_row_numbers(), labelings)

    def directions(self, declared: Sequence[bool]) -> tuple[bool, ...]:
        """Return what `maximize` would be if the file had declared these directions."""
        return self.request.directions(self.inputs.objectives, declared)
