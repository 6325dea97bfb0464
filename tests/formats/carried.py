"""An independent judge of whether a value has come out equal: plain readers, and what counts as the same."""

import csv
import io
import json
import math
import re
import uuid
from datetime import date, datetime, time, timedelta
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tests.samples import from_npy, from_parquet

TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
DAY = 86_400


class Seconds(NamedTuple):
    """Since 1970 in UTC, since midnight, or as a duration."""

    count: Fraction


def meanings(column):
    return [_meaning(scalar) for scalar in column]


def _meaning(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if isinstance(kind, pa.UuidType | pa.Bool8Type):
        return scalar.as_py()
    if isinstance(kind, pa.BaseExtensionType | pa.DictionaryType):
        return _meaning(scalar.value)
    if pa.types.is_map(kind):
        return [list(entry.values()) for entry in meanings(scalar.values)]
    if pa.types.is_struct(kind):
        return {field.name: _meaning(scalar[at]) for at, field in enumerate(kind)}
    if pa.types.is_nested(kind):
        return meanings(scalar.values)
    if pa.types.is_date32(kind):
        return Seconds(scalar.value * DAY)
    if pa.types.is_temporal(kind):
        return Seconds(Fraction(scalar.value, TICKS[getattr(kind, "unit", "ms")]))
    return float(scalar.as_py()) if pa.types.is_floating(kind) else scalar.as_py()


def meaning_of_cell(value):
    """What a value means that was given to a library for workbooks."""
    return Seconds(_seconds(value)) if isinstance(value, date | time | timedelta) else value


def _parquet_rows(data):
    table = from_parquet(data)
    return [
        dict(zip(table.column_names, row, strict=True)) for row in zip(*map(meanings, table), strict=True)
    ]


def _npy_rows(data):
    array = from_npy(data)
    return [dict(zip(array.dtype.names, row, strict=True)) for row in array.tolist()]


def _xlsx_rows(data):
    import openpyxl
    from openpyxl.utils.escape import unescape

    names, *rows = openpyxl.load_workbook(io.BytesIO(data)).active.values
    rows = [[unescape(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return [dict(zip(names, row, strict=True)) for row in rows]


def _text_rows(data, delimiter):
    return list(csv.DictReader(io.StringIO(data.decode(), newline=""), delimiter=delimiter))


# A format that is missing here is read by our own reader.
READERS = {
    "parquet": _parquet_rows,
    "npy": _npy_rows,
    "csv": lambda data: _text_rows(data, ","),
    "tsv": lambda data: _text_rows(data, "\t"),
    "json": lambda data: json.loads(data, parse_float=Decimal),
    "jsonl": lambda data: [json.loads(line, parse_float=Decimal) for line in data.splitlines()],
    "xlsx": _xlsx_rows,
}


def holds(row, name, value):
    """Whether a row holds the value under that name, or spread over `name.field` or `name_1` and so on."""
    if name in row:
        return is_same(value, row[name])
    within = [key for key in row if key.startswith((f"{name}.", f"{name}_"))]
    if isinstance(value, dict):
        return all(holds(row, f"{name}.{key}", each) for key, each in value.items())
    if isinstance(value, list):
        spread = all(holds(row, f"{name}_{at}", each) for at, each in enumerate(value, 1))
        return spread and len(within) == len(value)
    return value is None and all(is_same(None, row[key]) for key in within)


def is_same(value, found):
    if value is None or value in ("", b""):
        return found in (None, "", b"") or (value is None and str(found).lower() == "nan")  # NPY's null
    if isinstance(value, list | dict):
        return _is_same_nested(
            value, json.loads(found, parse_float=Decimal) if isinstance(found, str) else found
        )
    if isinstance(value, Seconds):
        return _seconds(found) == value.count
    if isinstance(value, bool):
        return str(found).lower() == str(value).lower()
    if isinstance(value, int | float | Decimal):
        return _is_same_number(value, found)
    if isinstance(value, uuid.UUID):
        return str(value) == str(found)
    if isinstance(value, bytes) and not isinstance(found, bytes):
        return value.decode(errors="replace") == str(found) or is_same(value.decode(errors="replace"), found)
    # Text has no types, so the "12" that passes through it may come out as 12.
    if isinstance(value, str) and isinstance(found, int | float | Decimal):
        return is_same(found, value.upper().replace("D", "E"))
    return value == found


def _is_same_nested(value, found):
    if isinstance(value, dict):
        return isinstance(found, dict) and all(is_same(each, found.get(key)) for key, each in value.items())
    return isinstance(found, list) and len(found) == len(value) and all(map(is_same, value, found))


def _is_same_number(value, found):
    try:
        if isinstance(value, float):
            return float(found) == value or (math.isnan(value) and math.isnan(float(found)))
        # A float stands for an integer exactly, and for a decimal as it is printed.
        return value == Decimal(found) or (isinstance(value, Decimal) and value == Decimal(str(found)))
    except (TypeError, ValueError, InvalidOperation):
        return False


def _seconds(found):
    if isinstance(found, Seconds):
        return found.count
    if isinstance(found, timedelta):
        return Fraction(found // timedelta(microseconds=1), 10**6)
    text = str(found) if isinstance(found, date | time | datetime) else found
    if span := re.fullmatch(r"(-?)PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text):
        return _clock(*span.groups("0")[1:]) * (-1 if span[1] else 1)
    if days := re.fullmatch(r"(-?\d+) days?, (.*)", text):  # as Python prints a duration
        return int(days[1]) * DAY + _seconds(days[2])
    pattern = r"(-?\d+-\d+-\d+)? ?(?:(\d+):(\d+):([\d.]+))?(?:Z|([+-])(\d\d)(\d\d))?"
    day, hours, minutes, seconds, sign, *offset = re.fullmatch(pattern, text).groups()
    days = int(np.datetime64(day or 0, "D").astype(np.int64))
    ahead = _clock(*offset, 0) * int(f"{sign}1") if sign else 0
    return days * DAY + _clock(hours or 0, minutes or 0, seconds or 0) - ahead


def _clock(hours, minutes, seconds):
    return 3600 * int(hours) + 60 * int(minutes) + Fraction(seconds)
