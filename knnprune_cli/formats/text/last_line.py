"""A last line that has no line end. It is found before decoding, as a cut may halve a character."""

from typing import NamedTuple

from ...flag_names import Flag
from ...printable import excerpt
from ...remarks import Remark
from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from .encoding import known_encoding
from .lines import MAX_LINE_BYTES

CUT_OFF = f"has no line end and looks cut off; {Flag.COMPLETE_LINES} leaves it out"

_FIRST_SEARCH_BYTES = 1 << 12
_BLANKS = " \t\r\n\x1a"


class UnendedLine(NamedTuple):
    start: int
    """Its first byte in the source."""
    text: str
    above: str
    """The line before it that is not blank."""

    def record_in(self, table: Table) -> None:
        """Say that the table was read without this line."""
        table.omits_last_line = True
        message = f"the last line, {excerpt(self.text)}, has no line end and is left out"
        table.remarks.append(Remark.note("last-line-left-out", table.origin.says(message)))


def unended_line(source: Source, options: OpenOptions) -> UnendedLine | None:
    """Return the last line, if it has no line end, is not blank and is not the only one."""
    known, mark = known_encoding(source, options)
    codec = known or "utf-8"
    line_ends = ["\n".encode(codec), "\r".encode(codec)]
    width = len(line_ends[0])
    found = None
    for length in (_FIRST_SEARCH_BYTES, 2 * MAX_LINE_BYTES):
        offset = max(len(mark), (source.size - length) // width * width)
        tail = source.read(offset, source.size)
        start = max(_after_last(line_end, tail) for line_end in line_ends)
        before, text = (part.decode(codec, "replace") for part in (tail[:start], tail[start:]))
        if not text.strip(_BLANKS):
            return None
        _, is_whole, above = before.rstrip(_BLANKS).replace("\r", "\n").rpartition("\n")
        found = UnendedLine(offset + start, text, above) if start else None
        if is_whole:
            break
    return found


def _after_last(line_end: bytes, data: bytes) -> int:
    """Return the position behind the last line end, or 0. In UTF-16, halves of two letters are none."""
    at = data.rfind(line_end)
    while at > 0 and at % len(line_end):
        at = data.rfind(line_end, 0, at + len(line_end) - 1)
    return at + len(line_end) if at >= 0 else 0
