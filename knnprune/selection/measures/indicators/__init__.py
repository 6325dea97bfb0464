"""What `hv`, `igd` and `igd+` have in common: they see scaled costs, in which less is always better."""

import numpy as np

from ....arrays import Floats, Indices
from ....kernel.columns import scale, scaling_losses
from ...extremes import protected_rows, scaled_directions
from ...options import SelectionOptions
from ...scaling import has_huge_values, scale_rows
from ...statistics.hypervolume import default_reference
from ...workers import Workers
from .hypervolume import Volumes, keep_most_volume
from .k_medoids import keep_least_igd, keep_least_igd_plus

FARTHEST_REFERENCE = 1e9  # in ranges; beyond it, float64 could hardly tell the rows' volumes apart


def select_by_indicator(
    points: Floats, distinct: Indices, n: int, limits: Floats, options: SelectionOptions, workers: Workers
) -> Indices:
    """Choose n of the `distinct` rows, by their positions there. Copies still count towards an IGD."""
    signs = np.where(scaled_directions(limits, options.maximize), -1.0, 1.0)
    population = scale_rows(points, limits)
    required = distinct.searchsorted(protected_rows(population, limits, options.protects, options.maximize))
    population *= signs
    costs = population if len(distinct) == len(points) else population[distinct]
    if options.measure != "hv":
        keep_medoids = keep_least_igd if options.measure == "igd" else keep_least_igd_plus
        return keep_medoids(costs, n, required, population, workers)
    reference = np.full(
        (1, points.shape[1]), options.ref_point or default_reference(limits, options.maximize)
    )
    scaled_reference = scale(reference, limits)[0] * signs
    swamped, _ = scaling_losses(points, limits)
    if not swamped and not has_huge_values(points, limits) and scaled_reference.max() <= FARTHEST_REFERENCE:
        return keep_most_volume(costs, n, required, Volumes(costs, scaled_reference, False), workers)
    # The best subset is the same on any scale, so we take one that rounds nothing. A quarter leaves room for
    # the reference point and for differences.
    varies = limits[0] < limits[1]
    quartered = reference[0] / 4 if options.ref_point else default_reference(limits / 4, options.maximize)
    volumes = Volumes(points[distinct].compress(varies, axis=1) * signs / 4, quartered[varies] * signs, True)
    return keep_most_volume(costs, n, required, volumes, workers)
