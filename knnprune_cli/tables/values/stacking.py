"""Rows from several tables, in one."""

import pyarrow as pa

from ...printable import printable, quoted
from ...remarks import Remark, Tell
from .lists import is_numeric
from .nesting import types_within
from .numbers import as_floats, fits_floats
from .numpy_bridge import from_numpy, validity
from .spelling import as_text, holds_raw_bytes, plain_values


def stacked(tables: list[pa.Table], tell: Tell, for_text: bool = False) -> pa.Table:
    """Join tables with equal names. A column takes a type that holds all its values, or else becomes text.

    That draws a warning, unless the table is `for_text` anyway and no bytes need escapes.
    """
    first = tables[0].schema
    if all(table.schema.equals(first) for table in tables):
        return pa.concat_tables(tables)
    fields, columns = [], []
    for at, name in enumerate(first.names):
        pieces = [table.select([at]) for table in tables]
        joined = _in_one_type(pieces)
        if joined is None:
            values = [value for piece in pieces for value in plain_values(piece.column(0))]
            if not for_text or holds_raw_bytes(values):
                kinds = printable(" and ".join(dict.fromkeys(str(piece.field(0).type) for piece in pieces)))
                problem = (
                    f"column {quoted(name)} is written as text, as no other type holds all of its {kinds}"
                )
                tell(Remark.warning("type-changed", problem))
            joined = pa.Table.from_arrays([as_text(values)], [name])
        fields.append(joined.field(0))
        columns.append(joined.column(0))
    return pa.Table.from_arrays(columns, schema=pa.schema(fields, first.metadata))


def padded(table: pa.Table, names: list[str]) -> pa.Table:
    """Append a column of nulls for each of the names that the table lacks."""
    for name in names:
        if name not in table.column_names:
            table = table.append_column(name, pa.nulls(table.num_rows))
    return table


def _in_one_type(pieces: list[pa.Table]) -> pa.Table | None:
    """Join tables of one column, if some type holds all their values."""
    try:
        joined = pa.concat_tables(pieces, promote_options="permissive")
    except pa.ArrowException:
        joined = None
    if joined is not None and not any(
        _may_round(piece.field(0).type, joined.field(0).type) for piece in pieces
    ):
        return joined
    columns = [piece.column(0) for piece in pieces if not pa.types.is_null(piece.field(0).type)]
    if not all(is_numeric(column.type) and fits_floats(column) for column in columns):
        return None
    floats = [from_numpy(as_floats(piece.column(0)), validity(piece.column(0))).chunk(0) for piece in pieces]
    return pa.table([pa.chunked_array(floats)], pieces[0].column_names)


def _may_round(old: pa.DataType, new: pa.DataType) -> bool:
    """Arrow checks every promotion but that of a decimal to a float."""
    has_decimals = any(map(pa.types.is_decimal, types_within(old)))
    return has_decimals and old != new and any(map(pa.types.is_floating, types_within(new)))
