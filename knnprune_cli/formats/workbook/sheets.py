"""The cells of a workbook's sheets, as Python values."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from knnprune.selection.workers import run_interruptibly

from ...errors import KnnpruneError
from ...printable import reason
from ...remarks import Remark
from ...storage.origin import Origin
from ...tables.values.cells import means_number
from .details import DetailReader, Position, cite_sheet
from .expansion import Extent, SizeLimit
from .grid import EMPTY, OTHER, Cell, Grid
from .times import Time

Kind = Literal["xlsx", "xlsb", "xls", "ods"]
Range = tuple[Position, Position]
Result = TypeVar("Result")


class Worksheet(NamedTuple):
    grid: Grid
    """The rows from the very first, without the empty columns to their left."""
    uncomputed: list[Position]
    """The formulas with no result, by their places in the grid."""
    doubtful: list[Position]
    """The formulas whose result may be a placeholder."""


class Workbook:
    def __init__(
        self, data: bytes, kind: Kind, reader: DetailReader, limit: SizeLimit, has_macros: bool = False
    ) -> None:
        import python_calamine as calamine

        self.origin, self.kind, self._reader, self._limit = limit.origin, kind, reader, limit
        self.format_name = "xlsx" if kind == "xlsx" and not has_macros else "xls"
        self.shows_errors = kind == "xlsx"
        """calamine gives #DIV/0! as an empty cell. Only the XML of xlsx tells the two apart."""
        message = "has errors such as #DIV/0!, which are read as empty cells; saved as xlsx, it keeps them"
        errors = Remark.warning("error-cells", self.origin.says(message))
        self.remarks = [errors] if reader.has_unplaced_errors else []
        self._book = self._in_calamine(lambda: calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)))
        self._numbers = {name: number for number, name in enumerate(self._book.sheet_names)}
        sheets = [each for each in self._book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.visible_names = [
            each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible
        ]
        self._sheets: dict[str, Worksheet] = {}

    def sheet(self, name: str) -> Worksheet:
        if name not in self._sheets:
            with reporting_damage(self.origin):
                self._sheets[name] = self._load(name)
        return self._sheets[name]

    def _in_calamine(self, call: Callable[[], Result]) -> Result:
        """calamine does not look for Ctrl-C, so it works in another thread."""
        return run_interruptibly(reporting_damage(self.origin)(call))

    def _load(self, name: str) -> Worksheet:
        self._reader.measure(name)
        grid, left, merged = self._as_calamine_reads(name)
        details = self._reader.details(name, self._numbers[name], _times_in(grid, left))
        corrected: dict[Position, Cell] = {**details.times, **details.errors, **details.uncomputed}
        grid, left = _enclosing(grid, left, list(corrected))
        for (row, column), cell in corrected.items():
            grid.put((row, column - left), cell)
        # An array formula and a merged label are stored once too.
        text_bytes = sum(map(len, details.uncomputed.values())) + _fill_down(
            grid, left, merged or details.merged
        )
        self._limit.add_sheet(cite_sheet(name), Extent(0, 1, 0, text_bytes))
        uncomputed, doubtful = (
            sorted((row, column - left) for row, column in each)
            for each in (details.uncomputed, details.doubtful)
        )
        return Worksheet(grid, uncomputed, doubtful)

    def _as_calamine_reads(self, name: str) -> tuple[Grid, int, list[Range] | None]:
        """Return the grid, how many columns lie to its left, and the merged ranges."""
        sheet = self._in_calamine(lambda: self._book.get_sheet_by_name(name))
        if sheet.start is None or sheet.end is None:
            return Grid.empty(0, 0), 0, sheet.merged_cell_ranges
        grid = Grid.of_rows(sheet.iter_rows(), sheet.end[0] + 1, sheet.width)
        return grid, sheet.start[1], sheet.merged_cell_ranges


def _times_in(grid: Grid, left: int) -> dict[Position, Time]:
    rows, columns = np.nonzero(grid.kinds == OTHER)
    cells = zip(rows.tolist(), (columns + left).tolist(), grid.cells[rows, columns].tolist(), strict=True)
    return {(row, column): cell for row, column, cell in cells if isinstance(cell, Time)}


def _enclosing(grid: Grid, left: int, positions: list[Position]) -> tuple[Grid, int]:
    """Return a grid that also has room for the `positions`, and how many columns lie to its left."""
    if not positions:
        return grid, left
    height, width = grid.cells.shape
    corners = [(0, left), (height - 1, left + width - 1)] if height else []
    rows, columns = zip(*corners, *positions, strict=True)
    first = min(columns)
    return grid.widened(max(rows) + 1, max(left - first, 0), max(columns) + 1 - first), first


def _fill_down(grid: Grid, left: int, merged: list[Range]) -> int:
    """Give each row the value of a cell that spans it, as pandas' outer index does. Return the bytes added.

    A heading stays as it is. It is told from a label by having no number in any of its rows.
    """
    cells, kinds = grid
    text_bytes = 0
    for (top, column), (bottom, _) in sorted(merged):
        at = column - left
        if top >= min(bottom, len(cells)) or not 0 <= at < cells.shape[1] or kinds[top, at] == EMPTY:
            continue
        # The next label ends a range, since pandas writes ranges into ods that are too long.
        labels = np.flatnonzero(kinds[top + 1 : bottom + 1, at])
        end = top + 1 + labels[0] if len(labels) else bottom + 1
        if any(map(_is_number, cells[top:end].flat)):
            rows = top + 1 + np.flatnonzero(kinds[top + 1 : end].any(axis=1))
            cells[rows, at], kinds[rows, at] = cells[top, at : at + 1], kinds[top, at]
            text_bytes += len(rows) * len(str(cells[top, at]))
    return text_bytes


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and means_number(cell))


@contextmanager
def reporting_damage(origin: Origin) -> Iterator[None]:
    try:
        yield
    except (KnnpruneError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise origin.error(f"damaged workbook: {reason(error)}") from None
