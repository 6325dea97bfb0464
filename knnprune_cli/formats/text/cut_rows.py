"""Whether a last row without a line end was cut off, as by an optimizer that is running or was killed.

Many clean files lack their last line end too. So the row's last cell must also be shorter than its column
leads one to expect.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from knnprune.arrays import Indices

from ...tables.values.cells import is_gap, means_failure
from .parsing import Parser

_MOST_ROWS, _MOST_BYTES = 1000, 1 << 20
_LEAST_ROWS = 4
_LEAST_CODE_LENGTH = 8
_AMPLE_DIGITS = 10  # A number that is cut behind so many has kept its value.
_OUTLYING_GAPS = 4
_NUMBER = re.compile(r"([+-]?(?=[.,]?\d)\d*)(([.,]\d*)?([eEdD][+-]?\d*)?)", re.ASCII)
_UNFINISHED_NUMBER = re.compile(r"[+-]|[+-]?[\d.,]+[eEdD](?:[+-]0?)?")


class _Number(NamedTuple):
    """How a number is spelled. For `-12.50e-07`, the `fraction` is `.50`, and the `tail` is `.50e-07`."""

    whole: str
    tail: str
    fraction: str
    exponent: str

    @property
    def digits(self) -> int:
        """Count the significant digits. An exponent, which a cut takes first, counts as all its signs."""
        return len((self.whole + self.fraction[1:]).lstrip("+-0")) + len(self.exponent)

    @property
    def is_integer(self) -> bool:
        return not self.tail.strip(".,0")

    @property
    def value(self) -> float:
        return float(re.sub("[dD]", "e", self.whole + self.tail.replace(",", ".")))


def last_row_looks_cut(parser: Parser, rows: Indices) -> bool:
    """Judge a row that ends the file without a line end, by the rows above it."""
    lines = parser.lines
    count = min(_MOST_ROWS, max(_LEAST_ROWS, _MOST_BYTES // lines.longest))
    *above, last = map(parser.cells, rows[-count - 1 :].tolist())
    text = lines.text(rows[-1])
    if not parser.is_whole(last):
        return len(last) < parser.least_cells
    if text.count('"') % 2 and re.search(rf'(?:^|{re.escape(parser.dialect.delimiter)}) *"[^"]*$', text):
        return True
    above = [cells for cells in above if len(cells) >= len(last)]
    if not above or not text.endswith(last[-1]):  # A quote, a blank or a comment follows the cell.
        return False
    *others, column = zip(*above, last, strict=False)
    return _cell_looks_cut(last[-1], column[:-1], others)


def _cell_looks_cut(cell: str, above: Sequence[str], other_columns: Sequence[Sequence[str]]) -> bool:
    if cell in above:
        return False
    number, numbers = _number(cell), list(filter(None, map(_number, above)))
    is_numeric = 2 * len(numbers) > len(above)
    if not cell or (is_numeric and _UNFINISHED_NUMBER.fullmatch(cell)):
        return len(above) >= _LEAST_ROWS or bool(cell)
    if not is_numeric:
        return _text_looks_cut(cell, above)
    if number is None:
        return False
    if _breaks_fixed_format(number, numbers):
        return True
    if not _is_short(number, numbers):
        return False
    # A front often ends in round numbers, such as `1.0,0.0`. A cut shortens only one cell.
    columns = [list(filter(None, map(_number, column))) for column in other_columns]
    columns = [column for column in columns if len(column) > len(numbers)]
    if any(_is_short(column[-1], column[:-1]) for column in columns):
        return False
    return not (_is_sorted([*numbers, number]) and any(map(_is_sorted, columns)))


def _number(cell: str) -> _Number | None:
    match = None if _UNFINISHED_NUMBER.fullmatch(cell) else _NUMBER.fullmatch(cell)
    return match and _Number(*match.groups(""))


def _breaks_fixed_format(number: _Number, above: list[_Number]) -> bool:
    """A format such as `%.6f` gives all tails one length. A needless zero shows that this is no chance."""
    padded = (each.exponent for each in above if each.exponent[2:3] == "0")
    if number.exponent and len(number.exponent) < len(next(padded, "")):  # `e-1` below `e-07`
        return True
    length = len(above[0].tail)
    return (
        len(number.tail) < length
        and len(above) > 1
        and all(len(each.tail) == length for each in above)
        and any(len(each.fraction) > 2 and each.fraction.endswith("0") for each in above)
    )


def _is_short(number: _Number, above: list[_Number]) -> bool:
    """Tell whether a number has fewer digits than all above it, by more than chance would explain."""
    if not number.is_integer:  # Exact zeros say nothing about the digits of the others.
        above = [each for each in above if not each.is_integer]
    if len(above) < _LEAST_ROWS or number.exponent or number.digits >= _AMPLE_DIGITS:
        return False
    return _lacks_decimals(number, above) or (not number.tail and _lacks_whole_digits(number, above))


def _lacks_decimals(number: _Number, above: list[_Number]) -> bool:
    """One may be a zero that was left off. And a format such as `%g` gives a larger number fewer."""
    if len(number.tail) + 2 > min(len(each.tail) for each in above):
        return False
    integers_have_point = any(each.is_integer for each in above)
    return (integers_have_point and not number.tail) or number.digits + 2 <= min(
        each.digits for each in above
    )


def _lacks_whole_digits(number: _Number, above: list[_Number]) -> bool:
    """One digit less than in all the others counts only if it puts the number far from them."""
    missing = min(len(each.whole.lstrip("+-")) for each in above) - len(number.whole.lstrip("+-"))
    sizes = [abs(each.value) for each in above]
    usual_gap = (max(sizes) - min(sizes)) / len(sizes)
    return missing > 1 or (missing == 1 and min(sizes) - abs(number.value) > _OUTLYING_GAPS * usual_gap)


def _is_sorted(column: list[_Number]) -> bool:
    steps = list(pairwise(each.value for each in column))
    return all(first <= second for first, second in steps) or all(first >= second for first, second in steps)


def _text_looks_cut(cell: str, above: Sequence[str]) -> bool:
    """Tell the start of a word that repeats, such as a status, or of a code or time of fixed length."""
    if len(above) < _LEAST_ROWS or is_gap(cell) or means_failure(cell):
        return False
    distinct = set(above)
    if 2 * len(distinct) <= len(above):
        return any(word.startswith(cell) and not word[len(cell) :].isdigit() for word in distinct)
    length = len(above[0])
    return max(len(cell) + 1, _LEAST_CODE_LENGTH) <= length and all(len(code) == length for code in distinct)
