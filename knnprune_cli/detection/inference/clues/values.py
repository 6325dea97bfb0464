"""Clues in the values of a front's columns, and of those that it leaves out."""

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Floats, Mask
from ..fronts import Fronts
from ..planes import are_linear_copies

_BEYOND_CHANCE, _MOST_SURPRISE = 15, 40
_MOSTLY_UNRELATED = 0.6
_MOST_STANDARD_ERRORS = 7
_SMOOTHEST = 2**-6
_SURFACE_ROUGHNESS, _FEWEST_ROWS_OF_A_SURFACE = 0.02, 5
_CLEARLY_ROUGHER = 2
_COARSEST = 4
_EXACT_SURFACE = 1e-9
_FLAT = 1e-6
_SIZES_OF_SUMS = (3, 4, 5)


def is_surprising(fronts: Fronts) -> Floats:
    """Beyond a point, more rows prove no more: variables and derived columns form true fronts too."""
    return np.asarray(np.log2(1 + np.minimum(fronts.surprise, _MOST_SURPRISE)))


def is_surprising_once_turned(fronts: Fronts) -> ArrayLike:
    """Two columns in the same order, as `flops` and `parameters` are, form a front once one is turned."""
    return is_surprising(fronts) * _maximizes_unasked(fronts)


def is_beyond_chance_among_unrelated_columns(fronts: Fronts) -> ArrayLike:
    """Variables that determine a result, and figures that derive from it, would go with the other columns."""
    is_plain = (fronts.dominated == 0) & ~fronts.idle.any(axis=1) & ~_maximizes_unasked(fronts)
    is_alone = leaves_out_unrelated_columns(fronts) > _MOSTLY_UNRELATED
    is_alone &= ~(~fronts.taken @ (fronts.unrelatedness == 0))
    return np.asarray(is_plain & is_alone & (fronts.surprise > _BEYOND_CHANCE))


def is_a_part_with_dominated_rows(fronts: Fronts) -> ArrayLike:
    return (fronts.dominated > 0) & ~fronts.is_whole


def has_all_columns_in_a_trade(fronts: Fronts) -> ArrayLike:
    """A gain in one is a loss in the others, by more standard errors than chance would give."""
    errors = np.maximum(-np.log(fronts.slack), 0) * np.sqrt(len(fronts.values) / 2)
    return np.asarray(fronts.is_whole * np.log2(1 + np.minimum(errors, _MOST_STANDARD_ERRORS)))


def has_all_columns_of_few_rows(fronts: Fronts) -> ArrayLike:
    """Then the rows can hardly show that a column is unrelated."""
    return np.asarray(fronts.is_whole * np.log2(1 + 2 * fronts.width / len(fronts.values)))


def is_smooth(fronts: Fronts) -> ArrayLike:
    """The fronts of most test problems are planes or spheres."""
    return np.asarray(-np.log2(fronts.roughness.clip(_SMOOTHEST, 1)))


def is_a_part_on_an_exact_surface(fronts: Fronts) -> ArrayLike:
    return np.asarray(
        (fronts.roughness < _EXACT_SURFACE) & ~fronts.is_whole & (fronts.distinct > fronts.sizes)
    )


def overlaps_a_smoother_surface(fronts: Fronts) -> ArrayLike:
    """A column of tiny values can join or leave a sphere almost unnoticed."""
    is_surface = (fronts.roughness < _SURFACE_ROUGHNESS) & (fronts.dominated == 0)
    is_surface &= fronts.distinct >= _FEWEST_ROWS_OF_A_SURFACE
    best = np.where(is_surface, fronts.roughness, np.inf).argmin()
    is_rougher = fronts.roughness > _CLEARLY_ROUGHER * fronts.roughness[best]
    return np.asarray(is_surface[best] & is_rougher & (fronts.taken @ fronts.taken[best]))


def is_a_scaled_surface_in_all_columns(fronts: Fronts) -> ArrayLike:
    return fronts.is_whole_surface


def has_a_copy(fronts: Fronts) -> ArrayLike:
    """The same figure in another unit, or negated."""
    return fronts.has_two_of_a_kind(are_linear_copies(fronts.correlations))


def maximizes_beside_a_weighted_sum(fronts: Fronts) -> ArrayLike:
    """A total and its parts form a front once the total is turned."""
    found = np.zeros(len(fronts.sizes), np.bool_)
    for size in _SIZES_OF_SUMS:
        tested = (fronts.sizes == size) & (fronts.signs < 0).any(axis=1) & (fronts.distinct > size + 2)
        columns = np.nonzero(fronts.taken[tested])[1].reshape(-1, size)
        found[tested] = np.linalg.det(fronts.correlations[columns[:, :, None], columns[:, None]]) < _FLAT
    return found


def has_coarse_columns(fronts: Fronts) -> ArrayLike:
    """Settings take fewer different values than results do."""
    ascending = np.sort(fronts.values, axis=0)
    levels = 1 + np.count_nonzero(ascending[1:] > ascending[:-1], axis=0)
    return np.asarray(fronts.taken @ np.log2(np.minimum(levels.max() / levels, _COARSEST)))


def has_unrelated_columns(fronts: Fronts) -> ArrayLike:
    return np.asarray(fronts.taken @ fronts.unrelatedness / fronts.sizes)


def has_idle_unrelated_columns(fronts: Fronts) -> ArrayLike:
    """An objective that no row needs goes with the others. A variable need not."""
    return np.sqrt(fronts.idle @ fronts.unrelatedness)


def leaves_out_unrelated_columns(fronts: Fronts) -> Floats:
    return fronts.per_column_left_out(fronts.unrelatedness)


def ends_amid_like_ranges(fronts: Fronts) -> ArrayLike:
    """Where variables end and objectives begin, the range of the values changes."""
    return np.asarray(((fronts.taken[:, 1:] != fronts.taken[:, :-1]) * fronts.range_overlaps).max(axis=1))


def has_like_ranges(fronts: Fronts) -> ArrayLike:
    """Variables often share their bounds."""
    return _mean_overlap(fronts, fronts.taken)


def leaves_out_like_ranges(fronts: Fronts) -> ArrayLike:
    return _mean_overlap(fronts, ~fronts.taken)


def _maximizes_unasked(fronts: Fronts) -> Mask:
    return np.asarray((fronts.signs < 0) @ np.array([not hint.maximized for hint in fronts.hints]))


def _mean_overlap(fronts: Fronts, columns: Mask) -> Floats:
    adjacent = columns[:, 1:] & columns[:, :-1]
    means: Floats = adjacent @ fronts.range_overlaps / np.maximum(adjacent.sum(axis=1), 1)
    return means
