"""What a data frame and a file both become. From here on, both take the same path."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..arrays import Floats, Indices, Mask
from .groups import Group, take_rows
from .options import OPTIONS, OptionError, SelectionOptions
from .stand_ins import with_stand_ins

Invalid = Literal["error", "drop", "worst"]


@dataclass(frozen=True, kw_only=True)
class Population:
    """The objectives of the rows that count, and what is known of them."""

    values: Floats
    """In the objectives' own units, with a row for each solution."""
    objectives: tuple[Hashable, ...]
    maximize: tuple[bool, ...]
    logarithmic: tuple[bool, ...]
    """Whether each objective is spaced by its logarithm to base 10."""
    is_finite: bool = True
    """If not, some `values` are missing or infinite."""
    labelings: tuple[Indices, ...] = ()
    """Rows share a group when all their labels are equal."""
    violations: Floats | None = None
    """Each row's total violation of the constraints. `None` if all rows count as feasible."""
    input_rows: Indices | None = None
    """The input's row for each of these; `None` if no row was left out."""
    stand_ins_beyond: Floats | None = None
    """Spaced rows that the stand-ins of `points` must lie beyond too, such as those of a reference set."""

    @cached_property
    def spaced_values(self) -> Floats:
        """The `values`, with the finite ones of a logarithmic objective as their logarithms."""
        if not any(self.logarithmic):
            return self.values
        is_spaced = np.isfinite(self.values) & self.logarithmic
        logarithms: Floats = np.log10(self.values, out=self.values.copy(), where=is_spaced)
        return logarithms

    @cached_property
    def points(self) -> Floats:
        """The rows as selection sees them: spaced, and with stand-ins for missing and infinite values."""
        if self.is_finite:
            return self.spaced_values
        return with_stand_ins(self.spaced_values, self.maximize, self.stand_ins_beyond)

    def among(self, rows: Group, beyond: Sequence[float] | None = None) -> Floats:
        """Return the points of some rows, with stand-ins just beyond these rows, and beyond a given point."""
        points = take_rows(self.spaced_values, rows)
        if self.is_finite:
            return points
        point = None if beyond is None else np.broadcast_to(beyond, (1, points.shape[1]))
        return with_stand_ins(points, self.maximize, point)

    def row_numbers(self, rows: Indices) -> Indices:
        """Return the input's rows for indices into `points`."""
        return rows if self.input_rows is None else self.input_rows[rows]

    def all_row_numbers(self) -> Indices:
        return self.row_numbers(np.arange(len(self.values)))

    def spaced(self, option: str, point: Sequence[float]) -> tuple[float, ...]:
        """Return a point that an option gives in the objectives' own units, as `points` would hold it."""
        values = np.array(np.broadcast_to(point, len(self.objectives)), np.float64)
        for name, value, logarithmic in zip(self.objectives, values, self.logarithmic, strict=True):
            if logarithmic and value <= 0:
                raise OptionError(option, f"must be above 0 for {name!r}, which has a logarithmic scale")
        return tuple(np.log10(values, out=values, where=self.logarithmic).tolist())

    def in_own_units(self, spaced: Floats) -> Floats:
        """Undo the logarithms of some points. A value beyond float64 becomes the largest float."""
        with np.errstate(over="ignore"):
            return np.nan_to_num(np.where(self.logarithmic, 10**spaced, spaced))

    def fit(self, options: SelectionOptions) -> SelectionOptions:
        """Return the options with these directions, and with their points spaced like these rows."""
        fitted: dict[str, Any] = {} if options.maximize == self.maximize else {"maximize": self.maximize}
        if any(self.logarithmic) and len(self.values) > 0:
            for name, option in OPTIONS.items():
                if option.numbers == "point" and (point := getattr(options, name)):
                    fitted[name] = self.spaced(name, point)
        return replace(options, **fitted) if fitted else options


def usable_cells(values: Floats, logarithmic: Sequence[bool], invalid: Invalid) -> Mask:
    """Mark the values that selection can take. A finite one must be positive to have a logarithm.

    >>> values = np.array([[np.nan, np.inf], [0, 0]])
    >>> [usable_cells(values, [False, True], rule).tolist() for rule in ("error", "worst")]
    [[[False, False], [True, False]], [[True, True], [True, False]]]
    """
    usable = np.ones(values.shape, np.bool_) if invalid == "worst" else np.isfinite(values)
    for at, is_logarithmic in enumerate(logarithmic):
        if is_logarithmic:
            usable[:, at] &= (values[:, at] > 0) | ~np.isfinite(values[:, at])
    return usable
