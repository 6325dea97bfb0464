"""The objectives of merged inputs, for which the rows may have to be consulted."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from knnprune.arrays import Indices, Mask

from ..errors import KnnpruneError, UsageError
from ..inputs.groups import GroupKey, separate_fronts
from ..inputs.merging import Merger
from ..tables.column_specs import folded
from .from_names import Chosen, check_count, choose_objectives, searchable
from .inference.choices import columns_of

_AUTO = "auto"


def objectives_of(
    merger: Merger,
    spec: str | None,
    reserved: list[int],
    rows: Mask,
    keys: list[GroupKey],
    required: Collection[int] = (),
) -> Chosen:
    """Apply `--objectives`, or its default. `rows` may compete, each within its group of the `keys`.

    `required` are the columns that other flags treat as objectives.
    """
    model, columns = merger.model, merger.columns
    first, _, rest = (spec or "").partition(",")
    if folded(first) == _AUTO and not {_AUTO, folded(spec or "")} & set(map(folded, columns.names)):
        spec, is_auto = rest or None, not rest  # A -c that auto has offered may be added to the command.
    else:
        is_auto = False
    if not model.row_count:
        return Chosen(_without_rows(merger, spec, reserved), reason="assumed, as there are no rows")
    chosen = choose_objectives(columns, spec, reserved, model.origin, is_auto)
    if is_auto and chosen.guessed:
        found = _from_values(merger, searchable(chosen.columns), np.flatnonzero(rows), keys, required)
        chosen = Chosen(found, reason="found by -c auto")
    check_count(chosen.columns, model.row_count, model.origin)
    return chosen


def _from_values(
    merger: Merger, numeric: list[int], rows: Indices, keys: list[GroupKey], required: Collection[int]
) -> list[int]:
    from .evidence import doubt_about
    from .from_values import auto_objectives

    sets = separate_fronts(merger, rows, [key.codes[rows] for key in keys])
    values = merger.numbers(numeric)[rows]
    found, note = auto_objectives(merger.columns, numeric, values, sets, merger.model.origin, required)
    merger.model.notes.append(note)
    if doubt := doubt_about(found, merger.columns, numeric, values):
        remedy = (
            f"check the objectives, and name them with -c COLS (see {merger.model.origin.inspect_command})"
        )
        merger.model.warnings.append(f"-c auto may be wrong, as {doubt}; {remedy}")
    return columns_of(found)


def _without_rows(merger: Merger, spec: str | None, reserved: list[int]) -> list[int]:
    """With no rows to judge by, any column may be numeric, and no choice can be wrong."""
    model = merger.model
    columns = replace(merger.columns, numeric=[True] * len(merger.columns.names))
    try:
        return choose_objectives(columns, spec, reserved, model.origin).columns
    except KnnpruneError as error:
        if isinstance(error, UsageError) and columns.names:  # but a column that is asked for must exist
            raise
        if len(columns.names) == 1 and not model.surely_a_table:  # a stray line of text is no header
            raise
        return []
