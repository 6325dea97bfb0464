"""A sheet as a table. Its cells are spelled as text, so that titles, headers and totals are found alike."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from ...errors import KnnpruneError
from ...flag_names import Flag
from ...printable import quoted
from ...remarks import Remark, Tell
from ...tables.choice import Candidate
from ...tables.options import OpenOptions
from ...tables.table import Table
from ...tables.values.notation import reads_either_way
from ..text.content import Content
from ..text.encoding import Encoding
from ..text.line_kinds import EMPTY
from ..text.table import TextTable
from .columns import text_column, typed_column
from .details import Position
from .grid import Cell
from .lines import as_text, digits_in_texts, only_proven_mark
from .sheets import Workbook
from .times import doubt_about_binary_times, doubt_about_conversion

_ONLY_OF_TEXT = ("delimiter", "encoding")


class WorksheetTable(TextTable):
    table_name: str

    def __init__(self, workbook: Workbook, name: str, options: OpenOptions) -> None:
        self.table_name, self._workbook, self._asked = name, workbook, options
        grid, uncomputed, doubtful = workbook.sheet(name)
        self._transposed_rows = grid.rows_to_transpose(options.skip_rows) if options.transpose else []
        if options.transpose:
            grid = grid.transposed(self._transposed_rows)
            options = replace(options, skip_rows=0)
        self._grid, self.transposed = grid, options.transpose
        self.line_name = "column" if options.transpose else "row"
        # A cell that holds a number has no decimal mark, so it says nothing about those that hold text.
        typed = digits_in_texts(grid)
        settled = options.decimal or only_proven_mark(typed)
        decimal = settled or "."
        text = as_text(grid, decimal)
        super().__init__(
            Content(text), Encoding(), workbook.origin, replace(options, delimiter="\t", decimal=decimal)
        )
        self.format_name, self.why_irreplaceable = workbook.format_name, "its other sheets and its formatting"
        for at, digits in enumerate(typed):
            if not settled and any("," in each and reads_either_way(each) for each in digits):
                self.dialect.notations[at] = self.dialect.notation(at)._replace(in_doubt=True)
        self._borrows_mark = {
            at
            for at, digits in enumerate(typed)
            if settled
            and not options.decimal
            and not only_proven_mark([digits])
            and any(
                "." in each if decimal == "," else "," in each for each in digits if reads_either_way(each)
            )
        }
        """The columns in which `1.250` is a thousand only because of the decimal mark in other columns."""
        self.remarks += workbook.remarks
        if uncomputed:
            warning = self._on_formulas(uncomputed, "has a formula that was never computed")
            self.remarks.append(warning)
            if sum(self.columns.numeric) < 2:
                self.why_objectives_needed = warning.text
        if doubtful:
            problem = "has a formula that shows 0 or nothing, and may never have been computed"
            self.remarks.append(self._on_formulas(doubtful, problem))
        self._mention_empty_row()
        self._warn_of_tables_side_by_side()

    @property
    def candidate(self) -> Candidate:
        return Candidate(self.table_name, self.row_count, len(self.columns.names))

    def tables_in_file(self) -> Sequence[Candidate]:
        # Another sheet may lack the rows that --skip-rows passes over in this one.
        options = OpenOptions(transpose=self._asked.transpose, max_size=self._asked.max_size)
        found = []
        for name in self._workbook.names:
            with suppress(KnnpruneError):  # A sheet that cannot be read is no table to choose.
                found += [self] if name == self.table_name else filled_sheets(self._workbook, [name], options)
        return [table.candidate for table in found]

    def how_read(self) -> dict[str, str]:
        """The delimiter and the encoding are those of our own text, and say nothing about the workbook."""
        of_text = {key: value for key, value in super().how_read().items() if key not in _ONLY_OF_TEXT}
        is_hidden = self.table_name not in self._workbook.visible_names
        return {
            "workbook": self._workbook.kind,
            "sheet": self.table_name + " (hidden)" * is_hidden,
            **of_text,
        }

    def _on_formulas(self, places: list[Position], problem: str) -> Remark:
        if self.transposed:
            rows = {row for row, _ in places}
            columns = [at for at, row in enumerate(self._transposed_rows) if row in rows]
        else:
            columns = sorted({column for _, column in places})
        if cited := [self.columns.cite(at) for at in columns if at < len(self.columns.names)]:
            problem += f"; such formulas are in {', '.join(cited)}"
        message = f"{problem}; recalculate the file in a spreadsheet, and save it"
        return Remark.warning("uncomputed-formulas", self.origin.says(message, f"row {places[0][0] + 1}"))

    def _mention_empty_row(self) -> None:
        """pandas writes a row of NaN as an empty one, and a row of errors may look the same."""
        top = self.rows[0] if self.row_count else len(self._grid.cells)
        empty = np.flatnonzero(self.lines.kinds[top:] == EMPTY) + top
        if not len(empty):
            return
        place = self.lines.place(empty[0])
        outcome = f"so it is not a row, and {Flag.INDICES} does not count it"
        if not self._workbook.shows_errors:
            message = self.origin.says(f"is empty or holds only errors, {outcome}", place)
            self.remarks.append(Remark.warning("empty-row", message))
        elif empty[0] < self.rows[-1]:
            self.remarks.append(Remark.note("empty-row", self.origin.says(f"is empty, {outcome}", place)))

    def _warn_of_tables_side_by_side(self) -> None:
        columns = zip(self.columns.numeric, np.count_nonzero(self._grid.kinds, axis=0) > 0, strict=False)
        blocks = groupby(columns, key=lambda column: column[1])
        if sum(sum(numeric for numeric, _ in block) > 1 for _, block in blocks) > 1:
            message = f"has tables side by side, which are read as one; {Flag.OBJECTIVES} picks the columns"
            warning = Remark.warning("tables-side-by-side", self.origin.says(message))
            self.remarks_without_objectives.append(warning)

    def stored_columns(self, rows: Indices) -> list[list[Cell]]:
        """Return the cells of some rows as the sheet holds them, column by column."""
        columns: list[list[Cell]] = self._grid.cells[self.rows[rows]].T.tolist()
        while len(columns) > len(self.columns.names) and set(columns[-1]) <= {""}:
            columns.pop()
        return columns

    def doubts_about_reading(self, columns: list[list[Cell]]) -> list[Remark]:
        """Return a warning for each of the `stored_columns` that may differ from what the file holds."""
        is_binary = self._workbook.kind in ("xls", "xlsb")
        return self._about_columns(map(doubt_about_binary_times, columns)) if is_binary else []

    def _about_columns(self, doubts: Iterable[str | None]) -> list[Remark]:
        named = zip(range(len(self.columns.names)), doubts, strict=False)
        return [
            Remark.warning("value-changed", self.origin.says(doubt, self.columns.cite(at)))
            for at, doubt in named
            if doubt
        ]

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        parsed = super().typed_rows(rows, objectives, tell)
        return self._with_carried_cells(parsed, rows, objectives, typed_column, tell)

    def literal_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        parsed = super().literal_rows(rows, objectives, tell)
        return self._with_carried_cells(parsed, rows, objectives, text_column, tell)

    def _with_carried_cells(
        self,
        parsed: pa.Table,
        rows: Indices,
        objectives: Sequence[int],
        as_column: Callable[[list[Cell]], pa.ChunkedArray],
        tell: Tell,
    ) -> pa.Table:
        """Only objectives go out as the numbers that they were read as. Any other `64,128` is a text."""
        stored = self.stored_columns(rows)[: parsed.num_columns]
        for doubt in self.doubts_about_reading(stored) + self._about_columns(
            map(doubt_about_conversion, stored)
        ):
            tell(doubt)
        for at in sorted(self._borrows_mark.intersection(objectives)) if len(rows) else ():
            mark = quoted(self.decimal)
            problem = f"is read with thousands separators, as other columns have the decimal mark {mark}"
            remedy = f"if that is wrong, give {Flag.DECIMAL}"
            message = self.origin.says(f"{problem}; {remedy}", self.columns.cite(at))
            tell(Remark.warning("thousands-separator", message))
        arrays = [
            parsed.column(at) if at in objectives else as_column(cells) for at, cells in enumerate(stored)
        ]
        return pa.Table.from_arrays(arrays, parsed.column_names[: len(arrays)])

    def with_header(self, header: bool) -> Table:
        return WorksheetTable(self._workbook, self.table_name, replace(self._asked, header=header))


def filled_sheets(workbook: Workbook, names: Iterable[str], options: OpenOptions) -> list[WorksheetTable]:
    return [WorksheetTable(workbook, name, options) for name in names if workbook.sheet(name).grid.cells.size]
