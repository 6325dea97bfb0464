"""Kept rows as text: copied from text inputs where that can be, and else spelled out."""

import re

from ...tables.kept import Kept
from ...tables.table import Table
from .copying import are_alike, copy_rows
from .table import TextTable

_OCTAVE_ROW_COUNT = rb"((?:[#%].*\n)?[#%] name: .*\n[#%] type: .*\n[#%] rows: )\d+"


def write(kept: Kept, format_name: str) -> bytes:
    shares = [
        (table, rows)
        for table, rows in kept.shares()
        if table.row_count or table is kept.inputs.model or (kept.per_set and _has_empty_sets(table))
    ]
    texts = [(table, rows) for table, rows in shares if isinstance(table, TextTable)]
    same_format = len(texts) == len(shares) and all(table.format_name == format_name for table, _ in texts)
    can_copy = same_format and are_alike([table for table, _ in texts])
    if can_copy and not kept.added:
        return _with_row_count(copy_rows(texts, kept.per_set), len(kept.rows))
    from .spelling import spell_rows

    return spell_rows(kept, format_name, texts if can_copy else None)


def _with_row_count(text: bytes, row_count: int) -> bytes:
    """Octave loads a matrix only if its header counts the rows right."""
    match = re.match(_OCTAVE_ROW_COUNT, text) if text.startswith((b"#", b"%")) else None
    return text if match is None else b"%s%d%s" % (match[1], row_count, text[match.end() :])


def _has_empty_sets(table: Table) -> bool:
    return isinstance(table, TextTable) and table.closes_sets
