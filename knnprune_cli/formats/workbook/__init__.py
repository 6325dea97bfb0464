"""Workbooks: xlsx, xls and ods are read with python-calamine, and xlsx is written with XlsxWriter."""

from ...printable import quoted
from ...storage.loading import Source
from ...tables.choice import Candidate, choose_table
from ...tables.options import ReadOptions
from ...tables.table import Table
from .sheets import open_workbook
from .table import WorksheetTable
from .writing import write

__all__ = ["read", "write"]


def read(source: Source, options: ReadOptions) -> Table | None:
    workbook = open_workbook(source, options.max_size)
    if workbook is None:
        return None
    if options.table in workbook.names:
        return WorksheetTable(workbook, options.table, options)
    names = workbook.names if options.table else workbook.visible_names
    tables = [WorksheetTable(workbook, name, options) for name in names if workbook.sheet(name).grid]
    if not options.table:  # A sheet of notes or settings is not what was meant.
        tables = [table for table in tables if table.row_count and sum(table.columns.numeric) > 1] or tables
    candidates = [Candidate(table.sheet_name, table.row_count, len(table.columns.names)) for table in tables]
    table = tables[choose_table(candidates, options.table, source.origin)]
    if len(workbook.names) > 1 and not options.table:
        table.notes.append(source.origin.says(f"read the sheet {quoted(table.sheet_name)}"))
    return table
