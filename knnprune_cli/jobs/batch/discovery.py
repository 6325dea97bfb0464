"""Find the files that a batch's arguments stand for."""

import glob
import os
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ...errors import KnnpruneError
from ...flag_names import Flag
from ...formats.names import format_named, holds_studies, looks_like_archive, may_be_archive
from ...printable import printable
from ...storage.datasets import is_parquet_file
from .optional_files import is_lock_file, is_oddly_named_part, is_optional, is_own_document


class Input(NamedTuple):
    path: Path
    relative: Path
    """Its path below the folder, or below the glob's fixed start."""
    optional: bool


def find_inputs(argument: str, include: Sequence[str], out_dir: Path | None) -> Iterator[Input]:
    """Yield each file, in no set order.

    A named file is yielded even if it is missing: it then fails alone, like any other bad file.
    """
    path = Path(argument)
    if os.path.isdir(path):
        base, matches = path, iter([path])
    elif _has_wildcard(argument) and not os.path.lexists(path):
        base = Path(*takewhile(lambda part: not _has_wildcard(part), path.parts))
        matches = map(Path, glob.iglob(argument, recursive=True))
    else:
        yield Input(path, Path(path.name), optional=False)
        return

    own_outputs = _folder_within(out_dir, base)
    found = False
    for match in matches:
        for file in _files_at(match, base, include, own_outputs):
            if is_lock_file(file):
                continue
            found = True
            patterns = [*_including(file, base, include), *([path.name] if file == match else [])]
            yield Input(file, _below(file, base), is_optional(file, patterns))
    if not found:
        hint = f"; {Flag.INCLUDE} takes files with other extensions" if base == path and not include else ""
        raise KnnpruneError(f"{printable(argument)}: no files to prune{hint}")


def files_for(argument: str) -> list[tuple[str, bool]]:
    """Return the files in a folder of runs. Any other argument, such as a Parquet dataset, is one input.

    With each comes whether it is optional.
    """
    alone = [(argument, False)]
    if not os.path.isdir(argument):
        return alone
    files = []
    for file in _files_at(Path(argument), Path(argument), (), None):
        if is_parquet_file(file) or ((named := format_named(file)) and named.reads_folders):
            return alone
        if not (is_lock_file(file) or is_own_document(file)):
            files.append((str(file), is_optional(file, [])))
    return sorted(files) or alone


def _has_wildcard(text: str) -> bool:
    return any(character in text for character in "*?[")


def _below(file: Path, base: Path) -> Path:
    """Return the file's place in the mirrored tree, which a `..` after a wildcard must not leave."""
    return Path(*(part for part in file.relative_to(base).parts if part != os.pardir))


def _folder_within(folder: Path | None, base: Path) -> Path | None:
    """Return the real path of `folder` if a search from `base` would run into it."""
    if folder is None:
        return None
    real = _real(folder)
    return real if _real(base) in real.parents else None


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _files_at(match: Path, base: Path, include: Sequence[str], own_outputs: Path | None) -> Iterator[Path]:
    if own_outputs and _real(match).is_relative_to(own_outputs):
        return
    if not os.path.isdir(match):
        if not include or _is_included(match, base, include):
            yield match
        return
    try:
        entries = os.scandir(match)
    except OSError:
        yield match  # Reading it fails in turn, and is reported with the other failures.
        return
    with entries:
        for entry in entries:
            if entry.name.startswith("."):
                continue
            path = match / entry.name
            if entry.is_dir(follow_symlinks=False):
                yield from _files_at(path, base, include, own_outputs)
            elif _is_included(path, base, include) and _is_file(path, own_outputs):
                yield path


def _is_file(path: Path, own_outputs: Path | None) -> bool:
    """Tell a file from a pipe or a link to a folder. A broken link counts, so that it fails in the open."""
    if own_outputs and os.path.islink(path) and _real(path).is_relative_to(own_outputs):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


def _is_included(path: Path, base: Path, include: Sequence[str]) -> bool:
    if include:
        return bool(_including(path, base, include))
    return (
        looks_like_archive(path) or may_be_archive(path) or is_oddly_named_part(path) or holds_studies(path)
    )


def _including(path: Path, base: Path, include: Sequence[str]) -> list[str]:
    """Return the patterns that take a file."""
    return [
        pattern
        for pattern in include
        if fnmatch(path.name, pattern) or fnmatch(path.relative_to(base).as_posix(), pattern)
    ]
