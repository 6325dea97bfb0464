"""What speaks for or against a front's columns being the objectives, and by how many bits.

A clue gives, for each front, how often or how strongly it holds. `python -m benchmarks.columns.fit` prints
the weights anew, and must be run after any change to a clue.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Floats
from ..fronts import Fronts
from ..hints import names_are_alike
from . import names, places, values

# The first weight is for tables whose names tell their columns apart, and the second for all others.
WEIGHTS: dict[Callable[[Fronts], ArrayLike], tuple[float, float]] = {
    places.is_a_front: (0.8, -0.5),
    places.has_all_columns: (3.9, 5.1),
    places.has_all_of_many: (-1.0, -0.7),
    places.is_a_large_part: (-1.3, -1.6),
    places.leaves_out_just_one: (-0.9, -2.0),
    places.stands_first: (0.7, 1.3),
    places.stands_last: (1.0, 1.9),
    places.has_gaps: (-1.9, -2.3),
    places.has_wide_gaps: (-1.1, -1.2),
    names.has_costs_or_profits: (0.7, 0.6),
    names.leaves_out_a_cost_or_profit: (-1.9, -1.4),
    names.has_other_results: (1.2, 0.9),
    names.has_settings: (-2.2, -1.6),
    names.has_derived_figures: (-2.7, -2.0),
    names.has_one_thing_twice: (-3.0, -2.2),
    names.minimizes_a_profit: (-3.4, -2.5),
    names.maximizes_with_no_name_for_it: (-0.7, -1.9),
    names.has_all_columns_once_turned: (-1.0, -0.1),
    values.is_surprising: (1.1, 1.1),
    values.is_surprising_once_turned: (-0.6, -1.0),
    values.is_beyond_chance_among_unrelated_columns: (2.3, 2.9),
    values.is_a_part_with_dominated_rows: (-1.6, -1.8),
    values.has_all_columns_in_a_trade: (0.1, 0.5),
    values.has_all_columns_of_few_rows: (0.1, -0.5),
    values.is_smooth: (0.3, 0.7),
    values.is_a_part_on_an_exact_surface: (1.5, 1.9),
    values.overlaps_a_smoother_surface: (-1.8, -2.6),
    values.is_a_scaled_surface_in_all_columns: (2.2, 2.5),
    values.has_a_copy: (-1.6, -0.1),
    values.maximizes_beside_a_weighted_sum: (-3.0, -4.6),
    values.has_coarse_columns: (-0.9, -0.6),
    values.has_unrelated_columns: (-1.6, -2.0),
    values.has_idle_unrelated_columns: (-3.5, -3.7),
    values.leaves_out_unrelated_columns: (1.0, 1.7),
    values.ends_amid_like_ranges: (-3.2, -5.6),
    values.has_like_ranges: (-3.0, -2.2),
    values.leaves_out_like_ranges: (0.2, 2.0),
}


def gather(fronts: Fronts) -> Floats:
    """Return a row for each front, with a number for each clue."""
    return np.array([clue(fronts) for clue in WEIGHTS], float).T


def chances(fronts: Fronts) -> Floats:
    """Return how likely each front is to be the objectives. What is left is the chance that none is."""
    weights = np.array(list(WEIGHTS.values()))[:, int(names_are_alike(fronts.hints))]
    bits = gather(fronts) @ weights
    most = bits.max(initial=0)
    odds: Floats = np.exp2(bits - most)
    return odds / float(odds.sum() + np.exp2(-most))
