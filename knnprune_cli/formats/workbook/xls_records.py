"""What calamine does not tell of an xls sheet: formulas with no result. [MS-XLS] describes the records."""

import re
import struct
from collections.abc import Iterator

from .details import UNKNOWN_FORMULA, Details

_FORMULA, _END, _SHEET = 0x06, 0x0A, 0x85
_WORKBOOK_START = bytes.fromhex("0908 1000 0006 0500")
_EMPTY_TEXT, _ZERO = bytes.fromhex("0300 0000 0000 ffff"), bytes(8)
_COMPUTE_ON_LOAD = 0x02
_MAYBE_PLACEHOLDER = re.compile(
    rb"\x06\x00.{8}(?:\x03\x00{5}\xff\xff|\x00{8}[\x02\x03\x0a\x0b]\x00)", re.DOTALL
)


def xls_details(data: bytes, sheet_number: int) -> Details:
    """xlwt saves an empty text as each result, and other libraries save 0 and ask for a calculation.

    Libraries write the records in one piece, so the compound file around them need not be taken apart.
    """
    details, start = Details(), data.find(_WORKBOOK_START)
    if start < 0 or not _MAYBE_PLACEHOLDER.search(data):
        return details
    offsets = [int.from_bytes(body[:4], "little") for body in _records(data, start, _SHEET)]
    if sheet_number >= len(offsets) or not data.startswith(
        _WORKBOOK_START[:6], start + offsets[sheet_number]
    ):
        return details
    formulas = [body for body in _records(data, start + offsets[sheet_number], _FORMULA) if len(body) >= 16]
    placeholders = {}
    for row, column, result, flags in (struct.unpack_from("<HH2x8sH", body) for body in formulas):
        if result == _EMPTY_TEXT or (result == _ZERO and flags & _COMPUTE_ON_LOAD):
            placeholders[row, column] = UNKNOWN_FORMULA
    if len(placeholders) == len(formulas):  # Among other results, Excel's own empty texts look the same.
        details.uncomputed = placeholders
    return details


def _records(data: bytes, at: int, wanted: int) -> Iterator[bytes]:
    """Yield the bodies of one kind of record, up to the end of a sheet or of the workbook's own records."""
    while at + 4 <= len(data):
        kind, size = struct.unpack_from("<HH", data, at)
        if kind == _END:
            return
        if kind == wanted:
            yield data[at + 4 : at + 4 + size]
        at += 4 + size
