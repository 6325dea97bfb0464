"""Clues in the names of a front's columns."""

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Mask
from ..fronts import Fronts
from ..hints import Role, expected_signs, names_are_alike


def has_costs_or_profits(fronts: Fronts) -> ArrayLike:
    return _count(fronts, _have_directions(fronts))


def leaves_out_a_cost_or_profit(fronts: Fronts) -> ArrayLike:
    """Such a name says little with a word like `limit` or `std` in it."""
    plain = _have_directions(fronts) & ~_have_role(fronts, "setting") & ~_have_role(fronts, "derived")
    return ~fronts.taken @ plain


def has_other_results(fronts: Fronts) -> ArrayLike:
    return _count(fronts, _have_role(fronts, "result") & ~_have_directions(fronts))


def has_settings(fronts: Fronts) -> ArrayLike:
    return _count(fronts, _have_role(fronts, "setting"))


def has_derived_figures(fronts: Fronts) -> ArrayLike:
    return _count(fronts, _have_role(fronts, "derived"))


def has_one_thing_twice(fronts: Fronts) -> ArrayLike:
    """`latency_median` and `latency_p95`. But a whole family, such as all `loss_*`, is no repetition."""
    families = np.array([hint.family for hint in fronts.hints])
    kin = (families[:, None] == families) & (not names_are_alike(fronts.hints))
    is_a_family = (fronts.taken == kin[fronts.taken.argmax(axis=1)]).all(axis=1)
    return np.asarray(fronts.has_two_of_a_kind(kin) & ~is_a_family)


def minimizes_a_profit(fronts: Fronts) -> ArrayLike:
    return (fronts.signs * expected_signs(fronts.hints) < 0) @ _have_directions(fronts)


def maximizes_with_no_name_for_it(fronts: Fronts) -> ArrayLike:
    return (fronts.signs < 0) @ ~_have_directions(fronts)


def has_all_columns_once_turned(fronts: Fronts) -> ArrayLike:
    """Variables and the results that they determine form a front in some directions."""
    return np.asarray(fronts.is_whole & (fronts.signs != expected_signs(fronts.hints)).any(axis=1))


def _have_directions(fronts: Fronts) -> Mask:
    return np.array([hint.maximized is not None for hint in fronts.hints])


def _have_role(fronts: Fronts, role: Role) -> Mask:
    return np.array([role in hint.roles for hint in fronts.hints])


def _count(fronts: Fronts, columns: Mask) -> ArrayLike:
    return np.asarray(fronts.taken @ columns.astype(float))
