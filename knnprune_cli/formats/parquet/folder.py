"""A dataset as Spark, Dask and DuckDB write it: parts in a folder, perhaps under `name=value` folders."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...flag_names import Flag
from ...printable import plural, reason
from ...remarks import Remark
from ...storage.compression import compression_of, decompress
from ...storage.datasets import VersionedTables, begins_as_parquet, is_parquet_file
from ...storage.loading import HEAD_BYTES, FileSource, Source, Stamp, open_source
from ...storage.origin import Origin
from ...tables.column_specs import listed
from ..names import format_named
from .partitions import partition_columns, unkeyed_folders

_WRITERS_OWN = ("_metadata", "_common_metadata", "_temporary")
_PACKED_HEAD_BYTES = 1 << 20  # bzip2 gives nothing before a whole block of up to 900 kB


class Dataset(NamedTuple):
    parts: list[Source]
    partitions: dict[str, pa.ChunkedArray]
    """For each partition column, its value in each part."""
    remarks: list[Remark]


def find_parts(origin: Origin, max_size: int) -> Dataset:
    """Return the parts in the order of their paths, which is how pyarrow numbers the rows."""
    folder, tables = Path(origin.path), VersionedTables()
    parts: dict[Path, Source] = {}
    others = []
    try:
        for path in sorted(_entries(folder), key=Path.as_posix):
            if not _is_hidden(path) and (source := _as_part(path, max_size)):
                if table := tables.owner_of(path):
                    raise table.reading_error()
                parts[path.relative_to(folder)] = source
            elif not _is_marker(path):
                others.append(path.relative_to(folder).as_posix())
    except OSError as error:
        raise Origin(error.filename or origin.path).error(f"cannot read: {reason(error)}") from None
    remarks = []
    if others:
        passed_over = f"{plural(len(others), 'other file')} ignored: {listed(others)}"
        problem = f"only its Parquet parts are read; {passed_over}"
        remarks.append(Remark.warning("ignored-files", origin.says(problem)))
    if unkeyed := unkeyed_folders(list(parts)):
        lost = f"no column holds the folders' names {listed(unkeyed)}, as they are not KEY=VALUE"
        remedy = f"to keep them, name the parts and add {Flag.SOURCE_COLUMN} NAME"
        remarks.append(Remark.warning("ignored-folder-names", origin.says(f"{lost}; {remedy}")))
    return Dataset(list(parts.values()), partition_columns(list(parts)), remarks)


def _entries(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth, and each hidden folder in place of what it holds."""
    for path in folder.iterdir():
        if _is_hidden(path):
            yield path
        elif path.is_dir():
            if not folder.resolve().is_relative_to(path.resolve()):  # a link back up would never end
                yield from _entries(path)
        elif path.is_file() or not path.exists():  # a broken link may be a missing part
            yield path


def _is_hidden(path: Path) -> bool:
    """Spark and pyarrow take no rows from such a name."""
    return path.name.startswith((".", "_")) and not ("=" in path.name and path.is_dir())


def _is_marker(path: Path) -> bool:
    """Tell what nobody would miss, such as `_SUCCESS` or `.git`, from rows under a hidden name."""
    if not _is_hidden(path):
        return False
    if path.name in _WRITERS_OWN:
        return True
    return path.name.startswith(".") if path.is_dir() else not is_parquet_file(path)


def _as_part(path: Path, max_size: int) -> Source | None:
    """Take a file that holds Parquet, and one that is named so: if that is damaged, it must fail."""
    named = format_named(path)
    is_named_so = path.suffix == ".parq" or (named is not None and named.name == "parquet")
    if path.suffix and not is_named_so and not os.access(path, os.R_OK):
        return None
    with path.open("rb") as stream:  # however small, it stays on disk: there may be thousands
        source = FileSource(Origin(str(path)), stream.read(HEAD_BYTES), Stamp.of(os.fstat(stream.fileno())))
    if begins_as_parquet(source.head):
        return source
    return open_source(path, max_size) if is_named_so or _unpacks_to_parquet(source) else None


def _unpacks_to_parquet(source: Source) -> bool:
    if (compression := compression_of(source.head)) is None:
        return False
    pieces = decompress([source.read(0, _PACKED_HEAD_BYTES)], compression)
    try:
        return begins_as_parquet(next(filter(None, pieces), b""))
    except Exception:  # Each codec has exceptions of its own. The file is named as passed over.
        return False
