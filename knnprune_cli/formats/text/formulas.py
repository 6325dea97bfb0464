"""Cells of a text file that a spreadsheet would run as formulas. Quotes around a cell do not prevent that."""

import re
from collections.abc import Iterable, Sequence

from ...printable import excerpt, plural, quoted
from ...tables.values.cells import is_number, means_number

# Signs with nothing after them, such as the `-` of a missing value, are text to a spreadsheet.
# Plain negative numbers are ruled out here already, as a table can hold millions of them.
_STARTS_LIKE_FORMULA = re.compile(r"(?!-[0-9]+\.?[0-9]*\Z)\s*[=+@-]+\s*[^\s=+@-]")
# What follows a number may be a unit, but with one of these it may be a call or another operand.
_BEYOND_A_UNIT = re.compile(r"[(#&|!]")
# As we spell it from a workbook, and in ISO 8601 from any other format.
_NEGATIVE_DURATION = re.compile(r"-\d+ days?, \d+:\d\d:\d\d(?:\.\d+)?|-P(?:T?[\d.]+[YMDHS])+")
_MOST_NAMED_COLUMNS = 5


def is_formula(cell: str) -> bool:
    """Tell whether a spreadsheet would run a cell. A signed number or duration is none, even with a unit.

    >>> [is_formula(cell) for cell in ("=1+1", "@x", "-O2", "-1.5e-3", "-2.5%", "-")]
    [True, True, True, False, False, False]
    """
    if not _STARTS_LIKE_FORMULA.match(cell) or is_number(cell := cell.strip()):
        return False
    if _NEGATIVE_DURATION.fullmatch(cell):
        return False
    return not means_number(cell) or _BEYOND_A_UNIT.search(cell) is not None


def inert(cell: str) -> str:
    """Return a cell with an apostrophe before it, if a spreadsheet would otherwise run it."""
    return f"'{cell}" if is_formula(cell) else cell


def _first_formula(cells: Iterable[str]) -> str | None:
    return next(filter(is_formula, filter(_STARTS_LIKE_FORMULA.match, cells)), None)


def formula_warning(names: Iterable[str], columns: Iterable[Sequence[str]]) -> str | None:
    """Return a warning that names the columns with a formula in a cell or in their name, if there are any."""
    examples = {
        quoted(name): example
        for name, cells in zip(names, columns, strict=True)
        if (example := _first_formula([*cells, name]))
    }
    if not examples:
        return None
    listed = ", ".join(list(examples)[:_MOST_NAMED_COLUMNS])
    if len(examples) > _MOST_NAMED_COLUMNS:
        listed += f" and {plural(len(examples) - _MOST_NAMED_COLUMNS, 'other')}"
    subject = f"column {listed} has" if len(examples) == 1 else f"columns {listed} have"
    first = excerpt(next(iter(examples.values())))
    return (
        f"{subject} text that a spreadsheet would run as a formula, such as {first}; "
        "it is written unchanged, and an .xlsx output keeps it as text"
    )
