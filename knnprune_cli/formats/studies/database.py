"""A consistent copy of an SQLite database, taken without writing to it or leaving a file beside it."""

import os
import re
import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from ...storage.loading import Source
from ...storage.names import STANDARD_STREAM

SIGNATURE = b"SQLite format 3\0"
_TABLES = {"studies", "trials", "trial_params", "version_info"}
_SECONDS_TO_WAIT_FOR_A_WRITER = 30
_WRITE_AHEAD_LOG = slice(18, 20), b"\2\2"  # where the header says that the database keeps one, and how


def looks_like_optunas(path: Path, head: bytes) -> bool:
    """After a crash, a database can be read only without regard to its last transaction."""
    for parameters in (_read_only(path, head), "immutable=1"):
        with suppress(sqlite3.Error), closing(_connect(path, parameters)) as connection:
            return _has_optunas_tables(connection)
    return False


def copy_of_studies(source: Source) -> sqlite3.Connection | None:
    """Return a copy in memory, or `None` if the database is not Optuna's."""
    origin = source.origin
    is_on_disk = source.stamp is not None and not origin.compression and origin.path != STANDARD_STREAM
    path = Path(os.path.realpath(origin.path))
    if is_on_disk and not _has_abandoned_log(path):
        try:
            return _copy_of(_connect(path, _read_only(path, source.head)))
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise
    # SQLite needs a file. And after a search was killed, it must write to one to undo the last transaction.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        copy.write_bytes(source.whole())
        for suffix in ("-journal", "-wal") if is_on_disk else ():
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
        return _copy_of(sqlite3.connect(copy))


def _has_abandoned_log(path: Path) -> bool:
    """A write-ahead log without its index. On Windows, even a reader would create the index."""
    return os.path.exists(f"{path}-wal") and not os.path.exists(f"{path}-shm")


def _read_only(path: Path, head: bytes) -> str:
    """Even a reader would create a write-ahead log. Where there is none, nobody has the database open."""
    place, mark = _WRITE_AHEAD_LOG
    is_at_rest = head[place] == mark and not os.path.exists(f"{os.path.realpath(path)}-wal")
    return "immutable=1" if is_at_rest else "mode=ro&readonly_shm=1"


def _connect(path: Path, parameters: str) -> sqlite3.Connection:
    # SQLite takes no host in a URI, so that of a Windows share becomes a part of the path.
    uri = re.sub(r"^file://(?!/)", "file:////", path.absolute().as_uri())
    return sqlite3.connect(f"{uri}?{parameters}", uri=True, timeout=_SECONDS_TO_WAIT_FOR_A_WRITER)


def _copy_of(original: sqlite3.Connection) -> sqlite3.Connection | None:
    """A search that is running has to wait only while the pages are copied."""
    with closing(original):
        # The read lock is taken here, with a time limit. `backup` would wait for it without end.
        original.execute("BEGIN")
        if not _has_optunas_tables(original):
            return None
        copy = sqlite3.connect(":memory:")
        original.backup(copy)
        return copy


def _has_optunas_tables(connection: sqlite3.Connection) -> bool:
    return _TABLES.issubset(
        name for (name,) in connection.execute("SELECT name FROM sqlite_master").fetchall()
    )
