"""Valid rows have objectives that are all finite, unless `--invalid worst`, and positive under `--log`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Mask
from knnprune.selection.population import Invalid, usable_cells

from ..errors import KnnpruneError
from ..flag_names import Flag
from ..printable import plural
from ..remarks import Remark
from ..tables.table import Table


class BadCellError(KnnpruneError):
    """An objective's cell is no number. `objective` is its place among the objectives."""

    def __init__(self, fault: str, remedy: str = "", objective: int = 0) -> None:
        super().__init__(f"{fault}; {remedy}" if remedy else fault)
        self.fault, self.objective = fault, objective


class ValidRows(NamedTuple):
    values: Floats
    is_valid: Mask
    """Which of all rows have their `values` here."""
    remarks: list[Remark]


def read_values(
    table: Table, columns: Sequence[int], logarithmic: Sequence[bool], left_out: Mask, invalid: Invalid
) -> ValidRows:
    """Return the objectives of the valid rows that are not `left_out`."""
    values = table.numbers(columns, give_up=invalid == "error" and not left_out.any())
    remarks: list[Remark] = []
    usable = usable_cells(values, logarithmic, invalid)
    if invalid == "worst" and (count := np.count_nonzero(~np.isfinite(values).all(axis=1) & ~left_out)):
        text = table.origin.says(f"{plural(int(count), 'row')} with a missing or infinite value")
        remarks.append(Remark.note("invalid-rows-kept", text))
    if usable.all() and not left_out.any():
        return ValidRows(values, ~left_out, remarks)
    bad = ~usable.all(axis=1) & ~left_out
    valid = ~(bad | left_out)
    if bad.any():
        row = int(bad.argmax())
        column, at = min((columns[at], at) for at in np.flatnonzero(~usable[row]).tolist())
        fault = _fault(table, row, column, values[row, at])
        is_everywhere = bool(bad.all()) and len(bad) > 1
        if invalid == "drop":
            text = f"{plural(int(bad.sum()), 'invalid row')} left out; the first: {fault}"
            remarks.append(Remark.warning("invalid-rows-left-out", text))
        elif np.isfinite(values[row, at]):
            remedy = (
                ""
                if is_everywhere
                else f"; leave the column out of {Flag.LOG}, or leave such rows out with {Flag.INVALID} drop"
            )
            raise KnnpruneError(f"{fault}; {Flag.LOG} takes only positive values{remedy}")
        elif is_everywhere:
            raise BadCellError(
                fault, f"{Flag.OBJECTIVES} picks other columns (see {table.origin.inspect_command})", at
            )
        else:
            raise BadCellError(
                fault, f"{Flag.INVALID} drop leaves such rows out, and {Flag.INVALID} worst keeps them", at
            )
    return ValidRows(values[valid], valid, remarks)


def _fault(table: Table, row: int, column: int, value: float) -> str:
    if not np.isfinite(value):
        return table.fault(row, column)
    place = f"{table.place(row)}, {table.columns.cite(column)}"
    return table.origin.says(f"{value:g} has no logarithm, which {Flag.LOG} asks for", place)
