"""From inputs to an archive: open and merge them, screen the rows, choose the objectives, and read those."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Mask
from knnprune.selection.population import Invalid

from ..detection.advice.wording import Stated
from ..detection.choosing import objectives_of
from ..errors import KnnpruneError, UsageError
from ..formats.opening import open_companion, open_table
from ..inputs.groups import grouping_columns, number_groups, read_key
from ..inputs.merging import Merger, merge
from ..inputs.model import Solutions
from ..inputs.screening import Screening, screen
from ..inputs.validity import BadCellError, read_values
from ..printable import printable, quoted
from ..tables.column_specs import among_objectives, folded
from ..tables.inputs import Inputs
from ..tables.options import ReadOptions
from ..tables.table import Table

_ROWS_WORTH_RELEASING = 50_000


def read_solutions(
    sources: Sequence[str | Path], options: ReadOptions, source_column: str | None = None
) -> Solutions:
    """Read the inputs and merge them in order. `source_column` is added on writing, with each row's file."""
    return solutions_of([_open_for_values(source, options) for source in sources], options, source_column)


def solutions_of(tables: list[Table], options: ReadOptions, source_column: str | None = None) -> Solutions:
    """Do the same with inputs that are open already."""
    merger = merge(tables)
    model, columns = merger.model, merger.columns
    if source_column is not None and folded(source_column) in map(folded, columns.names):
        raise UsageError(model.origin.says(f"--source-column: {quoted(source_column)} is a column already"))

    grouping = grouping_columns(model, options.group_by, source_column)
    keys = [read_key(merger, column, source_column) for column in grouping]
    screening = screen(merger, options)
    required = Stated.by(options, merger).required if model.row_count else ()
    constraints = [at for at in screening.applied_constraints if at not in required]
    reserved = grouping + ([] if options.objectives else constraints)
    objectives, guessed, _ = objectives_of(
        merger, options.objectives, reserved, ~screening.left_out, keys, required
    )
    for column in objectives:
        merger.check_units(column)
    logarithmic = _logarithmic(merger, objectives, options.log)
    try:
        values, valid = _values(merger, objectives, logarithmic, screening, options.invalid)
    except BadCellError as error:
        if not guessed or len(objectives) <= 2:  # Of two columns, neither can be spared.
            raise
        from ..detection.advice.columns import advise_on_bad_cell

        remedy = advise_on_bad_cell(
            merger, options, objectives, objectives[error.objective], ~screening.left_out
        )
        raise KnnpruneError(f"{error.fault}; {remedy}") from None
    keys = [key._replace(codes=key.codes[valid]) for key in keys]
    if len(values) > _ROWS_WORTH_RELEASING:
        pa.default_memory_pool().release_unused()
    solutions = Solutions(
        objectives=tuple(columns.names[column] or str(column + 1) for column in objectives),
        inputs=Inputs(tables, model, objectives, source_column),
        merger=merger,
        is_finite=options.invalid != "worst" or bool(np.isfinite(values).all()),
        values=values,
        logarithmic=tuple(logarithmic),
        maximize=tuple(columns.declared.get(column, False) for column in objectives),
        input_rows=None if valid.all() else np.flatnonzero(valid),
        groups=None if options.group_by is None else number_groups([key.codes for key in keys]),
        grouped_by=tuple(keys),
        guessed=guessed,
        options=options,
        infeasible_count=int(np.count_nonzero(screening.infeasible & valid)),
        dropped_as_infeasible=screening.dropped_as_infeasible,
        unapplied_constraints=tuple(
            at for at in screening.unapplied_constraints if guessed or at not in objectives
        ),
        notes=(*(note for table in tables for note in table.notes), *screening.notes),
        warnings=(*(warning for table in tables for warning in table.warnings), *screening.warnings),
    )
    return replace(solutions, maximize=solutions.directions(options.directions))


def read_companion(
    source: str | Path, options: ReadOptions, row_count: int | None = None, after_cut: bool = False
) -> Inputs:
    """Read a file that needs no objectives, and whose `row_count` rows go with those of an archive."""
    options = ReadOptions(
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


def _open_for_values(source: str | Path, options: ReadOptions) -> Table:
    table = open_table(source, options)
    if table.why_unreadable:
        raise KnnpruneError(table.why_unreadable)
    return table


def _logarithmic(merger: Merger, objectives: list[int], spec: str | None) -> list[bool]:
    if spec is None or not objectives:
        return [False] * len(objectives)
    marks = among_objectives(spec, "--log", merger.columns, objectives, merger.model.origin)
    names = [merger.columns.names[at] for at, is_marked in zip(objectives, marks, strict=True) if is_marked]
    merger.model.notes.append(f"by logarithm: {'all' if all(marks) else printable(', '.join(names))}")
    return marks


def _values(
    merger: Merger, objectives: list[int], logarithmic: list[bool], screening: Screening, invalid: Invalid
) -> tuple[Floats, Mask]:
    """Return the objectives of the rows that compete, and which those are."""
    if not merger.aligned:
        return np.empty((0, len(objectives))), screening.left_out
    edges = accumulate((table.row_count for table, _ in merger.aligned), initial=0)
    shares = [screening.left_out[start:stop] for start, stop in pairwise(edges)]
    found = [
        read_values(table, [order[at] for at in objectives], logarithmic, left_out, invalid)
        for (table, order), left_out in zip(merger.aligned, shares, strict=True)
    ]
    if len(found) == 1:
        return found[0]
    return np.concatenate([values for values, _ in found]), np.concatenate([valid for _, valid in found])
