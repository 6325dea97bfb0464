"""The objectives of merged inputs, for which the rows may have to be consulted."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..errors import KnnpruneError, UsageError
from ..flag_names import Short
from ..inputs.groups import separate_fronts
from ..inputs.merging import Merger
from ..inputs.request import Request
from ..inputs.screening import Screening
from ..remarks import Remark
from .from_names import Chosen, check_count, choose_objectives, searchable
from .inference.choices import columns_of


def objectives_of(merger: Merger, request: Request, screening: Screening) -> Chosen:
    """Apply `--objectives`, or its default, to the rows that have passed the screening."""
    model, reserved = merger.model, reserved_columns(request, screening)
    named = None if request.objectives is None or request.is_auto else request.objectives.columns
    if not model.row_count:
        return Chosen(_without_rows(merger, named, reserved), reason="assumed, as there are no rows")
    chosen = choose_objectives(merger.columns, named, reserved, model.origin, request.is_auto)
    if request.is_auto and chosen.guessed:
        chosen = _from_values(merger, searchable(chosen.columns), screening, request.required)
    check_count(chosen.columns, model.row_count, model.origin)
    return chosen


def reserved_columns(request: Request, screening: Screening) -> list[int]:
    """Return the columns that other flags use, and that are therefore no objectives."""
    constraints = [at for at in screening.applied_constraints if at not in request.required]
    return request.grouping + ([] if request.objectives else constraints)


def _from_values(
    merger: Merger, numeric: list[int], screening: Screening, required: Collection[int]
) -> Chosen:
    from .evidence import doubt_about
    from .from_values import auto_objectives

    rows, origin = np.flatnonzero(~screening.left_out), merger.model.origin
    sets = separate_fronts(merger, rows, [key.codes[rows] for key in screening.keys])
    values = merger.numbers(numeric)[rows]
    found, note = auto_objectives(merger.columns, numeric, values, sets, origin, required)
    remarks = [Remark.note("auto-objectives", note)]
    if doubt := doubt_about(found, merger.columns, numeric, values):
        remedy = (
            f"check the objectives, and name them with {Short.OBJECTIVES} COLS (see {origin.inspect_command})"
        )
        text = f"{Short.OBJECTIVES} auto may be wrong, as {doubt}; {remedy}"
        remarks.append(Remark.warning("guessed-objectives", text))
    return Chosen(columns_of(found), reason=f"found by {Short.OBJECTIVES} auto", remarks=tuple(remarks))


def _without_rows(merger: Merger, named: Sequence[int] | None, reserved: list[int]) -> list[int]:
    """With no rows to judge by, any column may be numeric, and no choice can be wrong."""
    model = merger.model
    columns = replace(merger.columns, numeric=[True] * len(merger.columns.names))
    try:
        return choose_objectives(columns, named, reserved, model.origin).columns
    except KnnpruneError as error:
        if isinstance(error, UsageError) and columns.names:  # but the flags must not contradict each other
            raise
        if len(columns.names) == 1 and not model.surely_a_table:  # a stray line of text is no header
            raise
        return []
