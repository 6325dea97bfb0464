"""Numbers as spreadsheets show them: with grouped digits, a currency, a unit or a percent sign."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ...flag_names import Flag
from .cells import is_number, respelled
from .units import CURRENCY, UNIT

OTHER_MARK = {".": ",", ",": "."}
_SPACING = "'\u2019 \u00a0\u2009\u202f"  # These can only group digits.
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Dressed(NamedTuple):
    """A cell taken apart. `-$1,250.5` is negative, with the digits `1,250.5` and the unit `$`."""

    negative: bool
    digits: str
    unit: str


@cache
def _dressed_pattern() -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<sign>[-+\u2212]?) (?:(?P<before>{CURRENCY})\s*)? (?P<late_sign>[-\u2212]?)
        (?P<digits> [0-9]+(?:[.,{_SPACING}][0-9]+)* (?:[eE][+-]?[0-9]+)? )
        (?: \s?(?P<known>{UNIT}) | \s(?P<word>[^\W\d_][^\d\s]{{0,5}}) )?""",
        re.VERBOSE,
    )


def undressed(cell: str) -> Dressed | None:
    """Take a cell apart, if it is digits with at most a sign and a unit.

    >>> undressed("-$1,250.5"), undressed("($3)"), undressed("3 to 4")
    (Dressed(negative=True, digits='1,250.5', unit='$'), Dressed(negative=True, digits='3', unit='$'), None)
    """
    owed = cell.startswith("(") and cell.endswith(")")  # as accountants write a negative amount
    found = _dressed_pattern().fullmatch(cell[1:-1] if owed else cell)
    if found is None:
        return None
    signs = found["sign"] + found["late_sign"]
    if len(signs) > 1 or (owed and (signs or not found["before"])):
        return None
    unit = " ".join(filter(None, (found["before"], found["known"], found["word"])))
    return Dressed(owed or signs not in ("", "+"), found["digits"], unit)


def reads_either_way(digits: str) -> bool:
    """Tell whether the one mark in a number such as `1,250` could mark decimals or thousands."""
    return _EITHER_WAY.fullmatch(digits) is not None


def proven_decimal(digits: str) -> str | None:
    """Return the decimal mark that a number allows no doubt about.

    >>> [proven_decimal(digits) for digits in ("1.250,5", "9,5", "1,250,000", "1 250,000", "1,250", "7")]
    [',', ',', '.', ',', None, None]
    """
    marks = [character for character in digits if character in ".,"]
    if not marks or reads_either_way(digits):
        return None
    return OTHER_MARK[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]


@cache
def _grouped_pattern(decimal: str) -> re.Pattern[str]:
    separator = f"[{OTHER_MARK[decimal]}{_SPACING}]"
    return re.compile(rf"[1-9][0-9]{{0,2}}({separator})[0-9]{{3}}(?:\1[0-9]{{3}})*(?:[{decimal}][0-9]+)?")


class Notation(NamedTuple):
    """How one column spells its numbers."""

    decimal: str = "."
    unit: str = ""
    grouped: bool = False
    """Whether a lone other mark, as in `1,250`, groups thousands. More marks than one always do."""
    may_be_lists: bool = False
    """Whether every cell could as well be whole numbers in a row, as `1,100,200` could."""
    in_doubt: bool = False
    """Whether nothing tells decimals from thousands, so that `1,250` and `1.250` have no value."""

    def respelled(self, cell: str) -> str | None:
        """Return a cell's number as Python reads it; `None` if it has none, or another unit.

        >>> [Notation(",", "€").respelled(cell) for cell in ("-5 602,85 €", "5,5 kg", "5,5")]
        ['-5602.85', None, None]
        """
        if self._doubts(cell):
            return None
        if not self.unit and (plain := respelled(cell, self.decimal)):
            return plain
        parts = undressed(cell)
        if parts is None or parts.unit != self.unit:
            return None
        digits = parts.digits
        groups = _grouped_pattern(self.decimal).fullmatch(digits)
        if groups and (self.grouped or not reads_either_way(digits)):
            digits = digits.replace(groups[1], "")
        return respelled("-" * parts.negative + digits, self.decimal)

    def to_float(self, cell: str) -> float:
        return float(self.respelled(cell) or math.nan)

    def for_export(self, cell: str) -> str | None:
        """Return a cell with a decimal point and no grouping, and with its unit where that stood.

        >>> Notation(",", "€").for_export("5.602,85 €")
        '5602.85 €'
        """
        number = None if self.may_be_lists else self.respelled(cell)
        parts = undressed(cell) if number and self.unit else None
        return cell.replace(parts.digits, number.lstrip("-"), 1) if number and parts else number

    def objection(self, cell: str) -> str | None:
        """Say why a cell that was meant as a number is none in this column."""
        parts = undressed(cell)
        if parts is None and not is_number(cell):
            return None
        if self._doubts(cell):
            return f"has a mark that could mean decimals or thousands (choose with {Flag.DECIMAL})"
        if parts and parts.unit != self.unit:
            return (
                f"is not in the unit of its column, {self.unit!r}"
                if self.unit
                else "has a unit that its column lacks"
            )
        other = Notation(OTHER_MARK[self.decimal], self.unit)
        if self.respelled(cell) is None and other.respelled(cell):
            return f"has another decimal mark than '{self.decimal}' (see {Flag.DECIMAL})"
        return None

    def _doubts(self, cell: str) -> bool:
        parts = undressed(cell) if self.in_doubt else None
        return parts is not None and reads_either_way(parts.digits)


def find_notation(
    cells: Sequence[str], decimal: str, proven: bool, given: bool, comma_is_free: bool
) -> Notation:
    """Return the notation of a column, from some of its cells.

    `decimal` is the file's mark: `proven` by its numbers or `given` by the user, or else only assumed.
    `comma_is_free` where the delimiter is one that spreadsheets take when the comma marks decimals.
    """
    numbers = [parts for parts in map(undressed, cells) if parts]
    if not numbers:
        return Notation(decimal)
    unit = Counter(parts.unit for parts in numbers).most_common(1)[0][0]
    digits = [parts.digits for parts in numbers if parts.unit == unit]
    dressed = digits if unit else [each for each in digits if not is_number(each)]
    own_marks = Counter(filter(None, map(proven_decimal, dressed)))
    if own_marks and not given and (unit or not proven):
        decimal, proven = own_marks.most_common(1)[0][0], True
    doubtful = [each for each in digits if reads_either_way(each)]
    point_may_group = comma_is_free or (unit != "$" and re.fullmatch(CURRENCY, unit) is not None)
    if unit and not (proven or given) and any("," in each or point_may_group for each in doubtful):
        return Notation(decimal, unit, in_doubt=True)
    grouped = (proven or given) and _groups_thousands(digits, decimal)
    may_be_lists = not unit and dressed == digits and not any(decimal in each for each in digits)
    return Notation(decimal, unit, grouped, may_be_lists)


def may_hide_thousands(cells: Sequence[str]) -> bool:
    """Tell whether a column that reads with decimal points looks more like grouped whole numbers.

    >>> may_hide_thousands(["1.250", "980"]), may_hide_thousands(["1.250", "2.375"])
    (True, False)
    """
    digits = [cell.lstrip("+-") for cell in cells if is_number(cell)]
    return any(map(str.isdigit, digits)) and _groups_thousands(digits, ",")


def _groups_thousands(digits: list[str], decimal: str) -> bool:
    """One `1,250` among `0.5` and `2.25` is a slip of the pen; among `980` and `12,400` it is a thousand."""
    grouped = [each for each in digits if _grouped_pattern(decimal).fullmatch(each)]
    if not all(map(reads_either_way, grouped)):
        return True
    return bool(grouped) and all(each in grouped or (each.isdigit() and len(each) <= 3) for each in digits)
