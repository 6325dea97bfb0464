"""Parquet files, and folders of them."""

from ...storage.datasets import VersionedTables
from ...storage.loading import Source
from ...tables.options import ReadOptions
from ...tables.table import Table
from .folder import find_parts
from .part import Part
from .sidecars import refresh_sidecars
from .table import ParquetTable
from .writing import write

__all__ = ["read", "refresh_sidecars", "write"]


def read(source: Source, options: ReadOptions) -> Table | None:
    if source.is_folder:
        return _read_folder(source, options)
    if b"\0" not in source.head and source.read(source.size - 4, source.size) != b"PAR1":
        return None  # text whose first column is named PAR1
    table = ParquetTable(source.origin, [Part(source, options)], {}, options)
    if source.stamp and (owner := VersionedTables().owner_of(source.origin.path)):
        table.warnings.append(source.origin.says(f"may hold deleted rows, as {owner}"))
    return table


def _read_folder(source: Source, options: ReadOptions) -> Table | None:
    found = find_parts(source.origin, options.max_size)
    if not found.parts:
        return None
    table = ParquetTable(
        source.origin, [Part(each, options) for each in found.parts], found.partitions, options
    )
    table.warnings += found.warnings
    table.why_irreplaceable = "the folder's parts"
    return table
