"""From a line to its cells, and from a cell to its spelling in a line."""

import re

from ...tables.options import BLANKS

_QUOTED = r'"([^"]*(?:""[^"]*)*)"'
_BLANK_CELL = rf"{_QUOTED}([^ \t]*)|([^ \t]+)"


def split(line: str, delimiter: str) -> list[str]:
    """Return a line's cells without their padding and quotes.

    >>> split('1, "a, ""b"" " ,5" pipe', ",")
    ['1', 'a, "b"', '5" pipe']
    >>> split('  1 "a b"  2 # best', " ")
    ['1', 'a b', '2']
    """
    if delimiter == BLANKS and not ('"' in line or "#" in line or "//" in line):
        return [cell.strip() for cell in line.replace("\t", " ").split(" ") if cell]
    if delimiter == BLANKS:
        found = re.findall(_BLANK_CELL, line)
        found = found[: next((at for at, cell in enumerate(found) if at and cell[2] in ("#", "//")), None)]
    elif '"' not in line:
        return list(map(str.strip, line.split(delimiter)))
    else:
        mark = re.escape(delimiter)
        found = re.findall(rf"(?: *{_QUOTED}([^{mark}]*)|([^{mark}]*)){mark}", line + delimiter)
    return [(inside.replace('""', '"') + after + bare).strip() for inside, after, bare in found]


def in_quotes(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def filled(cells: list[str]) -> int:
    """Count the cells up to the last one that is not empty."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count
