"""The cells of a workbook's sheets, as Python values."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Literal, NamedTuple
from zipfile import ZipFile

from ...errors import KnnpruneError
from ...printable import reason
from ...storage.loading import Source
from ...storage.origin import Origin
from ...tables.values.cells import means_number
from ..zipped import opened_zip, unpacked_size
from .details import Details, Position
from .ods_xml import ods_details
from .times import TIME_TYPES, StoredTime, Time
from .xls_records import xls_details
from .xlsx_xml import WORKBOOK, cells_spanned, xlsx_details

Cell = bool | int | float | str | Time | StoredTime
"""An empty cell is an empty string."""

Kind = Literal["xlsx", "xlsb", "xls", "ods"]

_BYTES_PER_CELL = 32  # A sheet is held as a full rectangle, however few of its cells are filled.
_XLS_STREAMS = ("Workbook".encode("utf-16-le"), "Book\0".encode("utf-16-le"))
_ODS_ERROR = b'calcext:value-type="error"'
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Worksheet(NamedTuple):
    grid: list[list[Cell]]
    """The rows from the very first, without the empty columns to their left."""
    uncomputed: list[Position]
    """The formulas with no result, by their places in the grid."""
    doubtful: list[Position]
    """The formulas whose result may be a placeholder."""


class Workbook:
    def __init__(self, source: Source, kind: Kind, max_size: int, has_macros: bool = False) -> None:
        import python_calamine as calamine

        self.origin, self.kind, self._max_size = source.origin, kind, max_size
        self.format_name = "xlsx" if kind == "xlsx" and not has_macros else "xls"
        self.shows_errors = kind == "xlsx"
        """calamine gives #DIV/0! as an empty cell. Only the XML of xlsx tells the two apart."""
        self.warnings: list[str] = []
        self._data = source.whole()
        with _reported(self.origin):
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(self._data))
        sheets = [each for each in self._book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.visible_names = [
            each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible
        ]
        self._sheets: dict[str, Worksheet] = {}

    def sheet(self, name: str) -> Worksheet:
        if name not in self._sheets:
            with _reported(self.origin):
                self._sheets[name] = self._load(name)
        return self._sheets[name]

    def _load(self, name: str) -> Worksheet:
        sheet = self._book.get_sheet_by_name(name)
        if sheet.end:
            width = sheet.end[1] + 1 - (sheet.start or sheet.end)[1]
            self.origin.check_size((sheet.end[0] + 1) * width * _BYTES_PER_CELL, self._max_size)
        values = sheet.to_python()
        details = self._details(name, values, sheet.start or (0, 0))
        corrected: dict[Position, Cell] = {**details.times, **details.errors, **details.uncomputed}
        corners = [*filter(None, (sheet.start, sheet.end)), *corrected]
        if not corners:
            return Worksheet([], [], [])
        rows, columns = zip(*corners, strict=True)
        left, width, height = min(columns), max(columns) + 1 - min(columns), max(rows) + 1
        self.origin.check_size(height * width * _BYTES_PER_CELL, self._max_size)
        grid: list[list[Cell]] = [[""] * width for _ in range(height)]
        first_row, first_column = sheet.start or (0, left)
        for row, cells in enumerate(values, first_row):
            grid[row][first_column - left : first_column - left + len(cells)] = cells
        for (row, column), cell in corrected.items():
            grid[row][column - left] = cell
        _fill_down(grid, left, sheet.merged_cell_ranges or details.merged)
        uncomputed, doubtful = (
            sorted((row, column - left) for row, column in each)
            for each in (details.uncomputed, details.doubtful)
        )
        return Worksheet(grid, uncomputed, doubtful)

    def _details(self, name: str, values: Sequence[Sequence[Cell]], start: Position) -> Details:
        match self.kind:
            case "xlsx":
                return xlsx_details(ZipFile(io.BytesIO(self._data)), name, _times_among(values, start))
            case "ods":
                return ods_details(ZipFile(io.BytesIO(self._data)), name)
            case "xls":
                return xls_details(self._data, self._book.sheet_names.index(name))
        return Details()


def _times_among(values: Sequence[Sequence[Cell]], start: Position) -> dict[Position, Time]:
    if TIME_TYPES.isdisjoint(map(type, chain.from_iterable(values))):  # many times faster than the search
        return {}
    return {
        (row, column): cell
        for row, cells in enumerate(values, start[0])
        for column, cell in enumerate(cells, start[1])
        if isinstance(cell, Time)
    }


def _fill_down(grid: list[list[Cell]], left: int, merged: list[tuple[Position, Position]]) -> None:
    """Give each row the value of a cell that spans it, as pandas' outer index does.

    A heading stays as it is. It is told from a label by having no number in any of its rows.
    """
    for (top, column), (bottom, _) in sorted(merged):
        at = column - left
        if top >= len(grid) or not 0 <= at < len(grid[top]):
            continue
        # The next label ends a range, since pandas writes ranges into ods that are too long.
        end = next(
            (row for row in range(top + 1, min(bottom + 1, len(grid))) if grid[row][at] != ""), bottom + 1
        )
        if any(map(_is_number, chain.from_iterable(grid[top:end]))):
            for cells in grid[top + 1 : end]:
                if set(cells) != {""}:
                    cells[at] = grid[top][at]


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and means_number(cell))


def open_workbook(source: Source, max_size: int) -> Workbook | None:
    """Return `None` for a container that holds something else."""
    if not source.head.startswith(b"PK"):
        data = source.whole()
        if _ENCRYPTED in data:
            raise source.origin.error("is locked with a password; save a copy without one")
        return Workbook(source, "xls", max_size) if any(stream in data for stream in _XLS_STREAMS) else None
    with opened_zip(source) as container:
        members = container.namelist()
        is_excel = any(member.lower().startswith(("xl/workbook.", "xl\\workbook.")) for member in members)
        if not is_excel and not (b"opendocument.spreadsheet" in source.head or _is_ods(container)):
            return None
        source.origin.check_size(unpacked_size(container), max_size)
        has_ods_errors = False
        for member in members:
            # Reading proves the sizes. And calamine ends the process if it cannot allocate a sheet.
            xml = container.read(member)
            source.origin.check_size(cells_spanned(xml) * _BYTES_PER_CELL, max_size)
            has_ods_errors |= _ODS_ERROR in xml
    kind: Kind = "xlsx" if WORKBOOK in members else "xlsb" if is_excel else "ods"
    workbook = Workbook(source, kind, max_size, has_macros="xl/vbaProject.bin" in members)
    if has_ods_errors:
        message = "has errors such as #DIV/0!, which are read as empty cells; saved as xlsx, it keeps them"
        workbook.warnings.append(source.origin.says(message))
    return workbook


def _is_ods(container: ZipFile) -> bool:
    if "mimetype" not in container.namelist():
        return False
    with container.open("mimetype") as stream:
        return b"opendocument.spreadsheet" in stream.read(100)


@contextmanager
def _reported(origin: Origin) -> Iterator[None]:
    try:
        yield
    except (KnnpruneError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise origin.error(f"damaged workbook: {reason(error)}") from None
