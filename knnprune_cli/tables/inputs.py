"""The rows of one or more inputs, one below the other."""

from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from knnprune.arrays import Indices

from ..printable import printable
from .table import Table


@dataclass(frozen=True)
class Inputs:
    """The data rows of one or more inputs, numbered through from 0."""

    tables: list[Table]
    model: Table
    """The input whose names and order the columns take."""
    objectives: list[int] = field(default_factory=list)
    """Positions among the model's columns."""
    source_column: str | None = None

    @property
    def name(self) -> str:
        return ", ".join(printable(table.origin.label) for table in self.tables)

    @property
    def row_count(self) -> int:
        return sum(table.row_count for table in self.tables)

    def output_names(self) -> list[str]:
        """Return the columns' names or, with none, names under which an output has the same objectives."""
        if self.model.columns.named:
            return self.model.columns.names
        names = [f"column_{column + 1}" for column in range(len(self.model.columns.names))]
        for position, column in enumerate(self.objectives):
            names[column] = f"f{position + 1}"
        return names

    def first_rows(self) -> list[int]:
        """Return the number of each input's first row."""
        return list(accumulate((table.row_count for table in self.tables[:-1]), initial=0))

    def split(self, rows: Indices) -> list[tuple[Table, Indices]]:
        """Return each input with those of the ascending `rows` that it holds, in its own numbers."""
        return [
            (table, rows[slice(*rows.searchsorted((first, first + table.row_count)))] - first)
            for table, first in zip(self.tables, self.first_rows(), strict=True)
        ]

    def set_numbers(self, rows: Indices) -> Indices:
        """Return the set of each of `rows`. Every input starts a new one."""
        starts = [
            table.set_starts() + first for table, first in zip(self.tables, self.first_rows(), strict=True)
        ]
        return np.searchsorted(np.concatenate(starts), rows, "right") - 1
