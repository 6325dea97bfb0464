"""The warning on penalty values, such as the 1e12 of a failed simulation."""

from collections.abc import Sequence

import numpy as np

from ...archive.model import Archive
from ...printable import plural, printable
from ...selection.groups import Group, take_rows
from ..penalties import find_penalties, groups_at_the_extremes
from .wording import Advice, flag_for


def advise_on_penalties(archive: Archive, groups: Sequence[Group]) -> Advice | None:
    for group in groups_at_the_extremes(archive.points, groups):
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


def _short(value: float) -> str:
    """Spell a number briefly, and so that it comes back exactly.

    >>> _short(1e12), _short(9999.0), _short(-2.5e30)
    ('1e12', '9999', '-2.5e30')
    """
    scientific = np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")
    return min(np.format_float_positional(value, trim="-"), scientific, key=len)
