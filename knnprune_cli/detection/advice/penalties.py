"""Penalty values, such as the 1e12 of a failed simulation, and the warning on them.

They are a few rows so far out that scaling squeezes all others into a sliver of the range.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...archive.model import Archive
from ...arrays import Floats, Mask, for_kernel
from ...kernel.columns import bounds
from ...printable import plural, printable
from ...selection.groups import Group, take_rows
from .wording import Advice, flag_for

_GAP = 100
"""The gap before the outliers is at least this many times the range of the rest."""
_GAP_AFTER_A_TAIL = 100_000
_MOST_OUTLIERS = 0.4
_FEWEST_LEVELS = 3
_NOISE = 1e-9
_SAMPLE_ROWS = 256
_MOST_GROUPS = 16


class Penalty(NamedTuple):
    objective: int
    rows: Mask
    is_high: bool


def advise_on_penalties(archive: Archive, groups: Sequence[Group]) -> Advice | None:
    for group in _groups_at_the_extremes(archive.points, groups):
        if not (penalties := find_penalties(take_rows(archive.points, group))):
            continue
        values, cures = take_rows(archive.values, group), []
        marked = np.zeros(len(values), np.bool_)
        for objective, rows, is_high in penalties:
            if (rows & ~marked).any():  # One failure often shows in all objectives, and needs one cure.
                outliers = values[rows, objective]
                condition = f"<{_short(outliers.min())}" if is_high else f">{_short(outliers.max())}"
                cures.append(flag_for("--where", [archive.inputs.objectives[objective]], archive, condition))
            marked |= rows
        names = ", ".join(dict.fromkeys(printable(archive.objectives[each.objective]) for each in penalties))
        count = int(marked.sum())
        squeeze = f"{plural(count, 'row')} squeeze{'s' if count == 1 else ''} the others into a sliver of"
        place = names if archive.merger.columns.named else f"column {names}"
        return Advice("penalty values", f"{squeeze} {place}, as a penalty does; use {' '.join(cures)}")
    return None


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
