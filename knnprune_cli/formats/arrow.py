"""Arrow IPC, which is also Feather version 2. Files and streams are read, and files are written."""

from collections.abc import Iterator, Sequence

import pyarrow as pa

from knnprune.arrays import Indices

from ..printable import reason
from ..storage.loading import Source
from ..storage.origin import Origin
from ..tables.batched import BatchedTable, taken, within_limit
from ..tables.converting import typed_table, with_unique_names
from ..tables.kept import Kept
from ..tables.options import ReadOptions
from ..tables.table import Table
from ..tables.values.lists import is_bundle
from ..tables.values.pandas_notes import label_names, range_index


class ArrowTable(BatchedTable):
    """All rows are held in memory."""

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

    def typed_rows(self, rows: Indices, objectives: Sequence[int]) -> pa.Table:
        table, index = taken(self._stored, rows), range_index(self._stored.schema, self.row_count)
        return index.added_to(table, rows) if index and index.name is not None else table


def read(source: Source, options: ReadOptions) -> Table:
    origin, is_file = source.origin, source.head.startswith(b"ARROW1")
    try:
        reader = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(source.whole())
        batches = within_limit(_batches(reader, is_file), origin, options.max_size)
        stored = pa.Table.from_batches(batches, reader.schema)
        table = ArrowTable(origin, stored, options.max_size)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise origin.error(f"cannot be read as Arrow: {reason(error)}") from None
    if not is_file:
        table.why_irreplaceable = "its stream format, as only Arrow's file format is written"
    return table


def _batches(
    reader: pa.ipc.RecordBatchFileReader | pa.RecordBatchReader, is_file: bool
) -> Iterator[pa.RecordBatch]:
    for batch in map(reader.get_batch, range(reader.num_record_batches)) if is_file else reader:
        batch.validate(full=True)  # A wrong offset would otherwise crash the process.
        yield batch


def write(kept: Kept, format_name: str) -> bytes:
    table, sink = with_unique_names(typed_table(kept)), pa.BufferOutputStream()
    # A file has one dictionary for each column, and merged inputs bring several.
    with pa.ipc.new_file(
        sink, table.schema, options=pa.ipc.IpcWriteOptions(unify_dictionaries=True)
    ) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())
