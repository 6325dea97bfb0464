"""Where a file's own types say more than those that pyarrow reads them as."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...tables.values.lists import storage_of
from ...tables.values.nesting import types_within, values_within
from ...tables.values.numpy_bridge import from_strings, to_numpy, validity
from ...tables.values.pandas_notes import pandas_type
from ...tables.values.times import spelled_span, ticks

_NOT_IN_ARROW = ("INTERVAL", "ENUM", "BSON", "GEOMETRY", "GEOGRAPHY")


class StoredTypes:
    """Parquet stores a column for each plain type within a field."""

    def __init__(self, file: pq.ParquetFile) -> None:
        schema, stored = file.schema_arrow, file.schema
        self._starts = np.cumsum([0, *(len(list(types_within(field.type))) for field in schema)]).tolist()
        if self._starts[-1] != len(stored):
            raise ValueError("its two schemas differ")
        self.int96_fields: list[int] = []
        self.unwritable: dict[str, str] = {}
        """The fields that have a Parquet type which pyarrow cannot write, and its name."""
        self._changed: dict[int, pa.Field] = {}
        footer = file.metadata.metadata or {}
        from_arrow = footer.pop(b"ARROW:schema", None) is not None
        for at, field in enumerate(schema):
            columns = [stored.column(column) for column in self.stored_columns([at])]
            if any(column.physical_type == "INT96" for column in columns):
                self.int96_fields.append(at)
            if lost := next(filter(None, (_unwritable_type(column, from_arrow) for column in columns)), None):
                self.unwritable[field.name] = lost
            if lost == "INTERVAL" and field.type == pa.binary(12):
                self._changed[at] = field.with_type(pa.string())
            elif kind := pandas_type(field):
                self._changed[at] = pa.field(field.name, kind, field.nullable)
        # Arrow's schema lacks the metadata that was added while the rows were written.
        metadata = footer | (schema.metadata or {})
        self.schema = pa.schema([self._changed.get(*each) for each in enumerate(schema)], metadata or None)

    def stored_columns(self, fields: list[int]) -> list[int]:
        return [column for at in fields for column in range(self._starts[at], self._starts[at + 1])]

    def readable(self, table: pa.Table, fields: list[int]) -> pa.Table:
        """Return those fields, as pyarrow has read them, with the types of `schema`."""
        for at, field in enumerate(map(self._changed.get, fields)):
            if field is not None:
                stored = storage_of(table.column(at))
                values = _intervals(stored) if field.type == pa.string() else _wrapped(stored, field.type)
                table = table.set_column(at, field, values)
        return table.replace_schema_metadata(self.schema.metadata)


def compare_instants(micro: pa.ChunkedArray, nano: pa.ChunkedArray) -> tuple[bool, bool]:
    """Tell whether `nano` holds the instants of `micro` without overflow, and whether it has finer digits."""
    in_range, is_finer = True, False
    for coarse, fine in zip(values_within(micro), values_within(nano), strict=True):
        if coarse.type != fine.type:
            microseconds, nanoseconds = (to_numpy(ticks(each), np.int64, 0) for each in (coarse, fine))
            in_range &= bool((nanoseconds // 1000 == microseconds).all())
            is_finer |= bool((nanoseconds != microseconds * 1000).any())  # both wrap around alike
    return in_range, is_finer


def _unwritable_type(column: pq.ColumnSchema, from_arrow: bool) -> str | None:
    kind = column.logical_type
    # Arrow's times have no zone, though most of its versions write them as UTC.
    if kind.type == "TIME" and not from_arrow and json.loads(kind.to_json())["isAdjustedToUTC"]:
        return "TIME in UTC"
    return next((name for name in _NOT_IN_ARROW if str(kind).upper().startswith(name)), None)


def _wrapped(stored: pa.ChunkedArray, kind: pa.ExtensionType) -> pa.ChunkedArray:
    """Chunk by chunk, as pyarrow aborts the process on wrapping a column that has none."""
    return pa.chunked_array(map(kind.wrap_array, stored.chunks), kind)


def _intervals(stored: pa.ChunkedArray) -> pa.ChunkedArray:
    """Spell INTERVALs, which are three little-endian counts: of months, days and milliseconds."""
    counts = [np.frombuffer(value or bytes(12), "<u4").tolist() for value in stored.to_pylist()]
    return from_strings(
        [spelled_span(months, days, ms, "ms") for months, days, ms in counts], validity(stored)
    )
