"""A choice of objectives among a table's columns, and the result of a search for one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Objective = tuple[int, bool]
"""A column, and whether it is maximized."""
Choice = tuple[Objective, ...]
"""Objectives, in the order of their columns."""
Signs = NDArray[np.int8]
"""Choices as the kernel takes them: 1 for a minimized column, -1 for a maximized one, 0 for the rest."""


class Verdict(NamedTuple):
    found: Choice | None = None
    """The objectives, if they are probable enough."""
    additions: tuple[int, ...] = ()
    """Other columns that may be objectives too."""
    candidates: tuple[Choice, ...] = ()
    """If nothing is found, the most probable sets of fewer columns that form a front."""
    favours_fewer: bool = False
    """Whether the first of them is probable enough to suggest."""


def columns_of(choice: Choice) -> list[int]:
    return [column for column, _ in choice]


def as_choice(signs: Signs, columns: list[int]) -> Choice:
    """Return a choice among these columns of a wider table, in that table's numbers."""
    return tuple((column, sign < 0) for column, sign in zip(columns, signs.tolist(), strict=True) if sign)


def opposite(choice: Choice) -> Choice:
    """Return the same columns in the opposite directions. A front stays a front."""
    return tuple((column, not maximized) for column, maximized in choice)
