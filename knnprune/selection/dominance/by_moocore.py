"""Non-dominated sorting by moocore, for the inputs on which it beats our tree."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices
from ..workers import run_interruptibly

MOST_OBJECTIVES = 2
MOST_VALUES_OF_A_SMALL_INPUT = 255  # This also keeps within moocore's limit of 255 objectives.
VALUES_WORTH_A_THREAD = 100_000


def suits(points: Floats) -> bool:
    """Tell whether moocore beats the tree. For two objectives or a few rows, it is twice as quick."""
    return bool(points.shape[1] <= MOST_OBJECTIVES or points.size <= MOST_VALUES_OF_A_SMALL_INPUT)


def leading_fronts(points: Floats, n: int, maximize: Sequence[bool]) -> Indices:
    """Number the fronts from 0, until they hold n rows. Later rows get some higher number.

    The values must be finite: moocore 0.3.2 crashes the process on infinite ones in three objectives.
    """
    import moocore

    # The signs are turned here, as moocore takes any list of directions for "maximize" in one objective.
    costs = np.where(maximize, -points, points) if any(maximize) else points

    def sort() -> Indices:
        fronts = moocore.pareto_rank(costs) if n > 1 else ~moocore.is_nondominated(costs, keep_weakly=True)
        return np.asarray(fronts, np.intp)

    return sort() if costs.size < VALUES_WORTH_A_THREAD else run_interruptibly(sort)
