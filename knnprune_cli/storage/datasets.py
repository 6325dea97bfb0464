"""Parquet parts among other files, and the tables whose log decides which of their parts count.

A Delta, Iceberg or Hudi table keeps the parts of earlier versions beside the current ones. Read as plain
files they give deleted rows, and a part that is replaced no longer matches the log.
"""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..errors import KnnpruneError
from ..printable import printable
from .loading import HEAD_BYTES

_ICEBERG_VERSION = re.compile(r"(v?\d+(-.*)?|[0-9a-f-]{36})(\.gz)?\.metadata\.json(\.gz)?")
_FOLDERS_REMEMBERED = 1024


def begins_as_parquet(head: bytes) -> bool:
    """Text may begin with the same four letters, but holds no zero byte."""
    return head.startswith(b"PAR1") and b"\0" in head


def is_parquet_file(path: Path) -> bool:
    """Tell by its content whether a regular file is Parquet. One that cannot be read is not."""
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as stream:
            return begins_as_parquet(stream.read(HEAD_BYTES))
    except OSError:
        return False


class VersionedTable(NamedTuple):
    kind: str
    log: Path
    """The folder of its log, which lies in the table's own."""

    def __str__(self) -> str:
        return f"{printable(str(self.log.parent))} is {self.kind} table"

    def reading_error(self) -> KnnpruneError:
        return KnnpruneError(f"{self}, which keeps outdated parts; export its rows as plain Parquet")


class VersionedTables:
    """Finds the table that a file belongs to. One instance serves many files without searching twice."""

    def __init__(self) -> None:
        self._around = lru_cache(_FOLDERS_REMEMBERED)(self._search_upwards)
        self._real_folder = lru_cache(_FOLDERS_REMEMBERED)(os.path.realpath)

    def owner_of(self, path: str | Path) -> VersionedTable | None:
        """Return the table of which a file is a part, or a piece of the log, also through a link."""
        folder = os.path.dirname(path)
        real = os.path.dirname(os.path.realpath(path)) if os.path.islink(path) else self._real_folder(folder)
        for place in (os.path.abspath(folder), real):
            table = self._around(place)
            if table and (Path(place).is_relative_to(table.log) or is_parquet_file(Path(path))):
                return table
        return None

    def refuse_replacing(self, path: str | Path) -> None:
        if os.path.isfile(path) and (table := self.owner_of(path)):
            raise KnnpruneError(
                f"{printable(str(path))} is not replaced: {table}, and replacing the file would damage it"
            )

    def _search_upwards(self, folder: str) -> VersionedTable | None:
        parent = os.path.dirname(folder)
        return _table_at(Path(folder)) or (None if parent == folder else self._around(parent))


def _table_at(folder: Path) -> VersionedTable | None:
    for kind, name in (("a Delta", "_delta_log"), ("a Hudi", ".hoodie")):
        if os.path.isdir(folder / name):
            return VersionedTable(kind, folder / name)
    try:
        names = os.listdir(folder / "metadata")
    except OSError:
        return None
    is_iceberg = any(map(_ICEBERG_VERSION.fullmatch, names))
    return VersionedTable("an Iceberg", folder / "metadata") if is_iceberg else None
