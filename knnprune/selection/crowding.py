"""How crowded each row is: the values by which `cd`, `2nn` and `mnn` make their first removal."""

import sys
from functools import partial
from typing import Literal

import numpy as np

from ..arrays import Floats, Indices, for_kernel, stable_order
from ..kernel.columns import bounds, extreme_rows
from ..kernel.copies import distinct_rows
from ..kernel.crowding import Crowding
from ..kernel.thinning import Thinning
from .measures.nearest_neighbours import VALUES_PER_TASK, build_tree
from .scaling import scale_rows
from .workers import Workers

CrowdingMeasure = Literal["cd", "2nn", "mnn"]


def crowding_values(points: Floats, measure: CrowdingMeasure, threads: int | None = None) -> Floats:
    """Return a value for each of one or more rows. It is infinite for an extreme, and 0 for a later copy.

    >>> crowding_values(np.array([[0.0], [1], [1], [4]]), "2nn").tolist()
    [inf, 0.0625, 0.0, inf]
    """
    points = for_kernel(points)
    distinct = distinct_rows(points)
    scaled = scale_rows(points.take(distinct, axis=0), bounds(points))
    values = np.zeros(len(points))
    if len(distinct) == 1:
        values[distinct] = np.inf
    elif measure == "cd":
        values[distinct] = crowding_distances(scaled)
    else:
        with Workers(threads) as workers:
            values[distinct] = _neighbour_keys(scaled, extreme_rows(scaled), measure == "mnn", workers)
    return values


def crowding_distances(scaled: Floats) -> Floats:
    crowding = Crowding(scaled)
    for objective, column in enumerate(scaled.T):
        crowding.link(objective, stable_order(column))
    return crowding.scores()


def _neighbour_keys(scaled: Floats, extremes: Indices, multiply: bool, workers: Workers) -> Floats:
    rows, objectives = scaled.shape
    keys = np.full(rows, -np.inf)
    keys[extremes] = np.inf
    thinning = Thinning(
        build_tree(scaled, workers), keys, min(objectives if multiply else 2, rows - 1), multiply
    )
    due = np.flatnonzero(thinning.lower_bounds < np.inf)
    update = partial(thinning.update, due, sys.float_info.max)
    workers.share(update, len(due), 1 + VALUES_PER_TASK // objectives)
    _, keys = thinning.survivors()
    if not multiply:
        return keys
    # The kernel holds a product as the sum of its exponent and its mantissa, and 0 as minus infinity.
    exponents = np.ceil(np.where(np.isfinite(keys), keys, 1)) - 1
    with np.errstate(over="ignore"):
        products: Floats = np.ldexp(np.maximum(keys - exponents, 0), exponents.astype(np.intc))
    return products
