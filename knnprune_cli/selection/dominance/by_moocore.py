"""Non-dominated sorting by moocore, whose sweeps beat a tree on few objectives or a handful of rows."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ..workers import run_interruptibly

MOST_OBJECTIVES = 3
HANDFUL_OF_VALUES = 255  # It also keeps within moocore's limit of 255 objectives.
VALUES_WORTH_A_THREAD = 100_000


def is_quicker(points: Floats) -> bool:
    """Tell whether moocore sorts these rows sooner than the tree does."""
    return bool(points.shape[1] <= MOST_OBJECTIVES or points.size <= HANDFUL_OF_VALUES)


def leading_fronts(points: Floats, n: int, maximize: Sequence[bool]) -> Indices | None:
    """Number the fronts from 0, until they hold n rows. Later rows get some higher number.

    With three objectives each front takes a sweep of its own, so it gives None if the first is not enough.
    """
    import moocore

    # The signs are turned here, as moocore takes any list of directions for "maximize" in one objective.
    costs = np.where(maximize, -points, points) if any(maximize) else points

    def run(sweep: Callable[[Floats], Indices]) -> Indices:
        is_brief = costs.size < VALUES_WORTH_A_THREAD
        return sweep(costs) if is_brief else run_interruptibly(partial(sweep, costs))

    if n > 1 and (costs.shape[1] != MOST_OBJECTIVES or costs.size <= HANDFUL_OF_VALUES):
        return run(moocore.pareto_rank).astype(np.intp)
    ranks = run(lambda rows: (~moocore.is_nondominated(rows, keep_weakly=True)).astype(np.intp))
    return ranks if len(ranks) - np.count_nonzero(ranks) >= n else None
