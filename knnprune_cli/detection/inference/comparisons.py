"""The terms of the search among columns, and the first glance at the rows that often makes it needless."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Indices
from ...kernel.pairs import MOST_ROWS, Pairs

Objective = tuple[int, bool]
"""A column, and whether it is maximized."""
Choice = tuple[Objective, ...]
"""Objectives, in the order of their columns."""
Signs = NDArray[np.int8]
"""Choices as the kernel takes them: 1 for a minimized column, -1 for a maximized one, 0 for the rest."""

DOMINATED_SHARE = 0.12  # Rounding and merged runs leave a few rows of a front dominated.
_SHUFFLING_PRIME = 2654435761


class Verdict(NamedTuple):
    found: Choice | None = None
    """The objectives, if the case for them convinces."""
    additions: tuple[int, ...] = ()
    """Other columns that may be objectives too."""
    candidates: tuple[Choice, ...] = ()
    """If nothing is found, the likeliest sets of fewer columns that form a front."""
    favours_fewer: bool = False
    """Whether the first of them is likely enough to suggest."""


def columns_of(choice: Choice) -> list[int]:
    return [column for column, _ in choice]


def as_choice(signs: Signs, columns: list[int]) -> Choice:
    """Return a choice among these columns of a wider table, in that table's numbers."""
    return tuple((column, sign < 0) for column, sign in zip(columns, signs.tolist(), strict=True) if sign)


def turned(choice: Choice) -> Choice:
    """Return the same columns in the opposite directions. A front stays a front."""
    return tuple((column, not maximized) for column, maximized in choice)


def sample(values: Floats, sets: Indices | None, size: int = MOST_ROWS) -> tuple[Floats, Indices | None]:
    """Return evenly spaced rows, and their sets. They come from few sets, as only rows of one are compared.

    The rows are shuffled, so that the first few tell whether many are dominated.

    >>> sample(np.arange(7.0), np.array([0, 0, 1, 1, 1, 1, 1]), 3)
    (array([2., 4., 6.]), array([1, 1, 1]))
    """
    count = min(size, len(values))
    shuffled = np.arange(count, dtype=np.int64) * _SHUFFLING_PRIME % max(count, 1)
    if sets is None:
        return values.take(np.linspace(0, len(values) - 1, count, dtype=np.intp)[shuffled], axis=0), None
    sizes = np.bincount(sets)
    largest = np.argsort(sizes, kind="stable")[::-1]
    taken = np.zeros(len(sizes), dtype=np.bool_)
    taken[largest[: np.searchsorted(np.cumsum(sizes[largest]), size) + 1]] = True
    rows = np.flatnonzero(taken[sets])
    rows = rows[np.linspace(0, len(rows) - 1, count, dtype=np.intp)[shuffled]]
    return values[rows], sets[rows]


def varying_columns(values: Floats) -> list[int]:
    return list(np.flatnonzero((values != values[:1]).any(axis=0)).tolist())


def some_pair_is_a_front(values: Floats, sets: Indices | None) -> bool:
    """Tell whether two of three columns nearly form a front, in any directions.

    >>> line = np.arange(9.0)
    >>> some_pair_is_a_front(np.c_[line * 5 % 9, line, -line], None)
    True
    """
    pairs = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 1]], np.int8)
    return bool(Pairs(*sample(values, sets)).orient(pairs, np.zeros(3), 2, DOMINATED_SHARE).any())
