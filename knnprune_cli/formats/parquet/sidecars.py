"""The files in which a dataset describes its parts, and which a replaced part would leave stale."""

import os
import zlib
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import KnnpruneError
from ...printable import printable, reason
from ...remarks import Remark
from ...storage.destination import write_outputs

_HADOOP_MAGIC = b"crc\0"


def refresh_sidecars(paths: list[Path]) -> Iterator[Remark]:
    """Bring what describes these parts up to date, or else remove it: readers do without."""
    # A part that is a link belongs to the dataset around the link, and to that around its target.
    parts = {Path(locate(path)) for path in paths for locate in (os.path.abspath, os.path.realpath)}
    for folder in sorted({folder for part in parts for folder in part.parents}):
        try:
            if (folder / "_metadata").is_file():
                yield from _refresh_summary(folder / "_metadata", parts)
        except (OSError, KnnpruneError) as error:
            yield _may_be_outdated(folder / "_metadata", error)
    for part in sorted(parts):
        try:
            _remove_stale_checksums(part)
        except OSError as error:
            yield _may_be_outdated(_checksums_of(part), error)


def _may_be_outdated(path: Path, error: Exception) -> Remark:
    return Remark.warning(
        "outdated-metadata", f"{_shown(path)} may be out of date; remove it: {reason(error)}"
    )


def _refresh_summary(path: Path, replaced: set[Path]) -> Iterator[Remark]:
    """Rebuild `_metadata`, which repeats the footers of all parts."""
    try:
        old = pq.read_metadata(path)
        names = dict.fromkeys(old.row_group(at).column(0).file_path for at in range(old.num_row_groups))
    except (pa.ArrowException, ValueError, IndexError):
        return  # some other program's file of that name
    if replaced.isdisjoint((path.parent / name).resolve() for name in names):
        return
    try:
        new = _joined_footers(path.parent, list(names))
    except (pa.ArrowException, OSError, RuntimeError) as error:
        path.unlink()
        problem = f"{_shown(path)} was out of date and is removed, as it cannot be rebuilt: {reason(error)}"
        yield Remark.warning("metadata-removed", problem)
    else:
        if old.num_row_groups != new.num_row_groups or any(
            old.row_group(at) != new.row_group(at) for at in range(old.num_row_groups)
        ):
            sink = pa.BufferOutputStream()
            new.write_metadata_file(sink)
            write_outputs([(path, bytes(sink.getvalue()))])
            yield Remark.note("metadata-rebuilt", f"{_shown(path)} is rebuilt for the pruned parts")
    _remove_stale_checksums(path)


def _joined_footers(folder: Path, names: list[str]) -> pq.FileMetaData:
    footers = [pq.read_metadata(folder / name) for name in names]
    for footer, name in zip(footers, names, strict=True):
        footer.set_file_path(name)
    for footer in footers[1:]:
        footers[0].append_row_groups(footer)
    return footers[0]


def _shown(path: Path) -> str:
    return printable(str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path))


def _checksums_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.crc")


def _remove_stale_checksums(path: Path) -> None:
    """Hadoop, and so Spark, refuses a file that does not match the checksums beside it."""
    sidecar = _checksums_of(path)
    if not sidecar.is_file() or not (stored := sidecar.read_bytes()).startswith(_HADOOP_MAGIC):
        return
    if path.exists():
        # After the magic come the size of a block and each block's CRC-32, all big-endian.
        block_size = int.from_bytes(stored[4:8])
        with path.open("rb") as stream:
            blocks = iter(lambda: stream.read(block_size), b"")
            if stored[8:] == b"".join(zlib.crc32(block).to_bytes(4) for block in blocks):
                return
    sidecar.unlink()
