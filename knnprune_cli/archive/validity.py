"""Which rows are valid: those whose objectives are all finite numbers, and positive under `--log`."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Mask
from ..errors import KnnpruneError
from ..printable import plural
from ..tables.options import Invalid
from ..tables.table import Table


def read_values(
    table: Table,
    columns: Sequence[int],
    logarithmic: Sequence[bool],
    left_out: Mask,
    invalid: Invalid,
    guessed: bool,
) -> tuple[Floats, Mask]:
    """Return the objectives of the valid rows that are not `left_out`, and which those are."""
    values = table.numbers(columns, give_up=invalid == "error" and not left_out.any())
    usable = np.isfinite(values)
    for at in np.flatnonzero(logarithmic):
        usable[:, at] &= values[:, at] > 0
    if usable.all() and not left_out.any():
        return values, ~left_out
    bad = ~usable.all(axis=1) & ~left_out
    valid = ~(bad | left_out)
    if bad.any():
        row = int(bad.argmax())
        column, value = min((columns[at], values[row, at]) for at in np.flatnonzero(~usable[row]).tolist())
        _report(
            table,
            _fault(table, row, column, value),
            int(bad.sum()),
            _advice(bad, value, guessed and len(columns) > 2),
            invalid,
        )
    return values[valid], valid


def _fault(table: Table, row: int, column: int, value: float) -> str:
    if not np.isfinite(value):
        return table.fault(row, column)
    place = f"{table.place(row)}, {table.columns.cite(column)}"
    return table.origin.says(f"{value:g} has no logarithm, which --log asks for", place)


def _advice(bad: Mask, first_value: float, may_be_no_objective: bool) -> str:
    if not bad.all() or len(bad) == 1:
        other_way = ", and -c COLS or -c auto picks other objectives" if may_be_no_objective else ""
        return f"--invalid drop leaves such rows out{other_way}"
    return "it takes only positive values" if np.isfinite(first_value) else "--objectives picks other columns"


def _report(table: Table, fault: str, count: int, advice: str, invalid: Invalid) -> None:
    if invalid == "error":
        raise KnnpruneError(f"{fault}; {advice}")
    table.warnings.append(f"{plural(count, 'invalid row')} left out; the first: {fault}")
