"""Clues in how many columns a front has, and where they stand."""

import numpy as np
from numpy.typing import ArrayLike

from ..candidates import count_gaps
from ..fronts import Fronts


def is_a_front(fronts: Fronts) -> ArrayLike:
    """What any front has over there being no objectives to find."""
    return np.ones(len(fronts.sizes))


def has_all_columns(fronts: Fronts) -> ArrayLike:
    return fronts.is_whole


def has_all_of_many(fronts: Fronts) -> ArrayLike:
    """With many columns, any rows form a front."""
    return np.asarray(fronts.is_whole * np.log2(fronts.width / 3))


def is_a_large_part(fronts: Fronts) -> ArrayLike:
    return np.asarray(~fronts.is_whole * np.log2(fronts.sizes / 3))


def leaves_out_just_one(fronts: Fronts) -> ArrayLike:
    """Few problems have a single variable, and many an objective that no row needs."""
    return np.asarray(np.equal(fronts.sizes, fronts.width - 1))


def stands_first(fronts: Fronts) -> ArrayLike:
    return fronts.taken[:, 0] & ~fronts.is_whole


def stands_last(fronts: Fronts) -> ArrayLike:
    return fronts.taken[:, -1] & ~fronts.is_whole


def has_gaps(fronts: Fronts) -> ArrayLike:
    return count_gaps(fronts.taken)


def has_wide_gaps(fronts: Fronts) -> ArrayLike:
    outside = fronts.taken.argmax(axis=1) + fronts.taken[:, ::-1].argmax(axis=1)
    return np.asarray(np.log2(1 + fronts.width - outside - fronts.sizes))
