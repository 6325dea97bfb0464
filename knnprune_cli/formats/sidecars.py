"""After files were replaced: the other files of their dataset that describe them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Protocol, cast

from ..storage.datasets import is_parquet_file
from . import BY_NAME
from .format import Format
from .names import format_named

Say = Callable[[str], object]


class FolderModule(Protocol):
    """What the module of a format that `reads_folders` offers besides."""

    def refresh_sidecars(self, paths: list[Path], note: Say, warn: Say) -> None: ...


def refresh_sidecars(paths: Iterable[str | Path], note: Say, warn: Say) -> None:
    """Leave nothing stale that describes these files, any of which may have been replaced."""
    parts: defaultdict[Format, list[Path]] = defaultdict(list)
    for path in map(Path, paths):
        named = BY_NAME["parquet"] if is_parquet_file(path) else format_named(path)
        if named and named.reads_folders:
            parts[named].append(path)
    for named, files in parts.items():
        cast(FolderModule, named.module()).refresh_sidecars(files, note, warn)
