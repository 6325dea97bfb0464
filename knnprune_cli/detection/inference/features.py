"""The features of a candidate: numbers that speak for or against its columns being the objectives.

Each function returns, for each candidate, how often or how strongly its name holds. `FEATURES` lists them.
After a change here, derive the features and fit the weights again, as docs/detection.md describes.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from knnprune.arrays import Floats, Mask

from .candidates import count_gaps
from .correlations import are_linear_copies
from .hints import Role, expected_signs, names_are_alike
from .statistics import Candidates

_BEYOND_CHANCE, _MOST_SIGNIFICANT = 15, 40
_MOSTLY_INDEPENDENT = 0.6
_SMOOTHEST = 2**-6
_SURFACE_ROUGHNESS, _FEWEST_ROWS_OF_A_SURFACE = 0.02, 5
_CLEARLY_ROUGHER = 2
_COARSEST = 4
_EXACT_SURFACE = 1e-9
_FLAT = 1e-6
_SIZES_OF_SUMS = (3, 4, 5)


# How many columns a candidate has, and where they stand.


def intercept(candidates: Candidates) -> ArrayLike:
    """What any candidate has over the alternative that none of them is the objectives."""
    return np.ones(len(candidates.sizes))


def has_all_columns(candidates: Candidates) -> ArrayLike:
    return candidates.has_all_columns


def is_a_large_subset(candidates: Candidates) -> ArrayLike:
    return np.asarray(~candidates.has_all_columns * np.log2(candidates.sizes / 3))


def leaves_out_just_one(candidates: Candidates) -> ArrayLike:
    """Few problems have a single variable, and many an objective that no row needs."""
    return np.asarray(np.equal(candidates.sizes, candidates.width - 1))


def stands_first(candidates: Candidates) -> ArrayLike:
    return candidates.taken[:, 0] & ~candidates.has_all_columns


def stands_last(candidates: Candidates) -> ArrayLike:
    return candidates.taken[:, -1] & ~candidates.has_all_columns


def has_gaps(candidates: Candidates) -> ArrayLike:
    return count_gaps(candidates.taken)


# The names of the columns.


def has_costs_or_profits(candidates: Candidates) -> ArrayLike:
    return _count(candidates, _have_directions(candidates))


def leaves_out_a_cost_or_profit(candidates: Candidates) -> ArrayLike:
    """Such a name says little with a word like `limit` or `std` in it."""
    plain = (
        _have_directions(candidates) & ~_have_role(candidates, "setting") & ~_have_role(candidates, "derived")
    )
    return ~candidates.taken @ plain


def has_other_results(candidates: Candidates) -> ArrayLike:
    return _count(candidates, _have_role(candidates, "result") & ~_have_directions(candidates))


def has_settings(candidates: Candidates) -> ArrayLike:
    return _count(candidates, _have_role(candidates, "setting"))


def has_one_thing_twice(candidates: Candidates) -> ArrayLike:
    """`latency_median` and `latency_p95`. But a whole family, such as all `loss_*`, is no repetition."""
    families = np.array([hint.family for hint in candidates.hints])
    kin = (families[:, None] == families) & (not names_are_alike(candidates.hints))
    is_a_family = (candidates.taken == kin[candidates.taken.argmax(axis=1)]).all(axis=1)
    return np.asarray(candidates.has_two_of_a_kind(kin) & ~is_a_family)


def minimizes_a_profit(candidates: Candidates) -> ArrayLike:
    return (candidates.signs * expected_signs(candidates.hints) < 0) @ _have_directions(candidates)


def maximizes_with_no_name_for_it(candidates: Candidates) -> ArrayLike:
    return (candidates.signs < 0) @ ~_have_directions(candidates)


def _have_directions(candidates: Candidates) -> Mask:
    return np.array([hint.maximized is not None for hint in candidates.hints])


def _have_role(candidates: Candidates, role: Role) -> Mask:
    return np.array([role in hint.roles for hint in candidates.hints])


def _count(candidates: Candidates, columns: Mask) -> ArrayLike:
    return np.asarray(candidates.taken @ columns.astype(float))


# The values of the columns, and of those that are left out.


def is_significant(candidates: Candidates) -> Floats:
    """Beyond a point, more rows prove no more: variables and derived columns form true fronts too."""
    return np.asarray(np.log2(1 + np.minimum(candidates.significance, _MOST_SIGNIFICANT)))


def is_significant_once_maximized(candidates: Candidates) -> ArrayLike:
    """Two columns in the same order, as `flops` and `parameters` are, form a front once one is maximized."""
    return is_significant(candidates) * _maximizes_unasked(candidates)


def is_significant_among_independent_columns(candidates: Candidates) -> ArrayLike:
    """Variables that determine a result, and figures that derive from it, would go with the other columns."""
    is_plain = (candidates.dominated == 0) & ~candidates.redundant.any(axis=1)
    is_plain &= ~_maximizes_unasked(candidates)
    left_out, independence = ~candidates.taken, candidates.independence
    is_alone = left_out @ independence > _MOSTLY_INDEPENDENT * left_out.sum(axis=1)
    is_alone &= ~(left_out @ (independence == 0))
    return np.asarray(is_plain & is_alone & (candidates.significance > _BEYOND_CHANCE))


def is_a_subset_with_dominated_rows(candidates: Candidates) -> ArrayLike:
    return (candidates.dominated > 0) & ~candidates.has_all_columns


def is_smooth(candidates: Candidates) -> ArrayLike:
    """The fronts of most test problems are planes or spheres."""
    return np.asarray(-np.log2(candidates.roughness.clip(_SMOOTHEST, 1)))


def is_a_subset_on_an_exact_surface(candidates: Candidates) -> ArrayLike:
    return np.asarray(
        (candidates.roughness < _EXACT_SURFACE)
        & ~candidates.has_all_columns
        & (candidates.distinct > candidates.sizes)
    )


def overlaps_a_smoother_surface(candidates: Candidates) -> ArrayLike:
    """A column of tiny values can join or leave a sphere almost unnoticed."""
    is_surface = (candidates.roughness < _SURFACE_ROUGHNESS) & (candidates.dominated == 0)
    is_surface &= candidates.distinct >= _FEWEST_ROWS_OF_A_SURFACE
    best = np.where(is_surface, candidates.roughness, np.inf).argmin()
    is_rougher = candidates.roughness > _CLEARLY_ROUGHER * candidates.roughness[best]
    return np.asarray(is_surface[best] & is_rougher & (candidates.taken @ candidates.taken[best]))


def is_a_scaled_surface_in_all_columns(candidates: Candidates) -> ArrayLike:
    return candidates.is_surface_in_all_columns


def has_a_copy(candidates: Candidates) -> ArrayLike:
    """The same figure in another unit, or negated."""
    return candidates.has_two_of_a_kind(are_linear_copies(candidates.correlations))


def maximizes_beside_a_weighted_sum(candidates: Candidates) -> ArrayLike:
    """A total and its parts form a front once the total is maximized."""
    found = np.zeros(len(candidates.sizes), np.bool_)
    for size in _SIZES_OF_SUMS:
        tested = (
            (candidates.sizes == size) & (candidates.signs < 0).any(axis=1) & (candidates.distinct > size + 2)
        )
        columns = np.nonzero(candidates.taken[tested])[1].reshape(-1, size)
        found[tested] = np.linalg.det(candidates.correlations[columns[:, :, None], columns[:, None]]) < _FLAT
    return found


def has_coarse_columns(candidates: Candidates) -> ArrayLike:
    """Settings take fewer different values than results do."""
    ascending = np.sort(candidates.values, axis=0)
    levels = 1 + np.count_nonzero(ascending[1:] > ascending[:-1], axis=0)
    return np.asarray(candidates.taken @ np.log2(np.minimum(levels.max() / levels, _COARSEST)))


def has_independent_columns(candidates: Candidates) -> ArrayLike:
    return np.asarray(candidates.taken @ candidates.independence / candidates.sizes)


def has_redundant_independent_columns(candidates: Candidates) -> ArrayLike:
    """An objective that no row needs goes with the others. A variable need not."""
    return np.sqrt(candidates.redundant @ candidates.independence)


def ends_amid_like_ranges(candidates: Candidates) -> ArrayLike:
    """Where variables end and objectives begin, the range of the values changes."""
    return np.asarray(
        ((candidates.taken[:, 1:] != candidates.taken[:, :-1]) * candidates.range_overlaps).max(axis=1)
    )


def has_like_ranges(candidates: Candidates) -> ArrayLike:
    """Variables often share their bounds."""
    return _mean_overlap(candidates, candidates.taken)


def leaves_out_like_ranges(candidates: Candidates) -> ArrayLike:
    return _mean_overlap(candidates, ~candidates.taken)


def _maximizes_unasked(candidates: Candidates) -> Mask:
    return np.asarray((candidates.signs < 0) @ np.array([not hint.maximized for hint in candidates.hints]))


def _mean_overlap(candidates: Candidates, columns: Mask) -> Floats:
    adjacent = columns[:, 1:] & columns[:, :-1]
    means: Floats = adjacent @ candidates.range_overlaps / np.maximum(adjacent.sum(axis=1), 1)
    return means


FEATURES: tuple[Callable[[Candidates], ArrayLike], ...] = (
    intercept,
    has_all_columns,
    is_a_large_subset,
    leaves_out_just_one,
    stands_first,
    stands_last,
    has_gaps,
    has_costs_or_profits,
    leaves_out_a_cost_or_profit,
    has_other_results,
    has_settings,
    has_one_thing_twice,
    minimizes_a_profit,
    maximizes_with_no_name_for_it,
    is_significant,
    is_significant_once_maximized,
    is_significant_among_independent_columns,
    is_a_subset_with_dominated_rows,
    is_smooth,
    is_a_subset_on_an_exact_surface,
    overlaps_a_smoother_surface,
    is_a_scaled_surface_in_all_columns,
    has_a_copy,
    maximizes_beside_a_weighted_sum,
    has_coarse_columns,
    has_independent_columns,
    has_redundant_independent_columns,
    ends_amid_like_ranges,
    has_like_ranges,
    leaves_out_like_ranges,
)
FEATURE_NAMES = [feature.__name__ for feature in FEATURES]


def feature_matrix(candidates: Candidates) -> Floats:
    """Return a row for each candidate, and a column for each feature."""
    return np.array([feature(candidates) for feature in FEATURES], float).T
