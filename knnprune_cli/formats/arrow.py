"""Arrow IPC, which is also Feather version 2. Files and streams are read, and files are written."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from ..printable import plural, reason
from ..remarks import Remark, Tell
from ..storage.loading import Source
from ..storage.origin import Origin
from ..tables.batched import BatchedTable, taken
from ..tables.column_specs import listed
from ..tables.converting import footer_of, typed_table, with_unique_names
from ..tables.kept import Kept
from ..tables.options import OpenOptions
from ..tables.table import Table
from ..tables.values.dictionaries import with_shared_dictionaries
from ..tables.values.lists import is_bundle
from ..tables.values.pandas_notes import label_names, range_indexes, with_labels, with_merged_notes
from ..tables.values.spelling import spell
from ..tables.values.stacking import stacked

_FILE_MARK, _MESSAGE_MARK = b"ARROW1", b"\xff\xff\xff\xff"
_END_BEFORE_ANOTHER = re.compile(rb"ARROW1(?=ARROW1|\xff{4})")


class ArrowTable(BatchedTable):
    """All rows are held in memory."""

    lost_metadata: str | None = None

    def __init__(self, origin: Origin, stored: pa.Table, max_size: int) -> None:
        self._stored = stored
        super().__init__(origin, "arrow", len(stored), stored, max_size)
        columns, labels = self.columns, label_names(stored.schema)
        columns.labels = {at for at, name in enumerate(columns.names) if name in labels}
        columns.bundles = {
            each.name for each in stored.schema if each.name in columns.vectors and is_bundle(each.type)
        }

    def batches(self, fields: list[int]) -> list[pa.Table]:
        return [self._stored.select(fields)]

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        if self.lost_metadata:
            tell(Remark.warning("metadata-lost", self.origin.says(f"no output keeps {self.lost_metadata}")))
        return with_labels(
            taken(self._stored, rows), range_indexes(self._stored.schema, self.row_count), rows
        )


class _Contents:
    """What an input holds. After `cat a b`, that is several streams or files, one after the other."""

    def __init__(self, origin: Origin, max_size: int) -> None:
        self._origin, self._max_size, self._size = origin, max_size, 0
        self.tables: list[pa.Table] = []
        self.footer: dict[bytes, bytes] = {}
        self.lost_keys: set[bytes] = set()
        self.remarks: list[Remark] = []

    def read(self, data: bytes) -> None:
        at = 0
        while data.startswith((_FILE_MARK, _MESSAGE_MARK), at):
            at = self._read_file(data, at) if data.startswith(_FILE_MARK, at) else self._read_stream(data, at)
        if data[at:].strip(b"\0\r\n "):
            rest = plural(len(data) - at, "byte")
            problem = f"has {rest} after the end of its Arrow data; that part is left out"
            self.remarks.append(Remark.warning("trailing-bytes", problem))

    def _read_file(self, data: bytes, start: int) -> int:
        reader, stop = _opened_file(data, start)
        footer = reader.metadata or {}
        self.lost_keys |= {
            key for key, value in footer.items() if self.footer.setdefault(key, value) != value
        }
        self._add(reader.schema, map(reader.get_batch_with_custom_metadata, range(reader.num_record_batches)))
        return stop

    def _read_stream(self, data: bytes, start: int) -> int:
        stream = pa.BufferReader(memoryview(data)[start:])
        reader = pa.ipc.open_stream(stream)
        self._add(reader.schema, reader.iter_batches_with_custom_metadata())
        return start + int(stream.tell())

    def _add(self, schema: pa.Schema, batches: Iterator[tuple[pa.RecordBatch, pa.KeyValueMetadata]]) -> None:
        held = []
        for batch, metadata in batches:
            batch.validate(full=True)  # A wrong offset would otherwise crash the process.
            self._size += batch.nbytes
            self._origin.check_size(self._size, self._max_size)
            self.lost_keys.update(metadata or ())
            held.append(batch)
        self.tables.append(pa.Table.from_batches(held, schema))

    def as_one_table(self) -> pa.Table:
        if len(self.tables) == 1:
            return self.tables[0]
        pieces = [
            with_labels(each, range_indexes(each.schema, len(each)), np.arange(len(each)))
            for each in self.tables
        ]
        names = pieces[0].column_names
        for at, piece in enumerate(pieces):
            if sorted(piece.column_names) != sorted(names):
                problem = f"holds several Arrow tables, and table {at + 1:,} has other columns than the first"
                raise self._origin.error(f"{problem}; prune each on its own")
        pieces = [each if each.column_names == names else each.select(names) for each in pieces]
        return with_merged_notes(stacked(pieces, self.remarks.append), [each.schema for each in pieces])


def _opened_file(data: bytes, start: int) -> tuple[pa.ipc.RecordBatchFileReader, int]:
    """Open the file that begins at `start`, and return where it ends. Only its footer shows that."""
    for end in _END_BEFORE_ANOTHER.finditer(data, start):
        with suppress(pa.ArrowException, OSError):  # so those letters are a value
            return pa.ipc.open_file(memoryview(data)[start : end.end()]), end.end()
    return pa.ipc.open_file(data[start:]), len(data)


def read(source: Source, options: OpenOptions) -> Table:
    origin, contents = source.origin, _Contents(source.origin, options.max_size)
    try:
        contents.read(source.whole())
        table = ArrowTable(origin, with_shared_dictionaries(contents.as_one_table()), options.max_size)
    except (pa.ArrowException, OSError, UnicodeError, KeyError) as error:
        raise origin.error(f"cannot be read as Arrow: {reason(error)}") from None
    table.footer = contents.footer
    table.remarks += (each._replace(text=origin.says(each.text)) for each in contents.remarks)
    if contents.lost_keys:
        keys = listed(sorted(map(spell, contents.lost_keys)))
        table.lost_metadata = table.why_irreplaceable = (
            f"the metadata {keys}, which describes only some batches"
        )
    if not source.head.startswith(_FILE_MARK):
        table.why_irreplaceable = "its stream format, as only Arrow's file format is written"
    return table


def write(kept: Kept, format_name: str) -> bytes:
    table, sink = with_unique_names(typed_table(kept)), pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema, metadata=footer_of(kept) or None) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())
