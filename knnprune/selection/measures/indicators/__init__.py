"""What `hv`, `igd` and `igd+` have in common: they see scaled costs, in which less is always better."""

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.columns import scale
from ...extremes import protected_rows, scaled_directions
from ...options import SelectionOptions
from ...statistics.hypervolume import default_reference
from ...workers import Workers
from .hypervolume import keep_most_volume
from .k_medoids import keep_least_igd, keep_least_igd_plus


def select_by_indicator(
    points: Floats, distinct: Indices, n: int, limits: Floats, options: SelectionOptions, workers: Workers
) -> Indices:
    """Choose n of the `distinct` rows, by their positions there. Copies still count towards an IGD."""
    signs = np.where(scaled_directions(limits, options.maximize), -1.0, 1.0)
    population = scale(points, limits)
    required = distinct.searchsorted(protected_rows(population, limits, options.protects, options.maximize))
    population *= signs
    costs = population if len(distinct) == len(points) else population[distinct]
    if options.measure != "hv":
        keep_medoids = keep_least_igd if options.measure == "igd" else keep_least_igd_plus
        return keep_medoids(costs, n, required, population, workers)
    reference = options.ref_point or default_reference(limits, options.maximize)
    scaled_reference = scale(np.full((1, points.shape[1]), reference), limits)[0]
    return keep_most_volume(costs, n, required, scaled_reference * signs, workers)
