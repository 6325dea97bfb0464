"""A table whose true objectives are known."""

from typing import NamedTuple

import numpy as np

from ..fronts import Front


class Table(NamedTuple):
    kind: str
    """`clean` if all its columns are objectives, `variables` if not, and `log` if its rows are no front."""
    values: Front
    objectives: frozenset[int]
    names: list[str] | None = None
    stand_ins: tuple[tuple[int, int], ...] = ()
    """Columns that repeat an objective, each with that objective."""
    sets: np.ndarray | None = None

    @property
    def names_or_numbers(self) -> list[str]:
        return self.names or [str(column + 1) for column in range(self.values.shape[1])]
