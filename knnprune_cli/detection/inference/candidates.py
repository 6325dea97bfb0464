"""The search for candidates: the sets of a table's columns in which a sample of rows nearly forms a front.

Only plausible sets are tried, so the work is bounded however large the table is.
"""

from functools import cache
from itertools import combinations

import numpy as np

from knnprune.arrays import Floats, Indices, Mask
from knnprune.kernel.pairs import MOST_ROWS, Pairs

from .choices import Signs
from .hints import Hint, expected_signs, reversal_costs

DOMINATED_SHARE = 0.12  # Rounding and merged runs leave a few rows of a front dominated.
_SHUFFLING_PRIME = 2654435761
_FIRST_COLUMNS, _LAST_COLUMNS = 10, 22  # of a wider table, the only ones that are searched
_WINDOW, _MOST_WITH_GAPS = 7, 5  # any 5 of 7 adjacent columns
_LONGEST_RUN, _LONGEST_AT_AN_END = 8, 16
_MOST_FOR_ALL_TRIPLES = 20
# All directions are tried for this many columns of a subset, and of a whole table.
_MOST_ORIENTED, _MOST_ORIENTED_OF_ALL = 6, 12
_MOST_CANDIDATES = 250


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


def whole_front(pairs: Pairs, hints: list[Hint], may_maximize_costs: bool = False) -> Signs:
    """Return all the columns as one choice, in directions that make a front; no choice if none do."""
    whole = expected_signs(hints)[None]
    return whole[
        pairs.orient(whole, reversal_costs(hints, may_maximize_costs), _MOST_ORIENTED_OF_ALL, DOMINATED_SHARE)
    ]


def smaller_fronts(pairs: Pairs, hints: list[Hint]) -> Signs:
    """Return the fronts in fewer columns. With few rows nearly any set is one, so the most plausible stay."""
    choices = _column_sets(len(hints)) * expected_signs(hints)
    choices = choices[pairs.orient(choices, reversal_costs(hints), _MOST_ORIENTED, DOMINATED_SHARE)]
    return choices[np.argsort(_implausibility(choices, hints), kind="stable")[:_MOST_CANDIDATES]]


def _implausibility(choices: Signs, hints: list[Hint]) -> Floats:
    """Score gaps, names that suggest no direction, maximizing such columns, and standing at neither end."""
    taken = choices != 0
    neutral = np.array([hint.maximized is None for hint in hints], float)
    is_at_an_end = taken[:, 0] | taken[:, -1]
    return np.asarray(
        2 * count_gaps(taken) + 2 * np.log2(1 + taken @ neutral) + (choices < 0) @ neutral - 3 * is_at_an_end
    )


def count_gaps(taken: Mask) -> Indices:
    """
    >>> count_gaps(np.array([[0, 1, 1, 0], [1, 0, 0, 1]], bool)).tolist()
    [0, 1]
    """
    gaps: Indices = (taken[:, 1:] & ~taken[:, :-1]).sum(axis=1) + taken[:, 0] - 1
    return gaps


@cache
def _column_sets(width: int) -> Mask:
    """Objectives stand together, or nearly so, and in a wide table near one of its ends."""
    bits = [1 << column for column in range(min(width, _FIRST_COLUMNS + _LAST_COLUMNS))]
    in_a_window = [
        1 + sum(rest) for size in range(1, _MOST_WITH_GAPS) for rest in combinations(bits[1:_WINDOW], size)
    ]
    runs = [(1 << length) - 1 for length in range(2, _LONGEST_AT_AN_END + 1)]
    sets = {shape * first for shape in in_a_window + runs[: _LONGEST_RUN - 1] for first in bits}
    sets.update(runs, (run << max(len(bits) - run.bit_length(), 0) for run in runs))
    sets.update(map(sum, combinations(bits, 2)))
    sets.update(map(sum, combinations(bits, 3)) if width <= _MOST_FOR_ALL_TRIPLES else ())
    numbers = np.sort(np.fromiter(sets, np.int64))
    searched = sorted({*range(width)[:_FIRST_COLUMNS], *range(width)[-_LAST_COLUMNS:]})
    taken = np.zeros((np.searchsorted(numbers, sum(bits)), width), np.bool_)
    taken[:, searched] = numbers[: len(taken), None] & bits
    return taken
