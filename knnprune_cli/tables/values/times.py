"""Dates, times and spans of time as text, in ISO 8601. Null is `None`."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np
import pyarrow as pa

from .numpy_bridge import to_numpy

_DECIMALS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_NUMPY_UNITS = {"A": "Y", "H": "h", "T": "m", "min": "m", "S": "s", "L": "ms", "U": "us", "N": "ns"}


def ticks(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return the integers that a temporal column is stored as."""
    kind = pa.int32() if column.type.bit_width == 32 else pa.int64()
    return pa.chunked_array([chunk.view(kind) for chunk in column.chunks], kind)


def spelled_times(column: pa.ChunkedArray) -> list[str | None]:
    """Return a column of any temporal type as text."""
    kind = column.type
    if pa.types.is_interval(kind):
        return [
            each and spelled_span(each.months, each.days, each.nanoseconds, "ns")
            for each in column.to_pylist()
        ]
    if pa.types.is_duration(kind):
        return [
            None if count is None else spelled_span(0, 0, count, kind.unit)
            for count in ticks(column).to_pylist()
        ]
    texts: list[str | None]
    try:
        spelled = column.cast(pa.string())
        # Arrow cannot print a year beyond 32767, and cuts the seconds off a zone's historic offset.
        if pa.types.is_time(kind) or spelled.cast(kind).equals(column):
            texts = spelled.to_pylist()
            return texts
    except pa.ArrowInvalid:
        if pa.types.is_time(kind):
            raise
        if pa.types.is_timestamp(kind) and kind.tz not in (None, "UTC"):
            with suppress(LookupError, ValueError, OverflowError, OSError):
                return _spelled_in_zone(column)
    unit = kind.unit if pa.types.is_timestamp(kind) else "D" if pa.types.is_date32(kind) else "ms"
    instants = np.datetime_as_string(to_numpy(ticks(column), np.int64, 0).view(f"M8[{unit}]"))
    zone = "Z" if pa.types.is_timestamp(kind) and kind.tz else ""
    return [
        text.replace("T", " ") + zone if valid else None
        for text, valid in zip(instants.tolist(), column.is_valid().to_pylist(), strict=True)
    ]


def _spelled_in_zone(column: pa.ChunkedArray) -> list[str | None]:
    """Spell timestamps as Arrow does, but with Python's database of zones. Arrow may have none on Windows."""
    from zoneinfo import ZoneInfo

    zone, decimals = ZoneInfo(column.type.tz), _DECIMALS[column.type.unit]
    epoch = datetime(1970, 1, 1, tzinfo=UTC)

    def spelled(count: int) -> str:
        seconds, fraction = divmod(count, 10**decimals)
        local = (epoch + timedelta(seconds=seconds)).astimezone(zone)
        if len(offset := local.strftime("%z")) > len("+hhmm"):
            raise ValueError("ISO 8601 has no offsets with seconds")
        return f"{local.replace(tzinfo=None)}{f'.{fraction:0{decimals}}' if decimals else ''}{offset}"

    return [None if count is None else spelled(count) for count in ticks(column).to_pylist()]


def spelled_span(months: int, days: int, count: int, unit: str) -> str:
    """Spell a span of time. Hours are not carried into days, which differ in length.

    >>> spelled_span(0, 0, -3_690_500, "ms"), spelled_span(14, -2, 0, "ns")
    ('-PT1H1M30.5S', 'P14M-2D')
    """
    if max(months, days, count) <= 0 and min(months, days, count) < 0:
        return "-" + spelled_span(-months, -days, -count, unit)
    seconds, fraction = divmod(abs(count), 10 ** _DECIMALS[unit])
    last = f"{seconds % 60}.{fraction:0{_DECIMALS[unit]}}".rstrip("0").rstrip(".")
    clock = [(str(seconds // 3600), "H"), (str(seconds // 60 % 60), "M"), (last, "S")]
    time = "".join(f"{'-' * (count < 0)}{amount}{letter}" for amount, letter in clock if amount != "0")
    date = "".join(f"{amount}{letter}" for amount, letter in ((months, "M"), (days, "D")) if amount)
    return f"P{date}T{time}" if time else f"P{date}" if date else "PT0S"


def spelled_period(ordinal: int, frequency: str) -> str:
    """Spell one of pandas' periods, which are counted from 1970, as pandas does.

    >>> [spelled_period(5, frequency) for frequency in ("M", "Q-DEC", "W-SUN", "15min")]
    ['1970-06', '1971Q2', '1970-01-26/1970-02-01', '1970-01-01 00:05']
    """
    unit, _, anchor = frequency.lstrip("0123456789").partition("-")
    unit = _NUMPY_UNITS.get(unit, unit)
    try:
        if unit == "Q":
            return f"{1970 + ordinal // 4}Q{ordinal % 4 + 1}"
        if unit == "W":
            # Week 1 holds 1 January 1970, a Thursday.
            last_day = 7 * (ordinal - 1) + (_WEEKDAYS.index(anchor) - _WEEKDAYS.index("THU")) % 7
            return f"{np.datetime64(last_day - 6, 'D')}/{np.datetime64(last_day, 'D')}"
        if unit == "B":
            return str(np.busday_offset(np.datetime64(0, "D"), ordinal))
        instant = np.array(ordinal, f"M8[{unit}]")
        return str(instant).replace("T", " ") + (":00" if unit == "h" else "")
    except (TypeError, ValueError, OverflowError):
        return f"{ordinal} ({frequency})"
