"""Kept rows from text to text, byte for byte, with the lines around them that still hold."""

import re
from collections.abc import Sequence

import numpy as np

from knnprune.arrays import Indices

from .line_kinds import COMMENT, CONTENT, DROPPED, EMPTY, PROPERTY
from .table import TextTable

Share = tuple[TextTable, Indices]

_LINE_END = re.compile(rb"\r\n|\r(?!\r)|\n")


def are_alike(tables: Sequence[TextTable]) -> bool:
    """Tell whether the rows of all inputs can stand under the top of the first."""
    first, with_rows = tables[0], [table for table in tables if table.row_count]
    spellings = {
        (table.dialect.delimiter, table.decimal, table.dialect.width, *table.dialect.notations.items())
        for table in with_rows
    }
    same_names = all(
        table.columns.names == first.columns.names or not table.columns.named for table in tables
    )
    return len(spellings) <= 1 and same_names


def copy_rows(shares: Sequence[Share], per_set: bool) -> bytes:
    """Return the top of the first input, and the kept rows of all."""
    first = shares[0][0]
    found = _LINE_END.search(first.lines.raw(0))
    line_end = found[0] if found else b"\n"
    marks_sets = first.closes_sets or any(PROPERTY in table.lines.kinds for table, _ in shares)
    text = bytearray()

    def end_line() -> None:
        if text and not text.endswith((b"\r", b"\n")):
            text.extend(line_end)

    def end_set() -> None:
        end_line()
        last_line = text[-4096:].strip().splitlines()[-1:]
        if not (last_line and last_line[0].startswith(b"#") and (marks_sets or last_line[0] == b"#")):
            text.extend(b"#" + line_end if marks_sets else line_end)

    for position, (table, rows) in enumerate(shares):
        if position:
            end_set() if per_set else end_line()
        keep = _lines_to_copy(table, rows, per_set, first=position == 0, last=position == len(shares) - 1)
        if first.closes_sets:
            keep = keep[table.lines.kinds[keep] != EMPTY]
        text += table.lines.gather(keep)
        table.lines.confirm(keep)
    if first.closes_sets:
        end_set()
    return first.encoding.restore(bytes(text))


def _lines_to_copy(table: TextTable, rows: Indices, per_set: bool, first: bool, last: bool) -> Indices:
    lines, kinds = table.lines, table.lines.kinds
    top, end = (table.rows[0], table.rows[-1] + 1) if table.row_count else (len(kinds), len(kinds))
    keep = kinds != CONTENT if per_set else np.zeros(len(kinds), bool)
    keep[:top] = first
    # A set may have properties and no rows, so the sets begin at the first property.
    properties = np.flatnonzero(kinds[:top] == PROPERTY)
    if len(properties) and per_set and not first:
        keep[properties[0] : top] = np.isin(kinds[properties[0] : top], (PROPERTY, COMMENT))
    elif len(properties) and not per_set and table.closes_sets and table.row_count:
        closed = np.flatnonzero(kinds[:top] == COMMENT)[-1]
        keep[properties[0] : closed + 1] = False  # Pooled rows are one set, with no empty ones before it.
    keep[table.rows[rows]] = True
    if last and end < len(kinds) and kinds[end] == COMMENT and lines.text(end).strip() == "#":
        keep[end] = True
    return np.flatnonzero(keep & (kinds != DROPPED))
