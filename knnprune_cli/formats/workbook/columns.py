"""A sheet's cells as Arrow's columns."""

import datetime

import numpy as np
import pyarrow as pa

from ...tables.values.narrowing import EXACT_INTEGERS
from ...tables.values.numpy_bridge import from_numpy, from_strings
from .grid import Cell
from .times import StoredTime

_NUMPY_TIMES = {
    datetime.date: ("M8[D]", np.int32, pa.date32()),
    datetime.datetime: ("M8[us]", np.int64, pa.timestamp("us")),
    datetime.timedelta: ("m8[us]", np.int64, pa.duration("us")),
}


def spell_cell(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    return str(int(cell)) if isinstance(cell, float) and _is_whole(cell) else str(cell)


def _is_whole(number: float) -> bool:
    return abs(number) < EXACT_INTEGERS and str(number).endswith(".0") and str(number) != "-0.0"


def text_column(cells: list[Cell]) -> pa.ChunkedArray:
    return from_strings(list(map(spell_cell, cells)))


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
    return from_strings(list(map(spell_cell, cells)), valid)
