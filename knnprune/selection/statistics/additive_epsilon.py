"""The additive epsilon indicator of Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca (2003)."""

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ..dominance.fronts import is_nondominated
from .normalization import normalize_both

_COMPARISONS_AT_ONCE = 30_000_000
_FEWEST_ROWS_AT_ONCE = 64
_ROUNDING = 2.0**-50


def additive_epsilon(
    points: Floats, full: Floats, maximize: Sequence[bool], threads: int | None = None
) -> float | None:
    """The least gain in all objectives that makes `points` as good as every row of `full`, on its scale.

    moocore compares all pairs of rows. So it gets a sample of `full`, and then again a sample of the rows
    that the gain so far does not reach, until none is left.

    >>> front = np.array([[0.0, 4.0], [1.0, 1.0], [4.0, 0.0]])
    >>> additive_epsilon(front[[1]], front, [False, False])
    0.25
    """
    import moocore

    if len(points) == 0 or len(full) == 0:
        return None
    signs = np.where(maximize, -1.0, 1.0)
    costs, unreached = (np.nan_to_num(rows * signs) for rows in normalize_both(points, full))
    sample_size = max(_COMPARISONS_AT_ONCE // costs.size, _FEWEST_ROWS_AT_ONCE)
    epsilon = -math.inf
    while len(unreached) > 0:
        in_sample = np.arange(len(unreached)) % math.ceil(len(unreached) / sample_size) == 0
        epsilon = max(epsilon, float(moocore.epsilon_additive(costs, unreached[in_sample])))
        if abs(epsilon) >= np.finfo(np.float64).max / 2:  # A row lies too far out for float64.
            return None
        if len(unreached := unreached[~in_sample]) > 0:
            worsened = unreached + (epsilon + _ROUNDING * np.maximum(abs(epsilon), np.abs(unreached)))
            marks = is_nondominated(np.concatenate([worsened, costs]), [False] * len(signs), threads)
            unreached = unreached[marks[: len(unreached)]]
    return epsilon
