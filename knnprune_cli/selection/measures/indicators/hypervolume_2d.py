"""The rows that dominate the most area, exactly, for two objectives.

A table over rows and counts would need rows × n memory. But the best area is concave in the count, so a price
on each row can stand in for the count: at the right price, the best staircase of any length has n steps.
"""

import numpy as np

from ....arrays import Floats, Indices, stable_order
from ....kernel.volumes import climb_stairs, trace_back


def best_staircase(costs: Floats, n: int, required: Indices, reference: Floats) -> Indices:
    """Up to n rows that add the most area to the `required` ones, which must be extremes.

    >>> costs = np.array([[0.0, 9], [2, 6], [4, 4], [6, 2], [9, 0]])
    >>> best_staircase(costs, 2, np.arange(0), np.array([10.0, 10])).tolist()
    [3, 1]
    """
    # The best row in one objective covers a whole strip, which moves the reference in the other.
    is_best = costs[required] == costs.min(axis=0)
    reference = np.vstack((reference, np.where(is_best[:, ::-1], costs[required], np.inf))).min(axis=0)
    front = _front_within(costs, reference)
    if len(front) <= n:
        return front
    stairs = _Stairs(costs[front], reference)
    short, long = stairs.best_at(np.inf), np.arange(len(front))
    while len(short) < n < len(long):
        # At this price the two are worth the same, so any better staircase has a count between theirs.
        between = stairs.best_at((stairs.area(long) - stairs.area(short)) / (len(long) - len(short)))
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
    sets_a_record = second < np.minimum.accumulate(np.append(np.inf, second))[:-1]
    return rows.compress(sets_a_record)[::-1]


class _Stairs:
    """Areas count from the front's own worst values, so that a far reference point costs no precision.

    Of the two strips between those and the reference, a staircase is charged for what it leaves uncovered.
    """

    def __init__(self, front: Floats, reference: Floats) -> None:
        self.x, self.y = front[0, 0] - front[:, 0], front[-1, 1] - front[:, 1]
        self.alone = self.x * self.y - (reference[0] - front[0, 0]) * (self.y[0] - self.y)
        self.closing = -(reference[1] - front[-1, 1]) * (self.x[-1] - self.x)

    def area(self, steps: Indices) -> float:
        rest = (np.diff(self.x[steps]) * self.y[steps[1:]]).sum()
        return float(self.alone[steps[0]] + rest + self.closing[steps[-1]])

    def best_at(self, price: float) -> Indices:
        worth = self.alone.copy()
        before, steps = np.empty((2, len(worth)), np.intp)
        climb_stairs(self.x, self.y, price, worth, before, steps)
        return steps[trace_back(before, int((worth + self.closing).argmax()), steps) :]


def _splice(short: Indices, long: Indices, n: int) -> Indices:
    """Of two staircases that are both best at one price, make a third with n steps.

    It follows the long one until that has got enough steps ahead, and then the short one.

    >>> _splice(np.array([2, 6]), np.array([0, 1, 3, 5, 7]), 3).tolist()
    [0, 2, 6]
    """
    lead = n - len(short)
    turn = int(np.append(long[lead:n] <= short, True).argmax())
    return np.concatenate((long[: turn + lead], short[turn:]))
