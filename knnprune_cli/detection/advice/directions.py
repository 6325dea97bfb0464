"""The warning on dominated rows, and what would explain them: wrong directions, or pooled runs."""

from collections.abc import Sequence

import numpy as np

from ...archive.model import Archive
from ...selection.options import Dominated
from ..from_values import hints_for
from ..inference.directions import find_directions
from ..inference.hints import names_give_directions
from .wording import Advice, flag_for, group_by_flag

_TOPIC = "dominated rows"


def advise_on_dominated_rows(
    archive: Archive, maximize: Sequence[bool], dominated: Dominated | None, can_group: bool
) -> Advice | None:
    """To one who asks to drop, rank or count them, they are news only if wrong directions explain them."""
    turning = _turning_flags(archive, maximize)
    if turning and dominated == "keep":
        return Advice(_TOPIC, f"some rows are dominated; they form a front {turning}")
    if turning:
        return Advice("doubtful directions", f"the dominated rows belong to the front {turning}")
    if dominated != "keep":
        return None
    if group_by := group_by_flag(archive) if can_group else None:
        remedy = f"use {group_by} to prune each on its own, or --dominated drop to leave them out"
    else:
        remedy = "use --dominated drop to leave them out, or --maximize where more is better"
    return Advice(_TOPIC, f"some rows are dominated; {remedy}")


def _turning_flags(archive: Archive, maximize: Sequence[bool]) -> str | None:
    """Say how to make the rows a front. Its opposite is one too, so name both unless the names decide."""
    hints = hints_for(archive.objectives)
    better = find_directions(archive.points, hints, archive.separate_fronts)
    if better is None or len({ours == theirs for ours, theirs in zip(better, maximize, strict=True)}) == 1:
        return None
    ways = [better]
    if not names_give_directions(tuple(enumerate(better)), hints):
        ways.append(tuple(not each for each in better))
    # No flag says "minimize all" over a file's own directions.
    ways = [way for way in ways if any(way) or not any(archive.maximize)] or [(True,) * len(better)]
    return ", or ".join(_maximize_flag(archive, way) for way in ways)


def _maximize_flag(archive: Archive, maximize: Sequence[bool]) -> str:
    if not any(maximize):
        return "without --maximize"
    if all(maximize):
        return "with --maximize all"
    return (
        f"with {flag_for('--maximize', np.compress(maximize, archive.inputs.objectives).tolist(), archive)}"
    )
