"""From rows to values. pyarrow parses block after block; Python takes only the few rows around an odd one."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from knnprune.arrays import Floats, Indices

from ...tables.options import BLANKS
from ...tables.values.cells import GAPS
from ...tables.values.numpy_bridge import copy_values, from_strings, reader_of
from .blocks import map_blocks
from .dialect import Dialect
from .lines import Lines
from .splitting import filled, split

_PYTHON_ROWS = 256
_PIECES = 16
_SPACE, _TAB, _LF, _CR, _QUOTE = b' \t\n\r"'

# Arrow would set up a handler of its own for each block, though a block takes only milliseconds.
pa.enable_signal_handlers(False)


class Parser(NamedTuple):
    """Reads the cells of lines. A row needs `least_cells`, and may not outgrow the dialect."""

    lines: Lines
    dialect: Dialect
    least_cells: int

    def cells(self, line: int) -> list[str]:
        cells, width = split(self.lines.text(line), self.dialect.delimiter), self.dialect.width
        has_comment = self.dialect.delimiter == BLANKS and len(cells) > width and cells[width].startswith("%")
        return cells[:width] if has_comment else cells

    def is_whole(self, cells: list[str]) -> bool:
        return self.least_cells <= len(cells) and filled(cells) <= self.dialect.width

    def numbers(self, rows: Indices, columns: Sequence[int], give_up: bool) -> Floats:
        """Return NaN for a cell that is no number, and for all of a row that is not whole."""
        out = np.empty((len(rows), len(columns)))

        notations = [self.dialect.notation(column) for column in columns]
        kinds = [pa.string() if column in self.dialect.notations else pa.float64() for column in columns]

        def store(block: slice, table: pa.Table) -> None:
            for at, column in enumerate(table.columns):
                if column.type == pa.string():
                    out[block, at] = [notations[at].to_float(cell.strip()) for cell in column.to_pylist()]
                else:
                    copy_values(column, out[block, at], np.nan)

        def floats(cells: list[str]) -> list[float]:
            if not self.is_whole(cells):
                return [np.nan] * len(columns)
            return [notation.to_float(cells[at]) for at, notation in zip(columns, notations, strict=True)]

        for block in self._with_pyarrow(rows, dict(zip(columns, kinds, strict=True)), store):
            out[block] = [floats(self.cells(line)) for line in rows[block].tolist()]
            if give_up and np.isnan(out[block]).any():
                out[block.stop :] = np.nan
                break
        return out

    def strings(self, rows: Indices, columns: Sequence[int]) -> list[pa.ChunkedArray]:
        """Return columns of text, in which padding may remain. A cell that a row lacks is empty."""
        found: dict[int, list[pa.ChunkedArray]] = {}

        def store(block: slice, table: pa.Table) -> None:
            found[block.start] = table.columns

        for block in self._with_pyarrow(rows, dict.fromkeys(columns, pa.string()), store):
            padded = [self.cells(line) + [""] * (max(columns) + 1) for line in rows[block].tolist()]
            found[block.start] = [from_strings([cells[column] for cells in padded]) for column in columns]
        pieces = [found[start] for start in sorted(found)]
        chunks = [[chunk for piece in pieces for chunk in piece[at].chunks] for at in range(len(columns))]
        return [pa.chunked_array(column, pa.string()) for column in chunks]

    def _with_pyarrow(
        self,
        rows: Indices,
        kinds: dict[int, pa.DataType],
        store: Callable[[slice, pa.Table], None],
    ) -> Iterator[slice]:
        """Store each block that pyarrow can parse, and yield, in order, the small ones that it cannot."""

        def attempt(block: slice) -> slice | None:
            table = self._parse(rows[block], kinds)
            if table is None:
                return block
            store(block, table)
            return None

        def narrow(block: slice) -> Iterator[slice]:
            if block.stop - block.start <= _PYTHON_ROWS:
                yield block
                return
            edges = np.linspace(block.start, block.stop, _PIECES + 1, dtype=int).tolist()
            for piece in filter(None, map(attempt, map(slice, edges, edges[1:]))):
                yield from narrow(piece)

        step = self.lines.lines_per_block()
        for block in filter(None, map_blocks(attempt, len(rows), step, self.lines.threads)):
            yield from narrow(block)

    def _parse(self, block: Indices, kinds: dict[int, pa.DataType]) -> pa.Table | None:
        dialect, quotes = self.dialect, self.lines.has_quotes
        text = np.frombuffer(self.lines.gather(block), np.uint8)
        if dialect.delimiter == BLANKS:
            text = _single_blanks(text, quotes)
        elif quotes:
            text = _unpadded_quotes(text, dialect.delimiter)
        if dialect.fortran and pa.string() not in kinds.values():
            text = text + ((text | 0x20) == ord("d"))  # D becomes E, in either case
        names = [str(column) for column in range(dialect.width)]
        wanted = {str(column): kind for column, kind in kinds.items()}
        try:
            table = pyarrow.csv.read_csv(
                # Without a last line end, pyarrow would accept a quote that is never closed.
                reader_of(text, ending=b"\n"),
                # One Arrow block holds it all, as no row may be longer than a block.
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 2),
                pyarrow.csv.ParseOptions(delimiter=dialect.delimiter, newlines_in_values=quotes),
                pyarrow.csv.ConvertOptions(
                    include_columns=list(wanted),
                    column_types=wanted,
                    null_values=GAPS,
                    decimal_point=dialect.decimal,
                ),
            )
        except (pa.ArrowInvalid, pa.ArrowKeyError):
            return None
        # A stray quote makes pyarrow run rows together.
        return table if table.num_rows == len(block) else None


def _single_blanks(text: NDArray[np.uint8], quotes: bool) -> NDArray[np.uint8]:
    """Return the rows with one space between cells, and none before the first or after the last."""
    blank = (text == _SPACE) | (text == _TAB)
    if quotes:
        blank &= ~np.logical_xor.accumulate(text == _QUOTE)
    if _TAB in text:
        text = np.where(blank, np.uint8(_SPACE), text)
    line_end = (text == _LF) | (text == _CR)
    surplus = blank & np.append((blank | line_end)[1:], True)
    if surplus.any():
        text = text[~surplus]
    leading = (text == _SPACE) & np.append(True, ((text == _LF) | (text == _CR))[:-1])
    return text[~leading] if leading.any() else text


def _unpadded_quotes(text: NDArray[np.uint8], delimiter: str) -> NDArray[np.uint8]:
    """Return the rows without the spaces before opening quotes, which pyarrow would not see as such."""
    quotes = np.flatnonzero(text == _QUOTE)
    opening = quotes[::2][text[quotes[::2] - 1] == _SPACE]
    if not len(opening):
        return text
    solid = np.flatnonzero(text != _SPACE)
    before = np.searchsorted(solid, opening) - 1
    starts = np.where(before < 0, 0, solid[before] + 1)
    at_cell_start = (before < 0) | np.isin(text[starts - 1], [ord(delimiter), _LF, _CR])
    edges = np.zeros(len(text), np.int8)
    edges[starts[at_cell_start]], edges[opening[at_cell_start]] = 1, -1
    kept: NDArray[np.uint8] = text[np.cumsum(edges, dtype=np.int8) == 0]
    return kept
