"""The sets of a table's columns that form a front, or nearly so. The work is bounded."""

from functools import cache
from itertools import combinations

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...kernel.pairs import Pairs
from .comparisons import DOMINATED_SHARE, Signs
from .hints import Hint, expected_signs, turn_costs

_FIRST_COLUMNS, _LAST_COLUMNS = 10, 22  # of a wider table, the only ones that are searched
_WINDOW, _MOST_WITH_GAPS = 7, 5  # any 5 of 7 adjacent columns
_LONGEST_RUN, _LONGEST_AT_AN_END = 8, 16
_MOST_FOR_ALL_TRIPLES = 20
_MOST_TURNED, _MOST_TURNED_OF_ALL = 6, 12  # columns whose directions are all tried, of a part and of a table
_MOST_WEIGHED = 250


def whole_front(pairs: Pairs, hints: list[Hint], may_maximize_costs: bool = False) -> Signs:
    """Return all the columns as one choice, in directions that make a front; no choice if none do."""
    whole = expected_signs(hints)[None]
    return whole[
        pairs.orient(whole, turn_costs(hints, may_maximize_costs), _MOST_TURNED_OF_ALL, DOMINATED_SHARE)
    ]


def smaller_fronts(pairs: Pairs, hints: list[Hint]) -> Signs:
    """Return the fronts in fewer columns. Among few rows nearly any set is one, so the plainest are taken."""
    choices = _column_sets(len(hints)) * expected_signs(hints)
    choices = choices[pairs.orient(choices, turn_costs(hints), _MOST_TURNED, DOMINATED_SHARE)]
    return choices[np.argsort(_oddity(choices, hints), kind="stable")[:_MOST_WEIGHED]]


def _oddity(choices: Signs, hints: list[Hint]) -> Floats:
    """A quick, rough measure: gaps, columns unlike `cost`, turning those, and standing at neither end."""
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
