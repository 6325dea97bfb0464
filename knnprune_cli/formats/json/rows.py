"""Kept rows as JSON, a line for each: as their inputs spell them, or else from their typed values."""

import math
from decimal import Decimal

import pyarrow as pa

from ...arrays import Indices
from ...tables.converting import as_plain_values, typed_table, with_unique_names
from ...tables.kept import Kept
from ...tables.values.spelling import Plain, spell, unique_names
from .syntax import Value, dump, extended, members, on_one_line, parse
from .table import JsonTable

ROWS_ALONE = "--to jsonl or --to csv writes the rows alone"

Share = tuple[JsonTable, Indices]


def like_shares(kept: Kept) -> list[Share]:
    """Return the inputs with their kept rows if all are JSON with the same keys, and else none."""
    shares = [(table, rows) for table, rows in kept.shares() if table.row_count or table is kept.inputs.model]
    ours = [(table, rows) for table, rows in shares if isinstance(table, JsonTable)]
    keys = {(table.columns.named, *sorted(field.name for field in table.fields)) for table, _ in ours}
    return ours if len(ours) == len(shares) and len(keys) == 1 else []


def row_texts(kept: Kept) -> list[str]:
    """Return records, or lists if the columns have no names."""
    if not (shares := like_shares(kept)):
        table = with_unique_names(typed_table(kept))
        rows = zip(*(json_values(kept, name, table[name]) for name in table.column_names), strict=True)
        return [dump(dict(zip(table.column_names, r, strict=True)) if kept.needs_header else r) for r in rows]
    invented = typed_table(kept).column_names if kept.added and not kept.inputs.model.columns.named else None
    texts = [text for table, rows in shares for text in _own_rows(table, rows, invented)]
    added = added_values(kept)
    return [with_members(text, {name: added[name][at] for name in added}) for at, text in enumerate(texts)]


def with_members(record: str, values: dict[str, Value]) -> str:
    """Add to a record. A bad row that is none, such as `null`, stays as it is."""
    return extended(record, members(values)) if values and record.endswith("}") else record


def added_values(kept: Kept) -> dict[str, list[Value]]:
    return {name: json_values(kept, name, column) for name, column in kept.added.items()}


def _own_rows(table: JsonTable, rows: Indices, invented: list[str] | None) -> list[str]:
    texts = []
    for grid, own_rows in table.shares(rows):
        names = invented or unique_names([name for name, _ in grid.fields])
        as_written = grid.row_type is dict or (grid.row_type is list and not (grid.named or invented))
        for row in own_rows:
            cells = [values[row] for _, values in grid.fields]
            if as_written:
                text = on_one_line(table.spans.value_text((*grid.route, grid.strands[0].steps[row])))
                texts.append(with_members(text, {name: values[row] for name, values in grid.extras}))
            else:
                texts.append(
                    dump(dict(zip(names, cells, strict=False)) if grid.named or invented else cells[0])
                )
    return texts


def json_values(kept: Kept, name: str, column: pa.ChunkedArray) -> list[Value]:
    values = as_plain_values(kept, name, column)
    return list(map(_embedded if isinstance(column.type, pa.JsonType) else _from_plain, values))


def _embedded(text: Plain) -> Value:
    """Return the value in a cell of JSON text, or the text if it is none."""
    try:
        document = parse(spell(text))
    except ValueError:
        return text
    return text if document.is_lines or document.repeated_keys else document.root


def _from_plain(value: Plain) -> Value:
    """JSON has no number for NaN and infinity, so they are written as the words that `float` takes."""
    if isinstance(value, list):
        return list(map(_from_plain, value))
    if isinstance(value, dict):
        return {key: _from_plain(each) for key, each in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        return str(Decimal(value))
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return str(value).encode()
    return spell(value) if isinstance(value, bytes) else value
