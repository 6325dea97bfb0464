"""The kept rows as named arrays, for a format to encode."""

from collections.abc import Collection

import numpy as np

from knnprune.arrays import Indices

from ...flag_names import Flag
from ...printable import printable, quoted
from ...remarks import Remark
from ...tables.columns import element_names
from ...tables.kept import Kept
from ...tables.values.spelling import unique_names
from ..npy import from_arrow, numpy_columns, promotes_exactly
from .contents import Array
from .table import ArraysTable

_OBJECTIVES = "F"


def arrays_of(kept: Kept, copied: Collection[str] = ()) -> dict[str, Array]:
    """Return the arrays to write. `copied` names the entries that the format copies by itself."""
    shares = [(table, rows) for table, rows in kept.shares() if isinstance(table, ArraysTable)]
    if len(shares) == len(kept.inputs.tables) and (arrays := _cut_and_joined(shares)):
        if len(shares) == 1:
            found = shares[0][0].selection.found
            arrays = found.arrays | arrays
            omitted = [*found.unreadable, *found.settings]
            if copied:
                warn_of_uncut(kept, shares[0][0])
        else:
            omitted = [name for table, _ in shares for name in table.selection.left_behind()]
        warn_of_omitted(kept, [name for name in omitted if name not in copied])
        warn_of_misreading(kept, shares[0][0])
        return with_added_columns(kept, arrays)
    warn_of_omitted(kept, [name for table, _ in shares for name in table.too_wide])
    return _from_columns(kept)


def with_added_columns(kept: Kept, arrays: dict[str, Array]) -> dict[str, Array]:
    """Append the columns of `--annotate` and `--source-column`."""
    return _appended(kept, arrays, {name: from_arrow(name, each, kept) for name, each in kept.added.items()})


def warn_of_omitted(kept: Kept, names: list[str]) -> None:
    """Name the entries of the inputs that the output lacks."""
    if names:
        table = next(each for each in kept.inputs.tables if isinstance(each, ArraysTable))
        problem = f"{table.cite(list(dict.fromkeys(names)))} cannot be copied to the output"
        kept.tell(Remark.warning("variable-left-out", problem))


def warn_of_uncut(kept: Kept, table: ArraysTable, omitted: Collection[str] = ()) -> None:
    """Name what is copied whole, though it may have an element for each solution."""
    names = [name for name in table.selection.uncut(table.row_count) if name not in omitted]
    if names and len(kept.rows) < table.row_count:
        problem = f"copied unchanged, and may no longer match the kept rows: {table.cite(names)}"
        kept.tell(Remark.warning("outdated-values", problem))


def warn_of_misreading(kept: Kept, table: ArraysTable) -> None:
    """The output is right, but a later run would find the solutions of a square array on its other axis."""
    if names := table.selection.misread_with(len(kept.rows)):
        problem = (
            f"two axes of {table.cite(names)} now have the length {len(kept.rows):,}, so knnprune would find"
            f" the solutions on the wrong one; if you will prune this output again, use {Flag.TO} parquet"
        )
        kept.tell(Remark.warning("ambiguous-axes", problem))


def _cut_and_joined(shares: list[tuple[ArraysTable, Indices]]) -> dict[str, Array] | None:
    """Return the kept solutions of each array that travels; `None` unless all inputs have arrays alike."""
    axes = shares[0][0].selection.axes
    if any(table.selection.axes != axes for table, _ in shares):
        return None
    arrays = {}
    for name, axis in axes.items():
        pieces = [table.selection.cut(name, rows) for table, rows in shares]
        shapes = {piece.shape[:axis] + piece.shape[axis + 1 :] for piece in pieces}
        types = {"text" if piece.dtype.kind == "U" else piece.dtype for piece in pieces}
        if len(shapes) > 1 or len(types) > 1:
            return None
        arrays[name] = np.concatenate(pieces, axis, dtype=None if "text" in types else pieces[0].dtype)
    return arrays


def _from_columns(kept: Kept) -> dict[str, Array]:
    """Return the objectives as one matrix, a matrix for each list of numbers, and the other columns."""
    columns, model = numpy_columns(kept), kept.inputs.model.columns
    every_name = kept.inputs.output_names()
    names = [every_name[at] for at in kept.inputs.objectives if every_name[at] in columns]
    objectives = [columns[name] for name in names]
    arrays = {}
    if names and len(names) == len(kept.inputs.objectives) and _fit_one_matrix(objectives):
        arrays[_OBJECTIVES] = np.column_stack([columns.pop(name) for name in names])
        if model.named:
            text = f"the columns of the matrix {_OBJECTIVES} are {', '.join(map(printable, names))}"
            kept.tell(Remark.note("matrix-columns", text))
    elif kept.inputs.objectives:
        problem = (
            f"each objective is written on its own, as the matrix {_OBJECTIVES} cannot hold them exactly"
        )
        kept.tell(Remark.warning("objectives-apart", problem))
    for name, span in model.vectors.items():
        names = element_names(name, len(span))
        elements = [columns[each] for each in names if each in columns]
        if name not in columns and len(elements) == len(span) > 1 and _fit_one_matrix(elements):
            columns[name] = np.column_stack([columns.pop(each) for each in names])
    return _appended(kept, arrays, columns)


def _fit_one_matrix(vectors: list[Array]) -> bool:
    return all(vector.dtype.kind in "iuf" for vector in vectors) and promotes_exactly(vectors)


def _appended(kept: Kept, arrays: dict[str, Array], more: dict[str, Array]) -> dict[str, Array]:
    names = unique_names([*arrays, *more])[len(arrays) :]
    for old, new in zip(more, names, strict=True):
        if old != new:
            problem = f"column {quoted(old)} is written as {quoted(new)}, as its name is taken"
            kept.tell(Remark.warning("name-changed", problem))
    return arrays | dict(zip(names, more.values(), strict=True))
