"""Kept rows as an xlsx workbook of one sheet. A cell that was text stays text, and is never a formula."""

import datetime
import io
import math
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from ...errors import KnnpruneError
from ...printable import quoted
from ...remarks import Remark
from ...tables.converting import as_plain_values, flat_table
from ...tables.kept import Kept
from ...tables.values.numbers import fits_a_float
from ...tables.values.spelling import Plain, spell
from .grid import Cell
from .table import WorksheetTable
from .times import FIRST_SURE_DAY, NumberFormat, StoredTime

if TYPE_CHECKING:
    from xlsxwriter.worksheet import Worksheet

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 16_384, 32_767
_DIGITS_SHOWN = 15
_CREATED = datetime.datetime(2000, 1, 1)  # With no time stamp, equal rows give equal files.
_TIME_FORMATS = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
    datetime.timedelta: "[h]:mm:ss",
}


class _ExactFloat(float):
    """XlsxWriter formats a number to 16 digits, and a float can need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


def write(kept: Kept, format_name: str) -> bytes:
    import xlsxwriter

    names, columns = _columns(kept)
    # An empty row stands between sets, as an empty line does in text.
    positions = np.arange(len(kept.rows))
    places = (positions + kept.needs_header + np.searchsorted(kept.set_starts(), positions, "right")).tolist()
    _check_fit(names, columns, row_count=places[-1] + 1 if places else 0)
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "use_zip64": True}) as book:
        book.set_properties({"created": _CREATED})
        sheet = book.add_worksheet()
        style = cache(lambda number_format: book.add_format({"num_format": number_format}))
        for at, (name, cells) in enumerate(zip(names, columns, strict=True)):
            if kept.needs_header:
                _write_text(sheet, 0, at, name)
            for row, cell in zip(places, cells, strict=True):
                _write_cell(sheet, row, at, cell, style)
        if kept.needs_header:
            sheet.freeze_panes(1, 0)
        sheet.autofit()
        for at, cells in enumerate(
            columns
        ):  # autofit goes by the number, and a date that is too wide shows as ###
            if StoredTime in map(type, cells):
                sheet.set_column(at, at, max(len(str(cell)) for cell in (names[at], *cells)) + 2)
    return stream.getvalue()


def _columns(kept: Kept) -> tuple[list[str], list[list[Cell]]]:
    """Return the names and the cells. Cells from sheets with the same columns go out as they are."""
    names = kept.inputs.output_names()
    sheets = [
        (table, table.stored_columns(rows))
        for table, rows in kept.shares()
        if isinstance(table, WorksheetTable) and table.columns.names == kept.inputs.model.columns.names
    ]
    if len(sheets) == len(kept.inputs.tables) and all(len(share) == len(names) for _, share in sheets):
        for table, share in sheets:
            for doubt in table.doubts_about_reading(share):
                kept.tell(doubt)
        stored = [[cell for _, share in sheets for cell in share[at]] for at in range(len(names))]
        return [*names, *kept.added], [*stored, *(_cells(kept, *added) for added in kept.added.items())]
    table = flat_table(kept)
    return table.column_names, [
        _cells(kept, *each) for each in zip(table.column_names, table.columns, strict=True)
    ]


def _cells(kept: Kept, name: str, column: pa.ChunkedArray) -> list[Cell]:
    values = as_plain_values(kept, name, column)
    if "" in values and None in values:
        problem = f"column {quoted(name)} has nulls and empty texts, both written as empty cells"
        kept.tell(Remark.warning("value-changed", problem))
    return list(map(_cell, values))


def _cell(value: Plain) -> Cell:
    """A number is written as text if a spreadsheet would change it: NaN, infinity, or a long identifier."""
    if isinstance(value, bool) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, int | Decimal) and abs(value) < 10**_DIGITS_SHOWN and fits_a_float(value):
        return float(value)
    return spell(value)


def _write_cell(
    sheet: "Worksheet", row: int, column: int, cell: Cell, style: Callable[[NumberFormat], object]
) -> None:
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, _ExactFloat(cell))
    elif isinstance(cell, StoredTime):
        sheet.write_number(row, column, _ExactFloat(cell.days), style(cell.number_format))
    elif isinstance(cell, datetime.date) and cell.toordinal() < FIRST_SURE_DAY.toordinal():
        _write_text(sheet, row, column, str(cell))
    else:
        sheet.write_datetime(row, column, cell, style(_TIME_FORMATS[type(cell)]))


def _write_text(sheet: "Worksheet", row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # which XlsxWriter would take for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)


def _check_fit(names: list[str], columns: list[list[Cell]], row_count: int) -> None:
    advice = "write CSV or Parquet instead"
    if row_count > _MOST_ROWS or len(names) > _MOST_COLUMNS:
        raise KnnpruneError(
            f"a sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns; {advice}"
        )
    for name, cells in zip(names, columns, strict=True):
        if any(isinstance(cell, str) and len(cell) > _LONGEST_TEXT for cell in (name, *cells)):
            problem = f"has a text of over {_LONGEST_TEXT:,} characters, which no cell of a sheet holds"
            raise KnnpruneError(f"column {quoted(name)} {problem}; {advice}")
