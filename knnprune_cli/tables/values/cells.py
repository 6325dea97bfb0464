"""What a cell of text holds: a number, a gap, something that was meant as a number, or words."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cache

from .units import CURRENCY, UNIT

_FLAGS = re.ASCII | re.IGNORECASE
_NUMBER = r"[+-]?(?:(?:\d+(?:[{0}]\d*)?|[{0}]\d+)(?:[ed][+-]?\d+)?|inf|infinity|nan)"
_EITHER_NUMBER = re.compile(rf"{_NUMBER.format('.')}|[+-]?\d+,\d+(?:[ed][+-]?\d+)?", _FLAGS)
# A name such as f1 or obj_2 is spared the time that the long patterns take to compile.
_MAY_HOLD_NUMBER = re.compile(r"(?![^\W\d]+\d+$).*\d", re.DOTALL)
_DECORATED_NUMBER = r"""
    (?:tensor|array|np\.float\d+)?[\[({]* [-+\u2212~<>]? [$€£¥]? \s? -?
    (?: \d+(?:[.,]\d+|\.)? | \d{1,3}(?:[.,'\s]\d{3})+(?:[.,]\d+)? ) (?:[eE][+-]?\d+)?
    (?: [\])}]*;? | \s?[%$€£¥] | \s[^\d\s]{1,6} | kg|mm|cm|km|ms|s|kW | \s*\#.* )
    | (?:-?\d?\.\d+[DE][+-]\d\d){2,}  # Fortran's fields, run together
"""
_VISUAL_CPP_NANS = ("nan(ind)", "-nan(ind)")
_FAILURE = re.compile(r"fail\w*|err(or)?|time ?out|crash\w*|infeasible|invalid|missing|\*+", re.IGNORECASE)
SPREADSHEET_ERROR = r"#(?:N/A|NV\b|N/D|DIV/0!|[A-Z]{3,9}[!?](?![^\s,;|]))"
_SPREADSHEET_ERROR = re.compile(SPREADSHEET_ERROR)
GAPS = ("", "-", "?", "NA", "N/A", "na", "n/a", "<NA>", "None", "none", "null", "NULL", "#N/A")


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with either decimal mark. NaN and infinity count."""
    return _EITHER_NUMBER.fullmatch(cell) is not None


def numbers_among(cells: Iterable[str]) -> set[str]:
    return set(filter(_EITHER_NUMBER.fullmatch, cells))


def is_gap(cell: str) -> bool:
    """Tell whether a cell stands for a missing value."""
    return cell in GAPS or _SPREADSHEET_ERROR.fullmatch(cell) is not None


def means_failure(cell: str) -> bool:
    """Tell whether a cell says that an evaluation went wrong."""
    return _FAILURE.fullmatch(cell) is not None


def means_number(cell: str) -> bool:
    """Tell whether a cell is a number, or one under a unit, brackets or digit grouping.

    A column of these is read if notation.py can, and else refused aloud. It is never passed over as text.

    >>> [means_number(cell) for cell in ("$1,200.50", "12 kg", "[0.5", "1to2", "2026-01-05")]
    [True, True, True, False, False]
    """
    if is_number(cell) or cell in _VISUAL_CPP_NANS:
        return True
    return _MAY_HOLD_NUMBER.match(cell) is not None and _dressed_pattern().fullmatch(cell) is not None


@cache
def _dressed_pattern() -> re.Pattern[str]:
    """Also match `USD 12`, `12.5MPa` and `3 m/s2`. One letter on a whole number, as in `7B`, is a label."""
    digits = r"[0-9]+(?:[.,'\u2019\s][0-9]+)*"
    after = rf"(?![0-9]+[A-Za-z]$){digits}(?:\s?{UNIT})|[0-9]{{1,3}}(?:\u2019[0-9]{{3}})+(?:[.,][0-9]+)?"
    quantity = rf"[-+\u2212]?(?:(?![A-Za-z]+[0-9]){CURRENCY}\s*-?{digits}|{after})"
    return re.compile(f"(?x:{_DECORATED_NUMBER})|{quantity}")


@cache
def _number_pattern(decimal: str) -> re.Pattern[str]:
    return re.compile(_NUMBER.format(decimal), _FLAGS)


def respelled(cell: str, decimal: str = ".") -> str | None:
    """Return a number with a decimal point and an E for Fortran's D; `None` for anything else."""
    if _number_pattern(decimal).fullmatch(cell) is None:
        return None
    return cell.replace(",", ".").replace("D", "E").replace("d", "e")


def respell_column(cells: list[str], respell: Callable[[str], str | None]) -> list[str]:
    """Respell a column's numbers, unless it has words too: among hashes, `12d4` is no number.

    >>> respell_column(["1D2", "NA"], respelled), respell_column(["12d4", "abcd"], respelled)
    (['1E2', 'NA'], ['12d4', 'abcd'])
    """
    numbers = list(map(respell, cells))
    if all(number or is_gap(cell) for number, cell in zip(numbers, cells, strict=True)):
        return [number or cell for number, cell in zip(numbers, cells, strict=True)]
    return cells


def to_float(cell: str, decimal: str = ".") -> float:
    """Return a cell's value; NaN if it has none.

    >>> to_float("1,5D+02", ",")
    150.0
    """
    return float(respelled(cell, decimal) or math.nan)
