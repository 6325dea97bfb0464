"""The survival step of an optimizer, which `knnprune.pymoo`, `knnprune.deap` and `knnprune.optuna` share.

A population falls into tiers, and a tier gets places only when all before it have theirs:

1. Feasible rows, front by front. The measure prunes the front that overflows.
2. Infeasible rows, least violation first.
3. Feasible rows with a penalty value, front by front, so that a graded penalty still guides the search.
4. Infeasible rows with a failed evaluation, least violation first.
5. All other rows with a NaN or an infinite value, in their order.
"""

from collections.abc import Iterator
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask, for_kernel
from ..kernel.columns import bounds
from .crowding import crowding_distances
from .dominance.fronts import front_ranks
from .measures.indicators.hypervolume_removal import remove_least_contributors
from .options import MEASURES, Measure, SelectionOptions, check_choice
from .pruning import select_rows
from .scaling import scale_rows

PENALTY_FACTOR = 1e6
SIZE_OF_ZEROS = 1e12
"""Zeros say nothing of an objective's scale. Beside them, only an absurd cost is surely a penalty."""


class Survivors(NamedTuple):
    """An entry for each survivor, best rank first."""

    rows: Indices
    ranks: Indices
    """From 0. They go on through the tiers, and outside the fronts each row has a rank of its own."""
    crowding: Floats
    """NSGA-II's crowding distance among the survivors of a front, and 0 outside the fronts."""


def select_survivors(
    costs: Floats, n: int, measure: Measure, violations: Floats | None = None, thorough: bool = False
) -> Survivors:
    """Choose n rows, or all if there are fewer. It uses one core.

    Args:
        costs: A row for each solution and a column for each objective. Less is better.
        n: How many rows survive.
        measure: Any measure of `prune`.
        violations: Each row's total violation of the constraints. A row is feasible if that is at most 0.
        thorough: Whether "hv" searches as long as it does in `prune`.

    Example:
        >>> costs = np.array([[0, np.nan], [5, 5], [0, 9], [4, 4], [9, 0]])
        >>> survivors = select_survivors(costs, 4, "hv")
        >>> survivors.rows.tolist(), survivors.ranks.tolist()
        ([2, 3, 4, 1], [0, 0, 0, 1])
    """
    options = SelectionOptions(check_choice("measure", measure, MEASURES), threads=1)
    if not isinstance(n, Integral) or n < 0:
        raise ValueError(f"the number of rows to keep must be a whole number of at least 0, not {n!r}")
    n = min(int(n), len(costs))
    survivors = Survivors(np.empty(n, np.intp), np.empty(n, np.intp), np.zeros(n))
    if n == 0:
        return survivors
    costs, taken = for_kernel(costs), 0
    for rank, (rows, is_front) in enumerate(_by_rank(costs, violations)):
        if len(rows) > n - taken:
            rows = rows[_prune_front(costs[rows], n - taken, options, thorough)]
        places = slice(taken, taken + len(rows))
        survivors.rows[places], survivors.ranks[places] = rows, rank
        if is_front:
            survivors.crowding[places] = _crowding_within(costs[rows])
        taken = places.stop
        if taken == n:
            break
    return survivors


def _by_rank(costs: Floats, violations: Floats | None) -> Iterator[tuple[Indices, bool]]:
    """Yield the rows of each rank, and whether they are a front. If not, there is only one row."""
    if violations is None:
        violations = np.zeros(len(costs))
    is_finite = np.isfinite(costs).all(axis=1) & np.isfinite(violations)
    is_sound = is_finite.copy()
    is_sound[is_finite] = ~_has_penalty(costs[is_finite])
    is_infeasible = violations > 0
    for tier in (is_sound, ~is_sound):
        yield from ((front, True) for front in _fronts(costs, tier & is_finite & ~is_infeasible))
        infeasible = np.flatnonzero(tier & is_infeasible)
        yield from ((row, False) for row in infeasible[violations[infeasible].argsort(kind="stable"), None])
    yield from ((row, False) for row in np.argwhere(~is_finite & ~is_infeasible))


def _fronts(costs: Floats, members: Mask) -> Iterator[Indices]:
    rows = np.flatnonzero(members)
    ranks = front_ranks(costs[rows], [False] * costs.shape[1], threads=1)
    return (rows[ranks == rank] for rank in range(ranks.max(initial=-1) + 1))


def _has_penalty(costs: Floats) -> Mask:
    """Mark the rows with a cost beyond a jump: to PENALTY_FACTOR times the size of all lower costs, and of 1.

    The 1 protects a true cost beside many that have converged to almost 0.

    >>> _has_penalty(np.array([[1e-30, 2e9], [0.5, 3e9], [1e10, 0], [1e11, 0]])).tolist()
    [False, False, True, True]
    """
    if costs.max(initial=0) < PENALTY_FACTOR:
        return np.zeros(len(costs), np.bool_)
    ascending = np.sort(costs, axis=0)
    sizes = np.maximum(-ascending[0], ascending[:-1])
    is_jump = ascending[1:] / PENALTY_FACTOR >= np.where(sizes > 0, np.maximum(sizes, 1), SIZE_OF_ZEROS)
    has_penalty: Mask = (costs >= ascending[1:].min(axis=0, where=is_jump, initial=np.inf)).any(axis=1)
    return has_penalty


def _prune_front(costs: Floats, n: int, options: SelectionOptions, thorough: bool) -> Indices:
    # For two objectives, the exact subset is quick enough.
    if options.measure == "hv" and not thorough and costs.shape[1] > 2:
        return remove_least_contributors(costs, n)
    return select_rows(costs, n, options)


def _crowding_within(front: Floats) -> Floats | float:
    if len(front) <= 2:
        return np.inf
    return crowding_distances(scale_rows(front, bounds(front)))
