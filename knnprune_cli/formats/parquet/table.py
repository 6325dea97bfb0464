"""The rows of one Parquet file, or of all the parts in a folder."""

import os
import re
from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices

from ...printable import printable, quoted, reason
from ...remarks import Tell
from ...storage.origin import Origin
from ...tables.batched import BatchedTable, within_limit
from ...tables.column_specs import folded
from ...tables.options import OpenOptions
from ...tables.values.lists import is_bundle
from ...tables.values.nesting import members
from ...tables.values.numpy_bridge import from_numpy
from ...tables.values.pandas_notes import (
    UNNAMED_INDEX,
    RangeIndex,
    label_names,
    range_indexes,
    with_labels,
    with_merged_notes,
)
from ...tables.values.stacking import padded, stacked
from .part import Part, shares
from .schemas import common_schema

_Computation = Callable[[int, Indices], pa.ChunkedArray]
"""Gives the values of a field that is not stored, for some rows of one part."""


class ParquetTable(BatchedTable):
    """Its fields are those that the parts store, then computed ones: partitions, and perhaps an index."""

    def __init__(
        self,
        origin: Origin,
        parts: list[Part],
        partitions: Mapping[str, pa.ChunkedArray],
        options: OpenOptions,
    ) -> None:
        """Each of the `partitions` has a value for each part."""
        self.parts = parts
        self._schema = parts[0].schema if len(parts) == 1 else common_schema(parts)
        self._partitions = {name: each for name, each in partitions.items() if name not in self._schema.names}
        self._indexes = _range_indexes(parts)
        self._computed: list[tuple[str, _Computation]] = [
            (name, partial(_partition_values, values)) for name, values in self._partitions.items()
        ]
        super().__init__(
            origin, "parquet", sum(part.row_count for part in parts), self._head(), options.max_size
        )

    def lay_out(self, head: pa.Table, whole: Container[str] = ()) -> None:
        super().lay_out(head, whole)
        columns = self.columns
        labels = {*label_names(self._schema), *(name for name, _ in self._computed)}
        columns.labels = {at for at, name in enumerate(columns.names) if name in labels}
        columns.bundles = {
            each.name for each in self._schema if each.name in columns.vectors and is_bundle(each.type)
        }

    def fit_to(self, layouts: Collection[Sequence[str]]) -> None:
        """Keep a bundle whole if another input spreads it otherwise, and compute an index that one stores."""
        stored = {folded(name) for names in layouts for name in names}
        levels = [
            level
            for level in self._indexes[0]
            if folded(level) in stored and all(level in ranges for ranges in self._indexes)
        ]
        whole = {
            bundle
            for bundle in self.columns.bundles
            if any(_spread_of(bundle, names) != _spread_of(bundle, self.columns.names) for names in layouts)
        }
        self._computed += [(level, partial(self._index_labels, level)) for level in levels]
        if whole or levels:
            self.lay_out(self._head(), whole)

    def batches(self, fields: list[int]) -> Iterator[pa.Table]:
        for at, part in enumerate(self.parts):
            for rows, batch in part.batches(self._stored(at, fields)):
                yield self._conformed(batch, fields, at, rows)

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        found = list(shares(rows, [part.row_count for part in self.parts])) or [(0, rows)]
        pieces = within_limit((self._rows_of(*share, tell) for share in found), self.origin, self.max_size)
        if len(self.parts) == 1 and not self._partitions:
            return pieces[0]
        sources = [piece.schema for piece in pieces]
        names = list(dict.fromkeys(name for schema in (self._schema, *sources) for name in schema.names))
        # With no rows of its own, it sees to it that the types do not depend on which parts are kept.
        pieces.insert(0, pa.Table.from_batches([], self._schema))
        table = stacked([padded(piece, names).select(names) for piece in pieces], tell)
        return with_merged_notes(table, sources)

    def rounded_like(self, column: int, number: float) -> float | Floats | None:
        """One part may store float32, and another float64."""
        place, common = self._places[column], super().rounded_like(column, number)
        if common is None or len(self.parts) == 1 or place.field >= len(self._schema):
            return common
        name, by_part = self._schema.field(place.field).name, []
        for part in self.parts:
            kind = part.schema.field(name).type
            is_alike = not pa.types.is_null(kind) and [*members(kind, name)] == [*members(place.kind, name)]
            own = place._replace(kind=kind).rounded(number) if is_alike else None
            by_part.append(number if own is None else own)
        return np.repeat(by_part, [part.row_count for part in self.parts])

    def stores_text(self, column: int) -> bool:
        kind = self._head().field(self._places[column].field).type
        kind = kind.value_type if pa.types.is_dictionary(kind) else kind
        return kind in (pa.string(), pa.large_string(), pa.string_view())

    def how_read(self) -> dict[str, str]:
        facts = {
            "parts": f"{len(self.parts):,}" if self.parts[0].origin != self.origin else "",
            "partitions": ", ".join(self._partitions),
            "compression": ", ".join(sorted({part.codec.lower() for part in self.parts if part.codec})),
        }
        return {name: fact for name, fact in facts.items() if fact}

    def place(self, row: int) -> str:
        if self.parts[0].origin == self.origin:
            return super().place(row)
        at, (within,) = next(shares(np.array([row]), [part.row_count for part in self.parts]))
        name = os.path.relpath(self.parts[at].origin.path, self.origin.path)
        return f"{super().place(within)} of {printable(name)}"

    def _head(self) -> pa.Table:
        at = next((at for at, part in enumerate(self.parts) if part.row_count), 0)
        head, fields = self.parts[at].head, list(range(len(self._schema) + len(self._computed)))
        return self._conformed(head.select(self._stored(at, fields)), fields, at, np.arange(len(head)))

    def _rows_of(self, at: int, rows: Indices, tell: Tell) -> pa.Table:
        piece = self.parts[at].take(rows, tell)
        for name, values in self._partitions.items():
            piece = piece.append_column(name, _partition_values(values, at, rows))
        return with_labels(piece, self._indexes[at], rows)

    def _index_labels(self, level: str, at: int, rows: Indices) -> pa.ChunkedArray:
        return self._indexes[at][level].labels(rows)

    def _stored(self, at: int, fields: list[int]) -> list[int]:
        """Return where a part stores those of the fields that are not computed."""
        stored = [field for field in fields if field < len(self._schema)]
        if len(self.parts) == 1:
            return stored
        return [self.parts[at].schema.get_field_index(self._schema.field(field).name) for field in stored]

    def _conformed(self, batch: pa.Table, fields: list[int], at: int, rows: Indices) -> pa.Table:
        """Give a part's batch the types of the whole, and the fields that it does not store."""
        columns, names = [], batch.column_names
        for values, field in zip(batch.columns, map(self._schema.field, fields), strict=False):
            try:
                columns.append(values if values.type == field.type else values.cast(field.type))
            except pa.ArrowException as error:
                unfit = f"column {quoted(field.name)} does not fit the other parts' {field.type}"
                raise self.parts[at].origin.error(f"{unfit}: {reason(error)}") from None
        for field in fields[len(names) :]:
            name, compute = self._computed[field - len(self._schema)]
            names.append(name)
            columns.append(compute(at, rows))
        return pa.Table.from_arrays(columns, names)


def _spread_of(bundle: str, names: Sequence[str]) -> set[str]:
    """Return the names that may stand for a bundle.

    >>> sorted(_spread_of("F", ["f_1", "F.cost", "F", "Fuel"]))
    ['f', 'f.cost', 'f_1']
    """
    pattern = re.compile(rf"{re.escape(folded(bundle))}(?:\..*|_\d+)?", re.DOTALL)
    return set(filter(pattern.fullmatch, map(folded, names)))


def _partition_values(values: pa.ChunkedArray, at: int, rows: Indices) -> pa.ChunkedArray:
    return values.take(from_numpy(np.full(len(rows), at)))


def _range_indexes(parts: list[Part]) -> list[dict[str, RangeIndex]]:
    """Return each part's ranges of labels. An unnamed one only counts rows, unless others store theirs."""
    is_stored = any(UNNAMED_INDEX in part.schema.names for part in parts)
    return [range_indexes(part.schema, part.row_count, unnamed_too=is_stored) for part in parts]
