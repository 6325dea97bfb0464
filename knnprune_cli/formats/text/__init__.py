"""Delimited text. It takes whatever no other format has claimed."""

from ...remarks import Remark
from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from .encoding import decode
from .last_line import CUT_OFF, unended_line
from .table import TextTable
from .writing import write

__all__ = ["read", "write"]


def read(source: Source, options: OpenOptions) -> Table:
    if options.transpose:
        from .transposing import transposed_text

        return transposed_text(*decode(source, options), source.origin, options)
    omitted = unended_line(source, options) if options.complete_lines else None
    table = TextTable(*decode(source, options, omitted.start if omitted else None), source.origin, options)
    if omitted:
        omitted.record_in(table)
    elif _ends_in_cut_row(table):
        table.last_row_looks_cut = True
        if table.parser.is_whole(table.parser.cells(table.rows[-1])):  # Else it is named as a bad row.
            problem = source.origin.says(CUT_OFF, table.place(table.row_count - 1))
            table.remarks.append(Remark.warning("cut-last-line", problem))
    return table


def _ends_in_cut_row(table: TextTable) -> bool:
    if not table.row_count or bytes(table.lines.raw(table.rows[-1])).endswith((b"\r", b"\n")):
        return False
    from .cut_rows import last_row_looks_cut

    return last_row_looks_cut(table.parser, table.rows)
