"""A text input as a table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices

from ...flag_names import Flag
from ...printable import excerpt, plural, quoted, spans
from ...remarks import Remark, Tell
from ...storage.origin import Origin
from ...tables.options import BLANKS, OpenOptions
from ...tables.table import Table
from ...tables.values.cells import is_gap, is_number, respell_column
from ...tables.values.numpy_bridge import from_strings
from .content import Content
from .encoding import Encoding
from .last_line import CUT_OFF
from .line_kinds import CONTENT, EMPTY, PROPERTY
from .lines import Lines
from .splitting import in_quotes, split
from .structure import find_structure

_FORMAT_NAMES = {"\t": "tsv", BLANKS: "blanks"}
_DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", BLANKS: "spaces or tabs"}
_SPANS_LISTED, _LINES_LOOKED_UP = 8, 200


class TextTable(Table):
    """Rows are `lines` of the file, so that the kept ones can go out byte for byte."""

    surely_a_table = False
    line_name = "line"
    """What a line was in the input, if the text was made from something else."""

    def __init__(self, content: Content, encoding: Encoding, origin: Origin, options: OpenOptions) -> None:
        self.encoding, self._options = encoding, options
        self.lines = Lines(content, origin, options, self.line_name)
        self.lines.check_lengths()
        found = find_structure(self.lines, options)
        self.parser, self.rows, self.closes_sets = found.parser, found.rows, found.closes_sets
        self._header_lines, self.lines_of_prose = found.header_lines, found.lines_of_prose
        self.dialect = found.parser.dialect
        self.decimal = self.dialect.decimal
        super().__init__(
            origin, _FORMAT_NAMES.get(self.dialect.delimiter, "csv"), len(self.rows), found.columns
        )
        self.why_unreadable, self.why_objectives_needed = found.why_unreadable, found.why_objectives_needed
        self.remarks = found.remarks
        if encoding.guessed:
            text = f"not UTF-8, so read as {encoding.name} (see {Flag.ENCODING})"
            self.remarks.append(Remark.note("guessed-encoding", origin.says(text)))

    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        return self.parser.numbers(self.rows, columns, give_up)

    def column(self, column: int) -> pa.ChunkedArray:
        return self.parser.strings(self.rows, [column])[0]

    def several_columns(self, columns: Sequence[int]) -> list[pa.ChunkedArray]:
        return self.parser.strings(self.rows, columns) if columns else []

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        from ...tables.values.narrowing import narrowed

        names, columns = self._literals(rows, without_units=objectives)
        arrays = [narrowed(cells, at in objectives) for at, cells in enumerate(columns)]
        return pa.Table.from_arrays(arrays, names)

    def literal_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        names, columns = self._literals(rows)
        return pa.Table.from_arrays(list(map(from_strings, columns)), names)

    def fault(self, row: int, column: int) -> str:
        cells = self.parser.cells(self.rows[row])
        place = self.place(row)
        if not self.parser.is_whole(cells):
            expected = len(self.columns.names)
            text = excerpt(self.lines.text(self.rows[row]).strip())
            problem = f"{text} has {plural(len(cells), 'cell')} where the table has {expected}"
            place += f", {self.columns.cite(len(cells))}" if len(cells) < expected else ""
        else:
            cell = cells[column]
            place += f", {self.columns.cite(column)}"
            objection = self.dialect.notation(column).objection(cell) or "is not a finite number"
            problem = f"{excerpt(cell)} {objection}" if cell else "is empty"
        is_cut = self.last_row_looks_cut and row == self.row_count - 1
        hint = f" (the line {CUT_OFF})" if is_cut else self._if_no_row(row, cells)
        return self.origin.says(problem + hint, place)

    def _if_no_row(self, row: int, cells: list[str]) -> str:
        """Return the flags that help if a bad row is in truth a heading."""
        if self.transposed:  # --skip-rows counts the lines of the input, which are columns here
            return ""
        if self.lines.number(self.rows[row]) <= self.lines_of_prose:
            flag = f"{Flag.SKIP_ROWS} {self.lines_of_prose}"
            return f" (the rows seem to start below some prose; if so, use {flag})"
        if row == 0 and not self.columns.named:
            return f" (if this is not a row, see {Flag.HEADER} and {Flag.SKIP_ROWS})"
        if any(is_number(cell) or is_gap(cell) for cell in cells if cell):
            return ""
        flag = f"{Flag.SKIP_ROWS} {self.lines.number(self.rows[row]) - 1}"
        if row == 0:
            return f" (if this is the header, use {flag})"
        is_set_off = self.lines.kinds[self.rows[row] - 1] == EMPTY and row + 1 < self.row_count
        return f" (if another table starts here, {flag} reads that one)" if is_set_off else ""

    def place(self, row: int) -> str:
        return f"solution {row + 1}" if self.transposed else self.lines.place(self.rows[row])

    def set_starts(self) -> Indices:
        if not self.row_count or self.rows[-1] - self.rows[0] == self.row_count - 1:
            return super().set_starts()
        separators = np.cumsum((self.lines.kinds != CONTENT) & (self.lines.kinds != PROPERTY))
        return np.flatnonzero(np.diff(separators[self.rows], prepend=-1))

    def how_read(self) -> dict[str, str]:
        delimiter, header = self.dialect.delimiter, self._header_lines
        facts = {
            "encoding": self.encoding.name + " with a byte-order mark" * bool(self.encoding.mark),
            "delimiter": _DELIMITER_NAMES.get(delimiter, quoted(delimiter)),
            "decimal mark": "comma" if self.decimal == "," else "point",
            "header": "from a comment" if self.columns.named else "none",
        }
        if self.columns.named and header:
            facts["header"] = " and ".join(map(self.lines.place, header))
        is_passed_over = np.ones(len(self.lines.kinds), np.bool_)
        is_passed_over[self.rows] = is_passed_over[list(header)] = False
        if len(passed_over := np.flatnonzero(is_passed_over)):
            found = spans(map(self.lines.number, passed_over[:_LINES_LOOKED_UP]))
            is_cut = len(found) > _SPANS_LISTED or len(passed_over) > _LINES_LOOKED_UP
            listed = ", ".join(found[:_SPANS_LISTED] + ["..."] * is_cut)
            facts["passed over"] = f"{plural(len(passed_over), self.line_name)} ({listed})"
        return facts

    def reread_for(self, row_count: int) -> Table:
        # Only where the content cannot tell whether the first line is a header may the count do so.
        lost_to_title = self.row_count < row_count and not self.columns.named
        is_doubted = self.why_unreadable or self.why_objectives_needed
        if not (is_doubted or lost_to_title or not any(self.columns.numeric)):
            return self
        other = self.with_header(self.row_count > row_count)
        return other if other.row_count == row_count else self

    def with_header(self, header: bool) -> Table:
        """Read the input again, as with `--header` or `--no-header`."""
        return type(self)(
            self.lines.content, self.encoding, self.origin, replace(self._options, header=header)
        )

    def whole_lines(self, rows: Indices) -> list[str] | None:
        """Return the text of some rows, if each has one cell for each column, so that more can follow."""
        lines, width, delimiter = (
            self.lines.texts(self.rows[rows]),
            len(self.columns.names),
            self.dialect.delimiter,
        )
        if delimiter == BLANKS:  # where a comment may follow the cells
            is_whole = all(len(line.split()) == width and '"' not in line for line in lines)
        elif self.lines.has_quotes:
            is_whole = all(
                line.count('"') % 2 == 0 and len(split(line, delimiter)) == width for line in lines
            )
        else:
            is_whole = all(line.count(delimiter) == width - 1 for line in lines)
        return lines if is_whole else None

    def _literals(
        self, rows: Indices, without_units: Sequence[int] = ()
    ) -> tuple[list[str], list[list[str]]]:
        """Return names and columns of cells, with numbers spelled as other programs read them."""
        names = self.columns.names
        arrays = self.parser.strings(self.rows[rows], range(max(self.dialect.width, len(names))))
        self.lines.confirm(self.rows[rows])
        columns = [self._unpadded(array.to_pylist(), rows, at) for at, array in enumerate(arrays)]
        while len(columns) > len(names) and not any(columns[-1]):
            columns.pop()
        for at, numeric in enumerate(self.columns.numeric):
            notation = self.dialect.notation(at)
            if at in without_units:
                columns[at] = [notation.respelled(cell) or cell for cell in columns[at]]
            elif numeric:
                columns[at] = respell_column(columns[at], notation.for_export)
        return names + [""] * (len(columns) - len(names)), columns

    def _unpadded(self, cells: list[str], rows: Indices, column: int) -> list[str]:
        """Take the padding from a column's cells. Inside the quotes of a text it is part of that text."""
        bare = [cell.strip(" \t") for cell in cells]
        if bare == cells or not self.lines.has_quotes or any(self.columns.numeric[column : column + 1]):
            return bare
        lines = self.lines.texts(self.rows[rows])
        return [
            cell if in_quotes(cell) in line else text
            for cell, text, line in zip(cells, bare, lines, strict=True)
        ]
