"""Hypervolume subset selection in two objectives, solved exactly.

Bringmann, Friedrich and Klitzke, "Two-Dimensional Subset Selection for Hypervolume and Epsilon-Indicator"
(2014), treat this problem. A dynamic program over rows and subset sizes would need rows × n memory. But the
best area is concave in the size, so we use Lagrangian relaxation: each kept row pays a penalty, and at the
right penalty the best subset of any size has n rows.

Beside a huge value on the front, the other rows' areas are lost in float64. The same steps then run on
Python's integers, which are exact.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices, stable_order
from ....kernel.columns import bounds
from ....kernel.hypervolume import best_penalized_subsets, trace_back
from ...scaling import SQUEEZED_SHARE, as_integers, has_huge_values

FARTHEST_REFERENCE = 1e100  # in the front's ranges
SPARE_BITS = 32  # in each side of an exact area, so that a penalty may be rounded to an integer


def best_subset_2d(costs: Floats, n: int, required: Indices, reference: Floats) -> Indices:
    """Up to n rows that add the most area to the `required` ones, which must be extremes.

    >>> costs = np.array([[0.0, 9], [2, 6], [4, 4], [6, 2], [9, 0]])
    >>> best_subset_2d(costs, 2, np.arange(0), np.array([10.0, 10])).tolist()
    [3, 1]
    """
    # The best row in one objective covers a whole strip, which moves the reference in the other.
    is_best = costs[required] == costs.min(axis=0)
    reference = np.vstack((reference, np.where(is_best[:, ::-1], costs[required], np.inf))).min(axis=0)
    front = _front_within(costs, reference)
    if len(front) <= n:
        return front
    problem = _PenalizedProblem(*_as_numbers(costs[front], reference, n))
    short, long = problem.best_alone(), np.arange(len(front))
    while len(short) < n < len(long):
        # At this penalty the two score the same, so any better subset has a size between theirs.
        between = problem.best_at(problem.break_even(short, long))
        if not len(short) < len(between) < len(long):
            return front[_splice(short, long, n)]
        short, long = (between, long) if len(between) <= n else (short, between)
    return front[short]


def _front_within(costs: Floats, reference: Floats) -> Indices:
    """The non-dominated rows that beat the reference, from the worst in the first objective to the best."""
    rows = np.flatnonzero((costs < reference).all(axis=1))
    for column in (1, 0):
        rows = rows[stable_order(costs[rows, column])]
    second = costs[rows, 1]
    is_nondominated = second < np.minimum.accumulate(np.append(np.inf, second))[:-1]
    return rows.compress(is_nondominated)[::-1]


def _as_numbers(front: Floats, reference: Floats, n: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return both as floats whose products neither overflow nor underflow or, if need be, as integers."""
    limits = bounds(front)
    ranges = limits[1] - limits[0]
    # With a far reference point, several rows take the ends of the front, but one depends on its direction.
    needs_direction = n == 1 and ((reference - limits[1]) * SQUEEZED_SHARE > ranges).any()
    if needs_direction or has_huge_values(front, limits):
        integers = as_integers(np.vstack((front, reference))) << SPARE_BITS
        return integers[:-1], integers[-1]
    exponents = np.frexp(ranges)[1]
    with np.errstate(over="ignore"):
        return np.ldexp(front, -exponents), np.minimum(np.ldexp(reference, -exponents), FARTHEST_REFERENCE)


class _PenalizedProblem:
    """Areas count from the front's own worst values, so that a far reference point costs no precision.

    Of the two strips between those and the reference, a subset is charged for what it leaves uncovered.
    """

    def __init__(self, front: NDArray[Any], reference: NDArray[Any]) -> None:
        self.x, self.y = front[0, 0] - front[:, 0], front[-1, 1] - front[:, 1]
        self.alone = self.x * self.y - (reference[0] - front[0, 0]) * (self.y[0] - self.y)
        self.closing = -(reference[1] - front[-1, 1]) * (self.x[-1] - self.x)

    def break_even(self, short: Indices, long: Indices) -> float:
        gain, rows = self._area(long) - self._area(short), len(long) - len(short)
        return gain // rows if isinstance(gain, int) else gain / rows

    def best_alone(self) -> Indices:
        return np.array([(self.alone + self.closing).argmax()])

    def _area(self, subset: Indices) -> float:
        rest = (np.diff(self.x[subset]) * self.y[subset[1:]]).sum()
        area: float = self.alone[subset[0]] + rest + self.closing[subset[-1]]
        return area

    def best_at(self, penalty: float) -> Indices:
        areas = self.alone.copy()
        before, subset = np.empty((2, len(areas)), np.intp)
        best_penalized_subsets(self.x, self.y, penalty, areas, before, subset)
        return subset[trace_back(before, int((areas + self.closing).argmax()), subset) :]


def _splice(short: Indices, long: Indices, n: int) -> Indices:
    """Of two subsets that are both best at one penalty, make a third with n rows.

    It follows the long one until that has got enough rows ahead, and then the short one.

    >>> _splice(np.array([2, 6]), np.array([0, 1, 3, 5, 7]), 3).tolist()
    [0, 2, 6]
    """
    lead = n - len(short)
    turn = int(np.append(long[lead:n] <= short, True).argmax())
    return np.concatenate((long[: turn + lead], short[turn:]))
