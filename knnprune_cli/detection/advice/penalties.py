"""The warning on a few rows so far out that scaling leaves all others in a tiny part of the range.

They hold either penalty values, such as the 1e12 of a failed simulation, or true values that span decades.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Mask, for_kernel
from knnprune.kernel.columns import bounds
from knnprune.selection.groups import Group, take_rows

from ...flag_names import Flag
from ...inputs.model import Solutions
from ...inputs.request import RowTest
from ...printable import plural
from ...remarks import Remark
from ...tables.column_specs import term_for
from .wording import flag_for, where_flags

_GAP = 100
"""The gap before the outliers is at least this many times the range of the rest."""
_GAP_AFTER_A_TAIL = 100_000
_MOST_OUTLIERS = 0.4
_FEWEST_LEVELS = 3
_NOISE = 1e-9
_SAMPLE_ROWS = 256
_MOST_GROUPS = 16
_BEYOND_MEASUREMENT = 1e30


class Penalty(NamedTuple):
    objective: int
    rows: Mask
    is_high: bool


class Outliers(NamedTuple):
    columns: list[int]
    rows: int
    limits: list[RowTest]
    """The tests, such as `f2<1e9`, with which `--where` leaves these rows out."""
    are_penalties: bool
    span_decades: bool


def advise_on_penalties(solutions: Solutions, groups: Sequence[Group]) -> Remark | None:
    """Far values may be true ones that span decades, so only a typical penalty is surely to be left out."""
    if (outliers := find_outliers(solutions, groups)) is None:
        return None
    columns, rows = outliers.columns, outliers.rows
    far_out = f"{plural(rows, 'row')} {'lies' if rows == 1 else 'lie'} very far from the others in"
    names = ", ".join(term_for(column, solutions.columns) for column in columns)
    cause = f"{far_out} {names if solutions.columns.named else f'column {names}'}"
    where = where_flags(outliers.limits, solutions.columns)
    if outliers.are_penalties:
        return Remark.advice("penalty-values", f"{cause}, with a typical penalty value; use {where}")
    if outliers.span_decades:
        log = flag_for(Flag.LOG, columns, solutions.columns)
        remedy = f"{log} spreads the kept rows over all orders of magnitude"
        return Remark.advice("values-that-span-orders-of-magnitude", f"{cause}; {remedy}")
    return Remark.advice("penalty-values", f"{cause}; if that is a penalty for failed runs, add {where}")


def find_outliers(solutions: Solutions, groups: Sequence[Group]) -> Outliers | None:
    for group in _groups_at_the_extremes(solutions.points, groups):
        if not (penalties := find_penalties(take_rows(solutions.points, group))):
            continue
        values = take_rows(solutions.finite_values, group)
        typical = [each for each in penalties if _are_sentinels(values[each.rows, each.objective])]
        wide = [each for each in penalties if _spans_decades(solutions, values, each)]
        penalties = typical or wide or penalties
        columns = list(dict.fromkeys(solutions.inputs.objectives[each.objective] for each in penalties))
        rows = int(np.any([each.rows for each in penalties], axis=0).sum())
        return Outliers(columns, rows, _limits(solutions, values, penalties), bool(typical), bool(wide))
    return None


def _limits(solutions: Solutions, values: Floats, penalties: Sequence[Penalty]) -> list[RowTest]:
    limits, marked = [], np.zeros(len(values), np.bool_)
    for objective, rows, is_high in penalties:
        if (rows & ~marked).any():  # One failure often shows in all objectives, and needs one condition.
            outliers = values[rows, objective]
            operator, limit = ("<", outliers.min()) if is_high else (">", outliers.max())
            limits.append(RowTest.on([solutions.inputs.objectives[objective]], operator, _short(limit)))
        marked |= rows
    return limits


def _are_sentinels(outliers: Floats) -> bool:
    """Tell whether these are values that a programmer chose, and that no model computed.

    >>> [_are_sentinels(np.array([value])) for value in (1e12, -9999.0, 3.4028235e38, 0.001, 4400.0)]
    [True, True, True, False, False]
    """
    sizes = np.unique(np.abs(outliers))
    computable = sizes[sizes < _BEYOND_MEASUREMENT].tolist()
    return all(
        re.fullmatch(r"[1-9]0{3,}|9{3,}(\.9+)?", np.format_float_positional(size, trim="-"))
        for size in computable
    )


def _spans_decades(solutions: Solutions, values: Floats, penalty: Penalty) -> bool:
    """Tell whether `--log` can be given, and would leave no row far out."""
    if solutions.logarithmic[penalty.objective] or solutions.finite_values[:, penalty.objective].min() <= 0:
        return False
    return not find_penalties(np.log10(values[:, [penalty.objective]]))


def find_penalties(points: Floats) -> list[Penalty]:
    """
    >>> [penalty.rows.tolist() for penalty in find_penalties(np.array([[1.0], [2], [1e9], [3]]))]
    [[False, False, True, False]]
    """
    if len(points) <= _FEWEST_LEVELS:
        return []
    found = []
    # Halves, so that the range up to the largest float does not overflow.
    lows, highs = bounds(for_kernel(points)) / 2
    sample = np.sort(points[:: max(1, len(points) // _SAMPLE_ROWS)], axis=0) / 2
    middle = sample[round(0.55 * (len(sample) - 1))] - sample[round(0.45 * (len(sample) - 1))]
    for objective in np.flatnonzero((highs - lows) / _GAP > middle).tolist():
        for is_high in (True, False):
            column = points[:, objective] / (2 if is_high else -2)
            if (least := _least_outlier(np.sort(column))) is not None:
                found.append(Penalty(objective, column >= least, is_high))
    return found


def _least_outlier(ascending: Floats) -> float | None:
    """Return the value beyond the first wide gap in the upper part of a column."""
    start = max(_FEWEST_LEVELS, int(np.ceil((1 - _MOST_OUTLIERS) * len(ascending))))
    # Low outliers must not hide high ones, so the rest's range is counted from as far within.
    low = ascending[len(ascending) - start]
    ranges, gaps = ascending[start - 1 : -1] - low, np.diff(ascending[start - 1 :])
    for at in np.flatnonzero(gaps / _GAP > ranges).tolist():
        rest = ascending[: start + at]
        rest = rest[rest >= low - gaps[at] / _GAP]
        if len(rest) > len(ascending) / 2 and _is_sliver(rest, gaps[at]):
            return float(ascending[start + at])
    return None


def _is_sliver(rest: Floats, gap: float) -> bool:
    """Tell whether the rest has a spread to lose, and the gap is not just the next step of a long tail."""
    extent = rest[-1] - rest[0]
    if np.count_nonzero(np.diff(rest)) + 1 < _FEWEST_LEVELS or extent <= _NOISE * max(1, abs(rest[-1])):
        return False
    has_tail = rest[len(rest) // 2] - rest[0] < extent / _GAP
    return bool(gap / (_GAP_AFTER_A_TAIL if has_tail else _GAP) > extent)


def _groups_at_the_extremes(points: Floats, groups: Sequence[Group]) -> Sequence[Group]:
    """Return the groups worth a look: all of a few, else those that hold some objective's extreme."""
    if len(groups) <= _MOST_GROUPS:
        return groups
    rows = np.concatenate(groups)
    ends, members = np.cumsum(list(map(len, groups))), points[rows]
    extremes = np.append(members.argmin(axis=0), members.argmax(axis=0))
    return [groups[at] for at in np.unique(np.searchsorted(ends, extremes, "right")).tolist()]


def _short(value: float) -> str:
    """Spell a number briefly, and so that it comes back exactly.

    >>> _short(1e12), _short(9999.0), _short(-2.5e30)
    ('1e12', '9999', '-2.5e30')
    """
    scientific = np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")
    return min(np.format_float_positional(value, trim="-"), scientific, key=len)
