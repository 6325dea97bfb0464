"""What pandas notes beside an Arrow table: its index, and types of its own. Read and kept without pandas."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from .numpy_bridge import from_numpy

_KEY = b"pandas"
_TYPE_NAME, _TYPE_DETAILS = b"ARROW:extension:name", b"ARROW:extension:metadata"
_TYPE_PARAMETERS = {"pandas.period": "freq", "pandas.interval": "closed"}
UNNAMED_INDEX = "__index_level_0__"

Notes = dict[str, Any]


class PandasType(pa.ExtensionType):  # type: ignore[misc]
    """A period or an interval. Without pandas, pyarrow shows only the integers that they are stored as."""

    def __init__(self, storage: pa.DataType, name: str, details: bytes) -> None:
        self.details = details
        self.parameter = str(json.loads(details)[_TYPE_PARAMETERS[name]])
        super().__init__(storage, name)

    def __arrow_ext_serialize__(self) -> bytes:
        return self.details

    @classmethod
    def __arrow_ext_deserialize__(cls, storage: pa.DataType, details: bytes) -> "PandasType":
        return cls(storage, "pandas.period" if pa.types.is_integer(storage) else "pandas.interval", details)

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, PandasType) and self.storage_type == other.storage_type
        return is_alike and self.details == other.details  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self.details)


def pandas_type(field: pa.Field) -> PandasType | None:
    """Return the type of a field of periods or intervals, whether or not pandas has been loaded."""
    kind, noted = field.type, field.metadata or {}
    if isinstance(kind, pa.ExtensionType):
        kind, name, details = kind.storage_type, kind.extension_name, kind.__arrow_ext_serialize__()
    else:
        name, details = noted.get(_TYPE_NAME, b"").decode(errors="replace"), noted.get(_TYPE_DETAILS, b"")
    has_ends = pa.types.is_struct(kind) and [end.name for end in kind] == ["left", "right"]
    if not ((name == "pandas.period" and kind == pa.int64()) or (name == "pandas.interval" and has_ends)):
        return None
    try:
        return PandasType(kind, name, details)
    except (ValueError, LookupError, TypeError, RecursionError):
        return None


def label_names(schema: pa.Schema) -> list[str]:
    """Return the columns that are the index, or periods, which older files store as plain integers."""
    entries = _entries(_notes(schema))
    periods = [name for name, entry in entries.items() if "period[" in str(entry.get("numpy_type"))]
    return index_names(schema) + periods


def index_names(schema: pa.Schema) -> list[str]:
    """Return the columns that are the index."""
    return [name for name in _notes(schema).get("index_columns", ()) if name in schema.names]


@dataclass(frozen=True)
class RangeIndex:
    """Evenly spaced row labels, of which pandas stores no column. They are the index, or a `level` of it."""

    name: object
    level: int
    start: int
    step: int

    def labels(self, rows: Indices) -> pa.ChunkedArray:
        return from_numpy(self.start + self.step * rows.astype(np.int64))


def range_indexes(schema: pa.Schema, row_count: int, unnamed_too: bool = False) -> dict[str, RangeIndex]:
    """Return the levels of the index that are ranges and still fit the rows, by a name for their column.

    An index of one level without a name only counts the rows, and is left out unless `unnamed_too`.
    """
    levels = _notes(schema).get("index_columns", ())
    ranges: dict[str, RangeIndex] = {}
    for level, noted in enumerate(levels):
        match noted:
            case {"start": int(start), "stop": int(stop), "step": int(step), "name": name} if step:
                fits = (
                    max(abs(start), abs(stop), abs(step)) < 2**63 and -((start - stop) // step) == row_count
                )
                if fits and (name is not None or len(levels) > 1 or unnamed_too):
                    is_usable = name is not None and str(name) not in (*schema.names, *ranges)
                    column = str(name) if is_usable else f"__index_level_{level}__"
                    ranges[column] = RangeIndex(name, level, start, step)
    return ranges


def with_labels(table: pa.Table, ranges: Mapping[str, RangeIndex], rows: Indices) -> pa.Table:
    """Give a table of some `rows` their labels, as columns that pandas takes for levels of the index."""
    for column, index in ranges.items():
        notes = _notes(table.schema)
        entry = {**_untyped(column), "name": index.name, "pandas_type": "int64", "numpy_type": "int64"}
        notes["columns"].append(entry)
        notes["index_columns"][index.level] = column
        table = _noted(table.append_column(column, index.labels(rows)), notes)
    return table


def with_merged_notes(table: pa.Table, sources: Sequence[pa.Schema]) -> pa.Table:
    """Note what holds for a table that was put together from others, so that pandas reads it right."""
    noted = [(schema, notes, _entries(notes)) for schema in sources if (notes := _notes(schema))]
    if not noted:
        return table
    types = [{field.name: field.type for field in schema} for schema, _, _ in noted]
    columns = []
    for field, values in zip(table.schema, table.columns, strict=True):
        found = [entries[field.name] for _, _, entries in noted if field.name in entries]
        same_type = all(each.get(field.name, field.type) == field.type for each in types)
        entry = found[0] if found else _untyped(field.name)
        if not same_type or any(other != entry for other in found):
            entry = {**_untyped(field.name), "name": entry.get("name")}
        if pa.types.is_integer(field.type) and values.null_count:  # pandas would make floats of them
            nullable = str(field.type).replace("int", "Int").replace("u", "U")
            entry = {**entry, "pandas_type": str(field.type), "numpy_type": nullable}
        columns.append(entry)
    index = next(filter(None, (index_names(schema) for schema, _, _ in noted)), [])
    first, known = noted[0][1:]
    merged = {**first, "columns": columns, "index_columns": [n for n in index if n in table.column_names]}
    if not known.keys() >= set(table.column_names):  # the new names may be no numbers, or no tuples
        merged["column_indexes"] = []
    return _noted(table, merged)


def _notes(schema: pa.Schema) -> Notes:
    try:
        notes = json.loads((schema.metadata or {}).get(_KEY, b"{}"))
    except (ValueError, RecursionError):
        return {}
    match notes:
        case {"index_columns": list(), "columns": list()}:
            return dict(notes)
    return {}


def _entries(notes: Notes) -> dict[str, Notes]:
    entries = [entry for entry in notes.get("columns", ()) if isinstance(entry, dict)]
    return {str(entry.get("field_name", entry.get("name"))): entry for entry in entries}


def _untyped(name: str) -> Notes:
    """Return the entry that leaves a column's type to Arrow."""
    return {
        "name": name,
        "field_name": name,
        "pandas_type": "object",
        "numpy_type": "object",
        "metadata": None,
    }


def _noted(table: pa.Table, notes: Notes) -> pa.Table:
    return table.replace_schema_metadata({**(table.schema.metadata or {}), _KEY: json.dumps(notes)})
