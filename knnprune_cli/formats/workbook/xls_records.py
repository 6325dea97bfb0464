"""What calamine does not tell of an xls sheet: its extent, and formulas with no result.

[MS-XLS] describes the records.
"""

import io
import struct
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import accumulate

from .details import UNKNOWN_FORMULA, DetailReader, Details, Position, password_error
from .expansion import Extent, SizeLimit
from .times import Time

_START, _END, _CONTINUED, _PASSWORD, _SHEET, _TEXTS = 0x809, 0x0A, 0x3C, 0x2F, 0x85, 0xFC
_DIMENSIONS, _FORMULA, _SHARED_TEXT_CELL, _RUN_OF_NUMBERS = 0x200, 0x06, 0xFD, 0xBD
_FILLED_CELLS = frozenset({_FORMULA, _SHARED_TEXT_CELL, _RUN_OF_NUMBERS, 0xD6, 0x203, 0x204, 0x205, 0x27E})
_TWO_SHORTS = struct.Struct("<HH")
_EMPTY_TEXT, _ZERO = bytes.fromhex("0300 0000 0000 ffff"), bytes(8)
_COMPUTE_ON_LOAD = 0x02
_IS_WIDE, _HAS_EXTRAS, _HAS_RUNS = 0x01, 0x04, 0x08
_MOST_CELLS_CLAIMED = 2 * 65_536 * 256  # twice what a sheet holds, as some programs are off by one


class XlsReader(DetailReader):
    def __init__(self, data: bytes, limit: SizeLimit) -> None:
        import olefile

        with olefile.OleFileIO(io.BytesIO(data)) as compound:
            stream = compound.openstream("Workbook" if compound.exists("Workbook") else "Book").read()
        starts, texts, last_kind = [], [], 0
        for kind, body in _records(stream, 0):
            last_kind = last_kind if kind == _CONTINUED else kind
            if kind == _PASSWORD:
                raise password_error(limit.origin)
            if kind == _SHEET:
                starts.append(int.from_bytes(body[:4], "little"))
            elif last_kind == _TEXTS:
                texts.append(body)
        text_sizes = dict(enumerate(_text_sizes(texts)))
        self._uncomputed = []
        for number, start in enumerate(starts, 1):
            extent, formulas = _survey(_records(stream, start), text_sizes)
            limit.add_sheet(f"sheet {number}", extent, copies=2)
            self._uncomputed.append(_placeholders(formulas))

    def details(self, name: str, number: int, times: Mapping[Position, Time]) -> Details:
        return Details(uncomputed=self._uncomputed[number])


def _survey(records: Iterator[tuple[int, bytes]], text_sizes: dict[int, int]) -> tuple[Extent, list[bytes]]:
    """Return a sheet's extent, and the records of its formulas."""
    rows, columns, text_bytes, formulas = {-1}, set(), 0, []
    for kind, body in records:
        if kind in _FILLED_CELLS:
            row, column = _TWO_SHORTS.unpack_from(body)
            rows.add(row)
            columns.add(column)
            if kind == _RUN_OF_NUMBERS:
                columns.add(int.from_bytes(body[-2:], "little"))
            elif kind == _SHARED_TEXT_CELL:
                text_bytes += text_sizes.get(int.from_bytes(body[6:10], "little"), 0)
            elif kind == _FORMULA:
                formulas.append(body)
        elif kind == _DIMENSIONS and len(body) >= 12:  # calamine makes room for what this claims
            top, bottom, _, right = struct.unpack_from("<IIHH", body)
            if bottom and (bottom - top) % 2**32 * right > _MOST_CELLS_CLAIMED:
                raise ValueError("a sheet claims more cells than xls holds")
    return Extent(
        max(rows) + 1, min(columns, default=0) + 1, max(columns, default=-1) + 1, text_bytes
    ), formulas


def _placeholders(formulas: list[bytes]) -> dict[Position, str]:
    """xlwt saves an empty text as each result, and other libraries save 0 and ask for a calculation."""
    placeholders = {}
    for row, column, result, flags in (struct.unpack_from("<HH2x8sH", body) for body in formulas):
        if result == _EMPTY_TEXT or (result == _ZERO and flags & _COMPUTE_ON_LOAD):
            placeholders[row, column] = UNKNOWN_FORMULA
    # Among other results, Excel's own empty texts look the same.
    return placeholders if len(placeholders) == len(formulas) else {}


def _text_sizes(records: list[bytes]) -> Iterator[int]:
    """Yield the length of each shared text. One that runs on into the next record has new flags there."""
    data, ends = b"".join(records), list(accumulate(map(len, records)))
    at = 8
    while at + 3 <= len(data):
        length, flags = struct.unpack_from("<HB", data, at)
        yield length
        at, behind = at + 3, 0
        if flags & _HAS_RUNS:
            at, behind = at + 2, 4 * int.from_bytes(data[at : at + 2], "little")
        if flags & _HAS_EXTRAS:
            at, behind = at + 4, behind + int.from_bytes(data[at : at + 4], "little")
        while length and at < len(data):
            end, width = ends[bisect_left(ends, at)], 2 if flags & _IS_WIDE else 1
            taken = min(length, (end - at) // width)
            at, length = at + taken * width, length - taken
            if length:
                at, flags = end + 1, int.from_bytes(data[end : end + 1])
        at += behind


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the body of each record of a sheet or of the workbook, but not of a chart within."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = _TWO_SHORTS.unpack_from(stream, at)
        at += 4 + size
        if kind == _START:
            depth += 1
        elif kind == _END:
            if (depth := depth - 1) < 1:
                return
        elif depth < 2:
            yield kind, stream[at - size : at]
