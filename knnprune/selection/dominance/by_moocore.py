"""Non-dominated sorting by moocore, for the inputs on which it beats our tree."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices
from ..workers import run_interruptibly

MOST_OBJECTIVES = 2
MOST_VALUES_OF_A_SMALL_INPUT = 255  # This also keeps within moocore's limit of 255 objectives.
ROWS_WORTH_SAVING_MEMORY = 2_000_000  # Below this, the tree takes at most about 150 MB more.
VALUES_WORTH_A_THREAD = 100_000


def suits(points: Floats, n: int) -> bool:
    """Tell whether moocore is better than the tree at finding the fronts that hold n of these rows.

    For two objectives or a few rows, it is twice as quick. For the first front of three objectives it is
    often slower, but it halves the peak memory of a run on a large log.
    """
    rows, objectives = points.shape
    is_quicker = objectives <= MOST_OBJECTIVES or points.size <= MOST_VALUES_OF_A_SMALL_INPUT
    saves_memory = objectives == 3 and n == 1 and rows >= ROWS_WORTH_SAVING_MEMORY
    return bool(is_quicker or saves_memory)


def leading_fronts(points: Floats, n: int, maximize: Sequence[bool]) -> Indices:
    """Number the fronts from 0, until they hold n rows. Later rows get some higher number."""
    import moocore

    # The signs are turned here, as moocore takes any list of directions for "maximize" in one objective.
    costs = np.where(maximize, -points, points) if any(maximize) else points

    def sort() -> Indices:
        fronts = moocore.pareto_rank(costs) if n > 1 else ~moocore.is_nondominated(costs, keep_weakly=True)
        return np.asarray(fronts, np.intp)

    return sort() if costs.size < VALUES_WORTH_A_THREAD else run_interruptibly(sort)
