"""How many rows are non-dominated, found in about the time that it takes to read them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.groups import split_groups, take_rows
from knnprune.selection.statistics.distances import count_copies

# Up to three objectives, the time is near that of sorting. With more, it nears the square of the rows.
_OBJECTIVES_ALWAYS_COUNTED = 3
_MOST_VALUES_COUNTED = 600_000
_SAMPLE_ROWS = 5_000
_FRONT_SHARE_OF_A_LOG = 0.25  # A log is quick to count at any size, as most of its rows need no sorting.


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
    largest = max((group.size for group in groups), default=0)
    if len(maximize) > _OBJECTIVES_ALWAYS_COUNTED and largest > _MOST_VALUES_COUNTED:
        samples = [group[:: max(1, len(points) // _SAMPLE_ROWS)] for group in groups]
        estimate = Count(sum(map(len, fronts_of(samples))), sum(map(len, samples)), is_sample=True)
        if estimate.nondominated > _FRONT_SHARE_OF_A_LOG * estimate.among:
            return estimate
    fronts = fronts_of(groups)
    return Count(sum(map(len, fronts)), len(points), copies=sum(map(count_copies, fronts)))
