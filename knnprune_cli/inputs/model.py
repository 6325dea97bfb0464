"""An archive: its inputs, and the objective matrix of the rows that count."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.selection.population import Population

from ..errors import UsageError
from ..printable import quoted
from ..tables.column_specs import among_objectives, listed, term_for
from ..tables.columns import Columns
from ..tables.inputs import Inputs
from ..tables.options import DirectionFlags, ReadOptions
from .groups import GroupKey, separate_fronts
from .merging import Merger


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
    options: ReadOptions
    """The flags that it was read with."""
    infeasible_count: int
    """How many points break the constraints that the file declares, with no flag to say that they may."""
    dropped_as_infeasible: Indices
    """The inputs' rows that were left out only because they break those constraints."""
    unapplied_constraints: tuple[int, ...]
    """The columns that are named like constraints, and that neither the file nor a flag accounts for."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @cached_property
    def finite_values(self) -> Floats:
        """The `values`, with the stand-ins of `points` for those that are missing or infinite."""
        if self.is_finite:
            return self.values
        with np.errstate(over="ignore"):
            stand_ins = np.nan_to_num(np.where(self.logarithmic, 10**self.points, self.points))
        return np.where(np.isfinite(self.values), self.values, stand_ins)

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

    def directions(self, flags: DirectionFlags, declared: Sequence[bool] | None = None) -> tuple[bool, ...]:
        """Return whether each objective is maximized.

        --maximize replaces the `declared` directions, which are the file's by default. --minimize changes
        only the objectives that it names.
        """
        maximized = self.named_by("--maximize", flags.maximize)
        minimized = self.named_by("--minimize", flags.minimize)
        for name, is_maximized, is_minimized in zip(self.objectives, maximized, minimized, strict=True):
            if is_maximized and is_minimized:
                raise UsageError(f"--maximize and --minimize both name {quoted(name)}; leave it out of one")
        if flags.maximize is not None:
            return tuple(maximized)
        return tuple(
            more and not less
            for more, less in zip(declared or self.declared_maximize, minimized, strict=True)
        )

    def named_by(self, flag: str, spec: str | None) -> list[bool]:
        """Tell, for each objective, whether a flag's COLS name it."""
        model, objectives = self.inputs.model, self.inputs.objectives
        if spec is None:
            return [False] * len(objectives)
        return among_objectives(spec, flag, model.columns, objectives, model.origin)
