"""After files were replaced: the other files of their dataset that describe them."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Protocol, cast

from ..remarks import Remark
from ..storage.datasets import is_parquet_file
from . import BY_NAME
from .format import Format
from .names import format_named


class FolderModule(Protocol):
    """What the module of a format that `reads_folders` offers besides."""

    def refresh_sidecars(self, paths: list[Path]) -> Iterable[Remark]: ...


def refresh_sidecars(paths: Iterable[str | Path]) -> list[Remark]:
    """Leave nothing stale that describes these files, any of which may have been replaced."""
    parts: defaultdict[Format, list[Path]] = defaultdict(list)
    for path in map(Path, paths):
        named = BY_NAME["parquet"] if is_parquet_file(path) else format_named(path)
        if named and named.reads_folders:
            parts[named].append(path)
    return [
        remark
        for named, files in parts.items()
        for remark in cast(FolderModule, named.module()).refresh_sidecars(files)
    ]
