"""What a reader should be told about lines that were, or were not, taken as rows."""

import re
from itertools import islice

import numpy as np

from knnprune.arrays import Indices

from ...flag_names import Flag
from ...remarks import Remark
from ...tables.options import BLANKS
from ...tables.values.cells import is_number, means_number
from .dialect import Dialect
from .line_kinds import COMMENT, EMPTY, PROPERTY
from .lines import Lines
from .parsing import Parser
from .splitting import split

_COMMENTS_CHECKED = 24
_REGULAR_SHARE = 0.75
_LABELLED_LINE = r"[\s-]*[^\W\d][\w .]*[:=](?:\s|$)"


def commented_row(parser: Parser, rows: Indices, header: tuple[int, ...]) -> Remark | None:
    """Warn of `#7,0.1,0.2`, which is a row that was switched off or one whose label starts with `#`."""
    lines = parser.lines
    first = header[0] if header else rows[0] if len(rows) else 0
    comments = np.flatnonzero((lines.kinds[first:] == COMMENT) | (lines.kinds[first:] == PROPERTY)) + first
    for line in comments[lines.second_bytes[comments] > ord("#")][:_COMMENTS_CHECKED]:
        cells = parser.cells(line)
        if line in header or not any(map(is_number, cells)):
            continue
        if parser.is_whole(cells):
            remedy = "if it is a row, put its first cell in quotes"
        elif not len(rows):  # a printed report, such as `#1: cost = 3, mass = 7`
            remedy = "no rows remain, so save one solution per line, with a cell for each value"
        else:
            continue
        message = f"looks like a row, but is read as a comment; {remedy}"
        return Remark.warning("commented-row", lines.origin.says(message, lines.place(line)))
    return None


def row_of_empty_cells(lines: Lines, rows: Indices, dialect: Dialect) -> Remark | None:
    """Warn of `,,` between rows: a spreadsheet's empty row, but also how pandas writes a row of NaN."""
    first, last = rows[[0, -1]] if len(rows) else (0, 0)
    empty = np.flatnonzero(lines.kinds[first:last] == EMPTY) + first
    with_cells = empty[lines.first_bytes[empty] == ord(dialect.delimiter)]
    if dialect.delimiter == BLANKS or not len(with_cells):
        return None
    message = f"has only empty cells, so it is not a row, and {Flag.INDICES} does not count it"
    return Remark.warning("empty-row", lines.origin.says(message, lines.place(with_cells[0])))


def is_no_table(sample: list[str], dialect: Dialect) -> bool:
    """Tell whether text is a report: no line is a row of numbers, and most are prose or like `cost: 3`."""
    lines = []
    for line in reversed(sample):
        lines.append(split(line, dialect.delimiter))
        if len(sample) < 3 or _holds_two_numbers(lines[-1], dialect):
            return False
    wordy = sum(not all(map(means_number, cells)) for cells in lines)
    irregular = sum(map(dialect.fits, lines)) < _REGULAR_SHARE * len(lines)
    labelled = sum(re.match(_LABELLED_LINE, line) is not None for line in sample)
    return (irregular and 2 * wordy > len(lines)) or 2 * labelled > len(lines)


def _holds_two_numbers(cells: list[str], dialect: Dialect) -> bool:
    numbers = filter(None, (dialect.notation(column).respelled(cell) for column, cell in enumerate(cells)))
    return dialect.fits(cells) and len(list(islice(numbers, 2))) == 2
