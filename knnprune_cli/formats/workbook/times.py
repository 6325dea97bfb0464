"""Cells with a date or time format. Each is a number of days, and its format says what it means."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

Time = datetime.date | datetime.time | datetime.timedelta
NumberFormat = int | str
"""The number of a built-in format, or a code such as `h:mm`."""

FIRST_SURE_DAY = datetime.date(1900, 3, 1)
"""Excel counts a 29 February 1900, which never was, and programs disagree on the days before it."""

_DAY = datetime.timedelta(days=1)
_EPOCH = datetime.datetime(1899, 12, 30)
_DAYS_TO_1904 = 1462
_FALSE_LEAP_DAY = 60
_BUILT_IN_CLOCKS = (18, 19, 20, 21, 45, 46, 47)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')

_ROUNDED = "has times finer than a microsecond, which are rounded; xlsx output keeps them"
_EARLY = "has dates before March 1900, on which programs differ by a day; xlsx output keeps them as stored"
_LOSSY = (
    "has times that may have changed, as xls and xlsb are read to the millisecond, and without negative "
    "times or times of over a day; save the file as xlsx"
)


@dataclass(frozen=True)
class StoredTime:
    """A time as xlsx stores it, and as other formats get it."""

    days: float
    number_format: NumberFormat
    value: Time
    doubt: str | None
    """Why `value` may not be what was stored."""

    def __str__(self) -> str:
        return str(self.value)


def stored_time(
    days: float, number_format: NumberFormat, is_duration: bool, counts_from_1904: bool
) -> StoredTime:
    """Return the meaning of a stored number. A time that no clock shows is a duration.

    >>> print(*(stored_time(1.5, code, False, False) for code in ("h:mm", "yyyy-mm-dd")), sep="; ")
    1 day, 12:00:00; 1900-01-01 12:00:00
    """
    is_date = not is_duration and _shows_date(number_format)
    is_clock = not is_duration and 0 <= days < 1 and not (is_date and counts_from_1904)
    if is_date and counts_from_1904:
        days += _DAYS_TO_1904
    span = _as_span(days)
    doubt = _ROUNDED if abs(span / _DAY - days) > abs(days) * 1e-14 else None
    if is_date and (days < 1 or _FALSE_LEAP_DAY <= days < _FALSE_LEAP_DAY + 1):
        doubt = _EARLY
    if is_clock and span < _DAY:
        return StoredTime(days, number_format, (_EPOCH + span).time(), doubt)
    if not is_date:
        return StoredTime(days, number_format, span, doubt)
    instant = _EPOCH + span + _DAY * (0 <= days < _FALSE_LEAP_DAY)
    return StoredTime(days, number_format, instant if span % _DAY else instant.date(), doubt)


@lru_cache
def _shows_date(number_format: NumberFormat) -> bool:
    if isinstance(number_format, int):
        return number_format not in _BUILT_IN_CLOCKS
    letters = set(_LITERALS.sub("", number_format).lower())
    return not letters.isdisjoint("yd") or letters.isdisjoint("hs")  # A lone m is a month.


def _as_span(days: float) -> datetime.timedelta:
    """Programs save 15 to 17 digits, and the microseconds that this rounding makes up are no data."""
    coarse = datetime.timedelta(milliseconds=round(days * 86_400_000))
    is_coarse = any(float(f"{coarse / _DAY:.{digits}g}") == days for digits in (15, 16, 17))
    return coarse if is_coarse else datetime.timedelta(days=days)


def doubt_about_conversion(cells: Iterable[object]) -> str | None:
    """Say how a column's times may change in another format than xlsx."""
    return next((cell.doubt for cell in cells if isinstance(cell, StoredTime) and cell.doubt), None)


def doubt_about_binary_times(cells: Iterable[object]) -> str | None:
    """Say how calamine may have changed a column's times in xls or xlsb, where we see no stored number."""
    return _LOSSY if any(map(_may_have_changed, cells)) else None


def _may_have_changed(cell: object) -> bool:
    if isinstance(cell, datetime.timedelta):
        return cell.microseconds != 0
    if isinstance(cell, datetime.date):  # A time of over a day comes as a date just after the epoch.
        return cell.year <= 1904 or getattr(cell, "microsecond", 0) != 0
    return isinstance(cell, datetime.time)
