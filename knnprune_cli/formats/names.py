"""What a file's name says about its format. Outputs follow their names; inputs are told by content."""

import os
import re
from contextlib import suppress
from pathlib import Path

from ..storage.names import compression_named, extension, uncompressed_name
from . import BY_EXTENSION, BY_NAME
from .format import Format

_HEAD_BYTES = 4096


def format_named(path: Path) -> Format | None:
    """Return the format that a file of this name is expected to have."""
    return BY_EXTENSION.get(extension(path))


def asks_for_more_than_lines(path: Path) -> bool:
    """Tell whether an output's name asks for a format that plain lines of text are not."""
    named = format_named(path)
    return named is not None and named.written_as is None and not named.is_text


def looks_like_archive(path: Path) -> bool:
    """Tell whether a file that was found in a folder must be an archive."""
    named = format_named(path)
    return named is not None and named.in_folders == "always" and not path.name.startswith(".")


def may_be_archive(path: Path) -> bool:
    """Tell whether a file is of a kind that holds archives and other things alike, as JSON does."""
    named = format_named(path)
    return named is not None and named.in_folders == "if_readable"


def head_of(path: Path) -> bytes | None:
    """A pipe is not to be read twice, and a file that cannot be read fails later, in the open."""
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return stream.read(_HEAD_BYTES)
    return None


def holds_studies(path: Path) -> bool:
    """Tell by its content whether a file holds Optuna's studies, as `.db` and `.log` may be anything."""
    head = head_of(path)
    if head is None or not re.match(BY_NAME["optuna"].signature, head):
        return False
    from .studies import is_optunas

    return is_optunas(path, head)


def with_format(path: Path, to: str | None, keep_extension: bool = False) -> Path:
    """Return the name that `path` takes when it is converted. Only text stays compressed.

    >>> [with_format(Path("run.csv.gz"), to).name for to in ("tsv", "parquet", None)]
    ['run.tsv.gz', 'run.parquet', 'run.csv.gz']
    >>> [with_format(Path("run.mat"), "csv", keep).name for keep in (False, True)]
    ['run.csv', 'run.mat.csv']
    """
    if to is None:
        return path
    bare, converted = uncompressed_name(path), BY_NAME[to]
    # In FUN.0 and FUN.1 the extension is all that tells the runs apart.
    is_known = looks_like_archive(path) or may_be_archive(path)
    stem = bare.stem if is_known and not keep_extension else bare.name
    packing = path.suffix if compression_named(path) and converted.is_text else ""
    return path.with_name(f"{stem}{converted.extensions[0]}{packing}")
