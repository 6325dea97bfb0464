"""How many rows are non-dominated, found in about the time that it takes to read them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices, Mask
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.groups import split_groups, take_rows
from knnprune.selection.statistics.distances import count_copies

# Up to three objectives, the time is near that of sorting. With more, it nears the square of the rows.
_OBJECTIVES_ALWAYS_COUNTED = 3
_MOST_VALUES_COUNTED = 600_000
_SAMPLE_ROWS = 5_000
_ROWS_WORTH_SIFTING, _PIVOT_SAMPLE, _LEAST_SIFTED_SHARE = 20_000, 256, 0.1


class Count(NamedTuple):
    nondominated: int
    among: int
    is_sample: bool = False
    """Whether counting would be slow, so that only `among` evenly spaced rows were compared."""
    copies: int = 0
    """How many of the non-dominated rows equal an earlier one of their group. A sample has no such count."""


def count_nondominated(
    points: Floats, maximize: Sequence[bool], labelings: Sequence[Indices], threads: int | None
) -> Count:
    """Count the rows that no other row of their group dominates."""

    def fronts_of(groups: list[Floats]) -> list[Floats]:
        return [costs[is_nondominated(costs, [False] * len(maximize), threads)] for costs in groups]

    costs = np.where(maximize, -points, points) if any(maximize) else points
    groups = [take_rows(costs, group) for group in split_groups(len(costs), *labelings)]
    sifted = list(map(_sifted, groups))
    largest = max((group.size for group in sifted), default=0)
    if len(maximize) <= _OBJECTIVES_ALWAYS_COUNTED or largest <= _MOST_VALUES_COUNTED:
        fronts = fronts_of(sifted)
        return Count(sum(map(len, fronts)), len(points), copies=sum(map(count_copies, fronts)))
    samples = [group[:: max(1, len(points) // _SAMPLE_ROWS)] for group in groups]
    return Count(sum(map(len, fronts_of(samples))), sum(map(len, samples)), is_sample=True)


def _sifted(costs: Floats) -> Floats:
    """Return the rows less many that are dominated. In a log, a few good rows dominate nearly all others."""
    while len(costs) > _ROWS_WORTH_SIFTING:
        sample = costs[:: len(costs) // _PIVOT_SAMPLE]
        beaten = _dominated_by(sample, sample).mean(axis=1)
        if beaten.max() < _LEAST_SIFTED_SHARE:
            break
        (is_beaten,) = _dominated_by(sample[[beaten.argmax()]], costs)
        costs = take_rows(costs, np.flatnonzero(~is_beaten))
    return costs


def _dominated_by(pivots: Floats, costs: Floats) -> Mask:
    """Return whether each pivot dominates each row, with the shape (pivots, rows)."""
    shape = len(pivots), len(costs)
    no_better, worse = np.ones(shape, np.bool_), np.zeros(shape, np.bool_)
    for values, column in zip(pivots.T, costs.T, strict=True):
        no_better &= column >= values[:, np.newaxis]
        worse |= column > values[:, np.newaxis]
    return no_better & worse
