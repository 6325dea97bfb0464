"""From inputs to solutions: open and merge, resolve the flags, screen the rows, and read the objectives."""

from collections.abc import Sequence
from itertools import accumulate, compress, pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa

from knnprune.selection.population import Invalid

from ..detection.choosing import objectives_of
from ..detection.from_names import Chosen
from ..errors import KnnpruneError
from ..formats.opening import open_companion, open_table
from ..inputs.groups import number_groups
from ..inputs.merging import Merger, merge
from ..inputs.model import Solutions
from ..inputs.request import Request, resolve_flags
from ..inputs.screening import Screening, screen
from ..inputs.validity import BadCellError, ValidRows, read_values
from ..printable import plural, printable
from ..remarks import Remark
from ..tables.inputs import Inputs
from ..tables.options import OpenOptions, ReadOptions
from ..tables.table import Table

_ROWS_WORTH_RELEASING = 50_000


def read_solutions(
    sources: Sequence[str | Path], options: ReadOptions, source_column: str | None = None
) -> Solutions:
    """Read the inputs and merge them in order. `source_column` is added on writing, with each row's file."""
    merger = merge([_open_for_values(source, options) for source in sources])
    request = resolve_flags(options, merger, source_column)
    screening = screen(merger, request)
    return solutions_of(merger, request, screening, objectives_of(merger, request, screening))


def solutions_of(merger: Merger, request: Request, screening: Screening, chosen: Chosen) -> Solutions:
    """Read the chosen objectives of the rows that have passed the screening."""
    objectives, columns = chosen.columns, merger.columns
    for column in objectives:
        merger.check_units(column)
    logarithmic = request.logarithmic(objectives)
    try:
        values, valid, remarks = _read(merger, objectives, logarithmic, screening, request.invalid)
    except BadCellError as error:
        if not chosen.guessed or len(objectives) <= 2:  # Of two columns, neither can be spared.
            raise
        from ..detection.advice.columns import advise_on_bad_cell

        column = objectives[error.objective]
        remedy = advise_on_bad_cell(merger, request, objectives, column, ~screening.left_out)
        raise KnnpruneError(f"{error.fault}; {remedy}") from None
    if len(values) > _ROWS_WORTH_RELEASING:
        pa.default_memory_pool().release_unused()
    if any(logarithmic):
        names = ", ".join(columns.names[at] for at in compress(objectives, logarithmic))
        text = f"by logarithm: {'all' if all(logarithmic) else printable(names)}"
        remarks.insert(0, Remark.note("logarithmic-objectives", text))

    inputs = Inputs(merger.tables, merger.model, objectives, request.source_column)
    keys = tuple(key._replace(codes=key.codes[valid]) for key in screening.keys)
    groups = None if request.group_by is None else number_groups([key.codes for key in keys])
    sets = inputs.set_numbers(np.flatnonzero(valid)) if request.per_set else None
    return Solutions(
        values=values,
        objectives=tuple(columns.names[column] or str(column + 1) for column in objectives),
        maximize=request.directions(objectives, [columns.declared.get(at, False) for at in objectives]),
        logarithmic=logarithmic,
        is_finite=request.invalid != "worst" or bool(np.isfinite(values).all()),
        labelings=tuple(labels for labels in (groups, sets) if labels is not None),
        input_rows=None if valid.all() else np.flatnonzero(valid),
        inputs=inputs,
        merger=merger,
        request=request,
        groups=groups,
        grouped_by=keys,
        guessed=chosen.guessed,
        infeasible_count=int(np.count_nonzero(screening.infeasible & valid)),
        dropped_as_infeasible=screening.dropped_as_infeasible,
        unapplied_constraints=tuple(
            at for at in screening.unapplied_constraints if chosen.guessed or at not in objectives
        ),
        remarks=(
            *(each for table in merger.tables for each in remarks_on(table, request)),
            *screening.remarks,
            *chosen.remarks,
            *remarks,
        ),
    )


def note_pooled_sets(solutions: Solutions, hint: str = "") -> list[Remark]:
    is_pooled = solutions.has_sets and not solutions.request.per_set
    return (
        [Remark.note("sets-pooled", f"{plural(solutions.set_count, 'set')} pooled{hint}")]
        if is_pooled
        else []
    )


def read_companion(
    source: str | Path, options: OpenOptions, row_count: int | None = None, after_cut: bool = False
) -> Inputs:
    """Read a file that needs no objectives, and whose `row_count` rows go with those of an archive."""
    options = OpenOptions(
        transpose=options.transpose,
        encoding=options.encoding,
        max_size=options.max_size,
        threads=options.threads,
    )
    table = (
        open_table(source, options)
        if row_count is None
        else open_companion(source, options, row_count, after_cut)
    )
    return Inputs([table], table)


def refusal_of(table: Table, options: ReadOptions) -> str | None:
    """Say why a table's values cannot be trusted under these flags."""
    return (table.why_objectives_needed if options.objectives is None else None) or table.why_unreadable


def remarks_on(table: Table, request: Request) -> list[Remark]:
    return table.remarks + (table.remarks_without_objectives if request.objectives is None else [])


def _open_for_values(source: str | Path, options: ReadOptions) -> Table:
    table = open_table(source, options)
    if refusal := refusal_of(table, options):
        raise KnnpruneError(refusal)
    return table


def _read(
    merger: Merger, objectives: list[int], logarithmic: Sequence[bool], screening: Screening, invalid: Invalid
) -> ValidRows:
    if not merger.aligned:
        return ValidRows(np.empty((0, len(objectives))), screening.left_out, [])
    edges = accumulate((table.row_count for table, _ in merger.aligned), initial=0)
    shares = [screening.left_out[start:stop] for start, stop in pairwise(edges)]
    found = [
        read_values(table, [order[at] for at in objectives], logarithmic, left_out, invalid)
        for (table, order), left_out in zip(merger.aligned, shares, strict=True)
    ]
    if len(found) == 1:
        return found[0]
    return ValidRows(
        np.concatenate([each.values for each in found]),
        np.concatenate([each.is_valid for each in found]),
        [remark for each in found for remark in each.remarks],
    )
