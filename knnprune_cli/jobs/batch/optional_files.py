"""Files that lie among archives and may be none: settings in JSON, a workbook of notes, our own reports.

Unless it was asked for, such a file is *optional*. It never fails a batch, takes another file's output, or
is replaced.
"""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import KnnpruneError
from ...formats import FORMATS
from ...formats.names import format_named, head_of, holds_studies, may_be_archive
from ...printable import plural
from ...storage.datasets import is_parquet_file
from ...storage.names import compression_named, extension

if TYPE_CHECKING:
    from ...inputs.model import Solutions

_FEWEST_ROWS_OF_A_FRONT = 4
# How --report, --stats-json and the --json of stats and compare begin.
_OWN_DOCUMENT = (
    rb'\{"input": ".*", "output": ".*", "status": '
    rb'|\{\s*"rows_in": \d+,\s*"rows_out": '
    rb'|\[\s*\{\s*"file": ".*",\s*"(?:rows|group|set)": '
)


def is_optional(path: Path, patterns: list[str]) -> bool:
    """Tell whether a file was found by chance: in a folder, or by `patterns` that do not name its kind."""
    if not patterns and (is_oddly_named_part(path) or holds_studies(path)):
        return True
    if not may_be_archive(path) or any(extension(path) in pattern.lower() for pattern in patterns):
        return False
    return not (patterns and is_text_in_disguise(path))


def is_oddly_named_part(path: Path) -> bool:
    """Parquet under another name may be a part, as `part-00000.c000` is, or a backup."""
    return format_named(path) is None and not path.name.startswith("_") and is_parquet_file(path)


def is_lock_file(path: Path) -> bool:
    """Excel keeps `~$front.xlsx` beside an open `front.xlsx`."""
    return path.name.startswith("~$") and may_be_archive(path)


def is_text_in_disguise(path: Path) -> bool:
    """Octave saves plain text as `.mat`, and many programs as `.xls`."""
    if not may_be_archive(path) or compression_named(path) or (head := head_of(path)) is None:
        return False
    signatures = [each.signature for each in FORMATS if each.signature and each.extensions]
    return not any(re.match(signature, head, re.DOTALL) for signature in signatures)


def is_own_document(path: Path) -> bool:
    """Our reports have rows of numbers, but are no archives."""
    return re.match(_OWN_DOCUMENT, head_of(path) or b"") is not None


def refuse_likely_settings(solutions: "Solutions") -> None:
    """`{"rates": [0.1, 0.2], "sizes": [32, 64]}` reads as a table, too."""
    is_small = solutions.inputs.row_count < _FEWEST_ROWS_OF_A_FRONT
    is_parquet = solutions.inputs.tables[0].format_name == "parquet"
    if not is_parquet and (not solutions.objectives or (solutions.guessed and is_small)):
        raise KnnpruneError(f"has {plural(solutions.inputs.row_count, 'row')}, and may be a file of settings")
