"""Workbooks: xlsx, xls and ods are read with python-calamine, and xlsx is written with XlsxWriter."""

from ...flag_names import Flag
from ...printable import quoted
from ...remarks import Remark
from ...storage.loading import Source
from ...tables.choice import choose_table
from ...tables.options import OpenOptions
from ...tables.table import Table
from .opening import open_workbook
from .table import WorksheetTable, filled_sheets
from .writing import write

__all__ = ["read", "write"]


def read(source: Source, options: OpenOptions) -> Table | None:
    workbook = open_workbook(source, options.max_size)
    if workbook is None:
        return None
    if options.table in workbook.names:
        return WorksheetTable(workbook, options.table, options)
    if options.table:
        return _chosen(filled_sheets(workbook, workbook.names, options), options.table, source)
    tables = filled_sheets(workbook, workbook.visible_names, options)
    # A sheet of notes or settings is not what was meant.
    tables = [table for table in tables if table.row_count and sum(table.columns.numeric) > 1] or tables
    table = _chosen(_likeliest(tables), None, source)
    if len(workbook.names) > 1:
        why = f", as it is named like a front; {Flag.TABLE} NAME picks another" if len(tables) > 1 else ""
        text = source.origin.says(f"read the sheet {quoted(table.table_name)}{why}")
        table.remarks.append(Remark.note("chosen-table", text))
    return table


def _chosen(tables: list[WorksheetTable], asked: str | None, source: Source) -> WorksheetTable:
    return tables[choose_table([table.candidate for table in tables], asked, source.origin)]


def _likeliest(tables: list[WorksheetTable]) -> list[WorksheetTable]:
    """Return the one sheet that is named like a front, or else all of them, the likeliest first."""
    if len(tables) < 2:
        return tables
    from ..json.keys import names_a_front, names_a_history, names_settings, names_variables

    def doubts(table: WorksheetTable) -> tuple[bool, bool]:
        signs = (names_a_history, names_settings, names_variables)
        return any(sign(table.table_name) for sign in signs), not names_a_front(table.table_name)

    fronts = [table for table in tables if not any(doubts(table))]
    return fronts if len(fronts) == 1 else sorted(tables, key=doubts)
