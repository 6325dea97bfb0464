"""The extent of an xlsb sheet. [MS-XLSB] describes the records."""

import struct
from collections.abc import Iterator

from .details import DetailReader, cite_sheet
from .expansion import Extent, SizeLimit
from .parts import Parts

WORKBOOK = "xl/workbook.bin"
_TEXTS = "xl/sharedstrings.bin"
_ROW, _SHARED_TEXT_CELL, _TEXT, _END_OF_CELLS, _SHEET = 0x00, 0x07, 0x13, 0x92, 0x9C
_FILLED_CELLS = range(0x02, 0x0C)
_NUMBER = struct.Struct("<I")


class XlsbReader(DetailReader):
    def __init__(self, parts: Parts, limit: SizeLimit) -> None:
        self._parts, self._limit, self._part_names = parts, limit, {}
        targets = parts.targets_of(WORKBOOK)
        for kind, body in _records(parts.read(WORKBOOK)):
            if kind == _SHEET:
                identifier, rest = _text_and_rest(body[8:])
                if identifier in targets:
                    self._part_names[_text_and_rest(rest)[0]] = targets[identifier]
        texts = _records(parts.read(_TEXTS) if _TEXTS in parts else b"")
        self._text_sizes = [_NUMBER.unpack_from(body, 1)[0] for kind, body in texts if kind == _TEXT]

    def measure(self, name: str) -> None:
        row, last_row, columns, text_bytes = 0, 0, set(), 0
        for kind, body in _records(self._parts.read(self._part_names[name])):
            if kind in _FILLED_CELLS:
                last_row = max(last_row, row)
                columns.add(_NUMBER.unpack_from(body)[0] + 1)
                if kind == _SHARED_TEXT_CELL:
                    text_bytes += self._text_sizes[_NUMBER.unpack_from(body, 8)[0]]
            elif kind == _ROW:
                row = _NUMBER.unpack_from(body)[0] + 1
            elif kind == _END_OF_CELLS:
                break
        if columns:
            self._limit.add_sheet(cite_sheet(name), Extent(last_row, min(columns), max(columns), text_bytes))


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the body of each record."""
    at = 0
    while at + 1 < len(data):
        kind, at = _variable_integer(data, at)
        size, at = _variable_integer(data, at)
        yield kind, data[at : at + size]
        at += size


def _variable_integer(data: bytes, at: int) -> tuple[int, int]:
    """Return a number with 7 bits to a byte, and where it ends."""
    number, shift = data[at] & 0x7F, 7
    while data[at] & 0x80 and shift < 28:
        at += 1
        number, shift = number | (data[at] & 0x7F) << shift, shift + 7
    return number, at + 1


def _text_and_rest(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:end].decode("utf-16-le", "replace"), data[end:]
