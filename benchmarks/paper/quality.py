"""The paper's quality measures of a final front."""

import math
from collections.abc import Iterable

import moocore
import numpy as np

from knnprune.arrays import Floats
from knnprune.selection.statistics.distances import evenness

REFERENCE_POINTS = {"DTLZ1": 1.0, "DTLZ7": (2.0, 2.0, 7.0)}
USUAL_REFERENCE_POINT = 2.0
MOST_OBJECTIVES_FOR_EXACT_VOLUME = 5


def spacing(front: Floats) -> float:
    value = evenness(front, front, threads=1)["spacing"]
    return math.nan if value is None else value


def max_spread(front: Floats) -> float:
    return math.dist(front.min(axis=0), front.max(axis=0))


def hypervolume(front: Floats, problem: str) -> float:
    reference = REFERENCE_POINTS.get(problem, USUAL_REFERENCE_POINT)
    exact = front.shape[1] <= MOST_OBJECTIVES_FOR_EXACT_VOLUME
    return float((moocore.hypervolume if exact else moocore.hv_approx)(front, ref=reference))


def mean_and_deviation(values: Iterable[float]) -> str:
    """In thousandths."""
    sample = np.fromiter(values, float) * 1000
    return f"{sample.mean():.2f}" + (f" ± {sample.std(ddof=1):.2f}" if len(sample) > 1 else "")
