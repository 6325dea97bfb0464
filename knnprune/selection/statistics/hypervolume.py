"""The hypervolume of a set of rows, in their own units: exact where that is quick, else estimated."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..workers import Workers, run_interruptibly

MAX_OBJECTIVES = 31  # moocore's limit
REFERENCE_MARGIN = 0.1

# Exact time grows as rows^(objectives - 2). These sizes take about a second on a spherical front.
_EXACT_ROWS = {
    1: math.inf,
    2: math.inf,
    3: math.inf,
    4: 30_000,
    5: 4_000,
    6: 500,
    7: 150,
    8: 80,
    9: 50,
    10: 35,
}
_ALWAYS_EXACT_ROWS = 12  # Up to here moocore uses inclusion-exclusion, whatever the number of objectives.
_VALUES_WORTH_A_THREAD = 200  # Fewer take moments, and a history measures thousands of such sets.

# An estimate reads every value once or twice per sample.
_ESTIMATE_READS = 10**9
_FEWEST_SAMPLES, _MOST_SAMPLES = 2**10, 2**17
# moocore spreads its directions evenly. That is best with few objectives, and far off with many.
_MOST_OBJECTIVES_FOR_EVEN_DIRECTIONS = 6
_ERROR_OF_EVEN_DIRECTIONS = 0.01
_LEAST_ERROR = 0.001
_BOX_EXPONENT = 960  # 2 to this power leaves room for sums, and the most room for thin volumes.


class Hypervolume(NamedTuple):
    """`value` is None where there is none to give: too many objectives, or a volume beyond float64.

    `error` is the share by which an estimate may be off, and 0 for an exact value.
    """

    value: float | None
    error: float = 0.0

    @property
    def estimated(self) -> bool:
        return self.error > 0


def default_reference(points: Floats, maximize: Sequence[bool]) -> Floats:
    """Return the worst value of each objective, made worse by a tenth of its range, or by 1 if constant.

    >>> default_reference(np.array([[0.0, 0, 5], [10, 10, 5]]), [False, True, False]).tolist()
    [11.0, -1.0, 6.0]
    """
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.where(low < high, REFERENCE_MARGIN * high - REFERENCE_MARGIN * low, 1.0)
    with np.errstate(over="ignore"):
        # Rounding can swallow the margin of a large value, which would leave the worst rows no volume.
        below = np.minimum(low - margin, np.nextafter(low, -np.inf))
        above = np.maximum(high + margin, np.nextafter(high, np.inf))
    reference: Floats = np.where(maximize, below, above)
    return np.nan_to_num(reference)


def hypervolume(
    points: Floats, reference: Floats, maximize: Sequence[bool], threads: int | None = 1
) -> Hypervolume:
    """Measure the space that the rows dominate, up to the reference point.

    >>> hypervolume(np.array([[1.0, 2], [2, 1]]), np.array([3.0, 3]), [False, False])
    Hypervolume(value=3.0, error=0.0)
    """
    import moocore

    objectives = len(reference)
    if objectives > MAX_OBJECTIVES:
        return Hypervolume(None)
    with np.errstate(over="ignore"):
        gains = np.where(maximize, points - reference, reference - points)
    gains = gains[(gains > 0).all(axis=1)]
    if len(gains) == 0:
        return Hypervolume(0.0)
    if not np.isfinite(gains).all():
        return Hypervolume(None)

    # Powers of two, which are exact, make the sides alike, so that no partial product leaves float64.
    shifts = np.frexp(gains.max(axis=0))[1] - _BOX_EXPONENT // objectives
    gains = np.ldexp(gains, -shifts)
    if len(gains) <= _EXACT_ROWS.get(objectives, _ALWAYS_EXACT_ROWS):
        exact = partial(moocore.hypervolume, -gains, np.zeros(objectives))
        volume, error = (run_interruptibly(exact) if gains.size >= _VALUES_WORTH_A_THREAD else exact()), 0.0
    else:
        sides = gains.max(axis=0)
        share, error = estimate_share(gains / sides, threads)
        volume = share * math.prod(sides.tolist())
    try:
        return Hypervolume(math.ldexp(volume, int(shifts.sum())), error) if volume else Hypervolume(None)
    except OverflowError:
        return Hypervolume(None)


def estimate_share(corners: Floats, threads: int | None = 1) -> tuple[float, float]:
    """The share of the unit cube that boxes from the origin to `corners` fill, and its relative error.

    The corners should span the cube, as even directions are off by orders of magnitude in a flat box.
    """
    import moocore

    from ..measures.indicators.hypervolume_sampled import volume_by_rays

    objectives = corners.shape[1]
    samples = min(max(_ESTIMATE_READS // corners.size, _FEWEST_SAMPLES), _MOST_SAMPLES)
    if objectives <= _MOST_OBJECTIVES_FOR_EVEN_DIRECTIONS:
        share = run_interruptibly(lambda: moocore.hv_approx(-corners, np.zeros(objectives), nsamples=samples))
        return share, _ERROR_OF_EVEN_DIRECTIONS
    with Workers(threads) as workers:
        share, standard_error = volume_by_rays(corners, samples, workers)
    return share, max(3 * standard_error, _LEAST_ERROR)
