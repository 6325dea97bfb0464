"""Parquet files, and folders of them."""

import re
from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq

from ...remarks import Remark
from ...storage.datasets import VersionedTables
from ...storage.loading import FileSource, Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from ...tables.values.numpy_bridge import reader_of
from .folder import find_parts
from .part import Part
from .sidecars import refresh_sidecars
from .table import ParquetTable
from .writing import write

__all__ = ["read", "refresh_sidecars", "write"]


def read(source: Source, options: OpenOptions) -> Table | None:
    if source.is_folder:
        return _read_folder(source, options)
    if b"\0" not in source.head and source.read(source.size - 4, source.size) != b"PAR1":
        return None  # text whose first column is named PAR1
    if not isinstance(source, FileSource) and _holds_several_files(source.whole()):
        raise source.origin.error("holds several Parquet files, one after the other; name each as an input")
    table = ParquetTable(source.origin, [Part(source, options)], {}, options)
    if source.stamp and (owner := VersionedTables().owner_of(source.origin.path)):
        text = source.origin.says(f"may hold deleted rows, as {owner}")
        table.remarks.append(Remark.warning("versioned-table", text))
    return table


def _holds_several_files(data: bytes) -> bool:
    """After `cat a b`, pyarrow would look for the rows of b among the bytes of a."""
    for end in re.finditer(b"PAR1(?=PAR1)", data):
        with suppress(pa.ArrowException, OSError, ValueError):  # so those letters are a value
            pq.read_metadata(reader_of(memoryview(data)[: end.end()]))
            return True
    return False


def _read_folder(source: Source, options: OpenOptions) -> Table | None:
    found = find_parts(source.origin, options.max_size)
    if not found.parts:
        return None
    table = ParquetTable(
        source.origin, [Part(each, options) for each in found.parts], found.partitions, options
    )
    table.remarks += found.remarks
    table.why_irreplaceable = "the folder's parts"
    return table
