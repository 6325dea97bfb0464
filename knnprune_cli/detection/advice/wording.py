"""What a warning is, and flags spelled so that they can be pasted."""

import shlex
from typing import NamedTuple

from ...archive.groups import pooled_runs
from ...archive.model import Archive
from ...tables.column_specs import spell


class Advice(NamedTuple):
    topic: str
    """The same words for every file, so that a batch can count them: "dominated rows" in 12 files."""
    text: str
    """What is wrong with this file, and the flag that cures it."""


def flag_for(flag: str, columns: list[int], archive: Archive, condition: str = "") -> str:
    """Return such as `-c cost,mass` or `--where 'f2<1e9'`."""
    return f"{flag} {shlex.quote(spell(columns, archive.merger.columns) + condition)}"


def group_by_flag(archive: Archive) -> str | None:
    """Return the `--group-by` that would keep pooled runs or generations apart."""
    if archive.groups is not None:
        return None
    pooled = list(pooled_runs(archive.merger, archive.all_row_numbers()))
    return flag_for("--group-by", pooled, archive) if pooled else None
