"""Which rows pass a condition of `--where`."""

from decimal import Decimal, InvalidOperation

import numpy as np

from knnprune.arrays import Mask

from ..errors import UsageError
from ..flag_names import Flag
from ..printable import quoted
from ..tables.conditions import OPERATORS
from ..tables.table import Table
from ..tables.values.cells import is_gap, is_number, respelled
from .request import RowTest

_EXACT_WHOLE_NUMBERS = 2**53
_TRUTH_VALUES = {"true": "1", "false": "0"}


def passing_rows(table: Table, columns: list[int], condition: RowTest) -> list[Mask]:
    """Mark, for each of the columns, the rows that pass."""
    bound = None if condition.is_text else _number(condition.value, ".")
    numeric = [column for column in columns if table.columns.numeric[column]]
    if bound is None and numeric and not condition.is_text:
        _refuse_text_among_numbers(table, numeric[0], condition)
    passing = {} if bound is None else _passing_as_floats(table, numeric, condition.operator, bound)
    for column in set(columns).difference(passing):
        codes, cells = table.distinct_texts(column)
        passing[column] = np.array([_passes(cell, table.decimal, condition, bound) for cell in cells], bool)[
            codes
        ]
    return [passing[column] for column in columns]


def _passing_as_floats(table: Table, columns: list[int], operator: str, bound: Decimal) -> dict[int, Mask]:
    """Test those of the numeric columns whose text is not needed, each in the precision that it has."""
    rounded = {column: table.rounded_like(column, float(bound)) for column in columns}
    columns = [column for column in columns if rounded[column] is not None or _floats_will_do(bound)]
    compare, passing = OPERATORS[operator], {}
    for column, values in zip(
        columns, table.numbers(columns, give_up=False).T if columns else (), strict=True
    ):
        if rounded[column] is not None:
            passing[column] = compare(values, rounded[column]) & ~np.isnan(values)
        # A cell of words differs from any number, but an empty one fails: only their text tells which.
        elif operator != "!=" or not np.isnan(values).any():
            passing[column] = compare(values, float(bound))
    return passing


def _refuse_text_among_numbers(table: Table, column: int, condition: RowTest) -> None:
    """`cost<1,5` and `cost<mass` would compare as text, and keep rows at random."""
    if condition.operator not in ("==", "!=") or is_number(condition.value.replace("nan", "")):
        problem = f"{table.columns.cite(column)} holds numbers, and {quoted(condition.value)} is not a number"
        raise UsageError(table.origin.says(f"{Flag.WHERE}: {problem}; write a number such as 1.5 or 1e9"))


def _floats_will_do(bound: Decimal) -> bool:
    """Seeds and identifiers are written out in more digits than a float has."""
    return bound.as_tuple().exponent != 0 or bound.copy_abs() < _EXACT_WHOLE_NUMBERS


def _passes(cell: str, decimal: str, condition: RowTest, bound: Decimal | None) -> bool:
    compare, value = OPERATORS[condition.operator], condition.value
    if not cell:
        return False
    if bound is None:
        is_truth_value = not condition.is_text and value.lower() in _TRUTH_VALUES
        return bool(compare(cell.lower(), value.lower()) if is_truth_value else compare(cell, value))
    if (number := _number(_TRUTH_VALUES.get(cell.lower(), cell), decimal)) is not None:
        return bool(compare(number, bound))
    return condition.operator == "!=" and not is_gap(cell) and not is_number(cell)


def _number(text: str, decimal: str) -> Decimal | None:
    try:
        number = Decimal(respelled(text, decimal) or "nan")
    except InvalidOperation:  # an exponent of twenty digits
        return None
    return None if number.is_nan() else number
