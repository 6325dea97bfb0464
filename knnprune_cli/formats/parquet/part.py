"""One Parquet file, read in batches of some columns so that it need never be in memory whole."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from knnprune.arrays import Indices

from ...printable import quoted, reason
from ...remarks import Remark, Tell
from ...storage.loading import FileSource, Source
from ...tables.batched import taken, within_limit
from ...tables.options import OpenOptions
from ...tables.values.numpy_bridge import reader_of
from .stored_types import StoredTypes, compare_instants

_HEAD_ROWS = 64
_BATCH_BYTES = 16 << 20
_MOST_BATCH_ROWS = 1 << 17
_BUFFER_BYTES = 1 << 16  # for each column; with none, pyarrow would load a row group's whole column


class Part:
    def __init__(self, source: Source, options: OpenOptions) -> None:
        self.origin, self._options = source.origin, options
        self._content = source if isinstance(source, FileSource) else reader_of(source.whole())
        self.metadata: pq.FileMetaData | None = None
        with self._opened() as file:
            self.metadata, self.types = file.metadata, StoredTypes(file)
            groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
            self._group_rows = [int(group.num_rows) for group in groups]
            self._group_bytes = [int(group.total_byte_size) for group in groups]
            self.row_count = sum(self._group_rows)
            if min(self._group_rows, default=0) < 0 or self.row_count >= 2**63:
                raise ValueError("its row groups have impossible sizes")
            self.schema = self.types.schema
            self.head = self.types.readable(pa.Table.from_batches([], file.schema_arrow), self._all_fields)
            self.codec = None
            first = next((at for at, rows in enumerate(self._group_rows) if rows), None)
            if first is not None and self._all_fields:
                self.head = next(self._read(file, first, self._all_fields, _HEAD_ROWS))
                # pyarrow aborts the process if asked about a damaged column, but this one was read.
                self.codec = groups[first].column(0).compression

    @property
    def _all_fields(self) -> list[int]:
        return list(range(len(self.schema)))

    def batches(self, fields: list[int]) -> Iterator[tuple[Indices, pa.Table]]:
        """Yield those fields of all rows, each batch with the numbers of its rows."""
        if len(self.head) == self.row_count or not fields:
            yield np.arange(self.row_count), self.head.select(fields)
            return
        ascending, start = sorted(fields), 0
        order = [ascending.index(field) for field in fields]
        with self._opened() as file:
            for group in range(len(self._group_rows)):
                for batch in self._read(file, group, ascending, self._batch_rows(group, ascending)):
                    self._check_unchanged()
                    yield np.arange(start, start + len(batch)), batch.select(order)
                    start += len(batch)

    def take(self, rows: Indices, tell: Tell) -> pa.Table:
        """Return all fields of some ascending rows."""
        table = self._take(rows, self._all_fields, "us")
        # Only microseconds reach all the dates of an INT96, and only nanoseconds all its digits.
        fields = self.types.int96_fields
        for field, fine in zip(fields, self._take(rows, fields, "ns").columns if fields else (), strict=True):
            in_range, has_nanoseconds = compare_instants(table.column(field), fine)
            if in_range:
                table = table.set_column(field, table.field(field).with_type(fine.type), fine)
            elif has_nanoseconds:
                lost = "is cut to microseconds, as its years are outside the range of nanosecond timestamps"
                name = quoted(table.field(field).name)
                tell(Remark.warning("value-changed", self.origin.says(f"column {name} {lost}")))
        return table

    def _take(self, rows: Indices, fields: list[int], int96_unit: str) -> pa.Table:
        if not len(rows) or (len(self.head) == self.row_count and int96_unit == "us"):
            return taken(self.head.select(fields), rows)
        pieces = self._pieces(rows, fields, int96_unit)
        return pa.concat_tables(within_limit(pieces, self.origin, self._options.max_size))

    def _pieces(self, rows: Indices, fields: list[int], int96_unit: str) -> Iterator[pa.Table]:
        """Yield the rows batch by batch, reading no row group beyond its last one."""
        with self._opened(int96_unit) as file:
            for group, wanted in shares(rows, self._group_rows):
                for batch in self._read(file, group, fields, self._batch_rows(group, fields)):
                    here = np.searchsorted(wanted, len(batch))
                    if here:
                        yield taken(batch, wanted[:here])
                    wanted = wanted[here:] - len(batch)
                    if not len(wanted):
                        break

    def _batch_rows(self, group: int, fields: list[int]) -> int:
        """Judge by the first rows too, as dictionaries keep the stored size far below that in memory."""
        stored = self._group_bytes[group] / max(self._group_rows[group], 1) * len(fields) / len(self.schema)
        row_bytes = max(stored, self.head.select(fields).nbytes / len(self.head), 1)
        return int(np.clip(min(_BATCH_BYTES, self._options.max_size / 4) / row_bytes, 1, _MOST_BATCH_ROWS))

    def _read(self, file: pq.ParquetFile, group: int, fields: list[int], size: int) -> Iterator[pa.Table]:
        left = self._group_rows[group]
        # By position, as names may repeat or hold a dot.
        columns, threads = self.types.stored_columns(fields), self._options.threads
        for batch in file.reader.iter_batches(size, [group], columns, threads) if left else ():
            batch.validate(full=True)
            self.origin.check_size(batch.nbytes, self._options.max_size)
            left -= len(batch)
            if left < 0:
                break
            yield self.types.readable(pa.Table.from_batches([batch]), fields)
        if left:
            raise ValueError(f"row group {group + 1} does not have the rows that it claims")

    @contextmanager
    def _opened(self, int96_unit: str = "us") -> Iterator[pq.ParquetFile]:
        """Open the file anew, since a merge of thousands would run out of descriptors."""
        try:
            with ExitStack() as stack:
                stream = self._content
                if isinstance(stream, FileSource):
                    stream = stack.enter_context(pa.OSFile(os.fsencode(os.path.abspath(self.origin.path))))
                self._check_unchanged()
                yield pq.ParquetFile(
                    stream,
                    metadata=self.metadata,
                    buffer_size=_BUFFER_BYTES,
                    pre_buffer=False,
                    coerce_int96_timestamp_unit=int96_unit,
                    page_checksum_verification=True,
                )
        except (pa.ArrowException, OSError, ValueError) as error:
            self._check_unchanged()
            raise self.origin.error(f"damaged or unsupported Parquet: {reason(error)}") from None
        self._check_unchanged()

    def _check_unchanged(self) -> None:
        if isinstance(self._content, FileSource) and self._content.has_changed():
            raise self._content.change_error()


def shares(rows: Indices, sizes: Sequence[int]) -> Iterator[tuple[int, Indices]]:
    """Yield each of the consecutive blocks that holds some of the ascending rows, with those in its numbers.

    >>> [(block, share.tolist()) for block, share in shares(np.array([1, 7, 8]), [3, 3, 3])]
    [(0, [1]), (2, [1, 2])]
    """
    starts = np.cumsum([0, *sizes[:-1]])
    for block, share in enumerate(np.split(rows, np.searchsorted(rows, starts[1:]))):
        if len(share):
            yield block, share - starts[block]
