"""A sheet's cells as lines of text, and as columns."""

import datetime
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ...tables.values.cells import is_gap
from ...tables.values.narrowing import EXACT_INTEGERS
from ...tables.values.notation import Notation, proven_decimal, undressed
from ...tables.values.numpy_bridge import from_numpy, from_strings
from ..text.splitting import in_quotes
from .sheets import Cell
from .times import StoredTime

_HEADING_CELLS = 3  # a title, a name and a unit
_NUMPY_TIMES = {
    datetime.date: ("M8[D]", np.int32, pa.date32()),
    datetime.datetime: ("M8[us]", np.int64, pa.timestamp("us")),
    datetime.timedelta: ("m8[us]", np.int64, pa.duration("us")),
}


def rows_to_transpose(grid: list[list[Cell]], skipped: int) -> list[int]:
    """Titles and empty rows have no place among the columns."""
    rows = [row for row in range(skipped, len(grid)) if set(grid[row]) != {""}]
    titles = next((at for at, row in enumerate(rows) if not _is_lone_text(grid[row])), 0)
    return rows[titles:]


def _is_lone_text(row: list[Cell]) -> bool:
    return len(row) - row.count("") == 1 and all(isinstance(cell, str) for cell in row)


def digits_in_texts(column: Sequence[Cell]) -> list[str]:
    """Return the digits of those numbers that were typed as text, unless the column is mostly words."""
    texts = [cell.strip() for cell in column if isinstance(cell, str) and cell]
    digits = [parts.digits for parts in map(undressed, texts) if parts]
    words = len(texts) - len(digits) - _HEADING_CELLS
    return digits if 2 * words <= len(column) - column.count("") else []


def only_proven_mark(typed: list[list[str]]) -> str | None:
    proofs = ((proven_decimal(each), each) for digits in typed for each in digits)
    marks = {mark for mark, digits in proofs if mark and Notation(mark).respelled(digits)}  # as 1.2.3 is not
    return marks.pop() if len(marks) == 1 else None


def as_line(row: list[Cell], decimal: str) -> str:
    """Return a row as one line, however many breaks its cells hold, so that lines count as rows do."""
    if set(row) == {""}:
        return "\n"
    if isinstance(row[0], str) and row[0].startswith("#") and not is_gap(row[0]) and _is_lone_text(row):
        return " ".join(row[0].split()) + "\n"
    cells = (
        (cell and in_quotes(" ".join(cell.splitlines())))
        if isinstance(cell, str)
        else _spell(cell).replace(".", decimal)
        for cell in row
    )
    return "\t".join(cells) + "\n"


def _spell(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    return str(int(cell)) if isinstance(cell, float) and _is_whole(cell) else str(cell)


def _is_whole(number: float) -> bool:
    return abs(number) < EXACT_INTEGERS and str(number).endswith(".0") and str(number) != "-0.0"


def text_column(cells: list[Cell]) -> pa.ChunkedArray:
    return from_strings(list(map(_spell, cells)))


def _since_midnight(time: datetime.time) -> datetime.timedelta:
    return datetime.datetime.combine(datetime.date.min, time) - datetime.datetime.min


def typed_column(cells: list[Cell]) -> pa.ChunkedArray:
    """Return a column in the type that all its filled cells have, or else as text."""
    cells = [cell.value if isinstance(cell, StoredTime) else cell for cell in cells]
    if {datetime.time, datetime.timedelta} <= set(map(type, cells)):  # times, of which some exceed a day
        cells = [_since_midnight(cell) if isinstance(cell, datetime.time) else cell for cell in cells]
    valid = np.array([cell != "" for cell in cells], bool)
    filled = [cell for cell in cells if cell != ""]
    kinds = set(map(type, filled))
    padded = [filled[0] if cell == "" else cell for cell in cells] if filled else []
    if kinds == {bool}:
        return from_numpy(np.array(padded, bool), valid)
    if kinds and kinds <= {int, float}:
        numbers = np.array(padded, np.float64)
        return from_numpy(
            numbers.astype(np.int64) if all(map(_is_whole, numbers.tolist())) else numbers, valid
        )
    if kinds == {datetime.date, datetime.datetime}:  # a time of midnight comes as a bare date
        kinds = {datetime.datetime}
    if len(kinds) == 1 and (time := _NUMPY_TIMES.get(kinds.pop())):
        unit, ticks, kind = time
        return from_numpy(np.array(padded, unit).astype(ticks), valid).cast(kind)
    return from_strings(list(map(_spell, cells)), valid)
