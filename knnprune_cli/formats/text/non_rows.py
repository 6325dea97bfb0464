"""Lines that look like content and are no rows: Excel's `sep=`, a fence, units, a header that comes again."""

import re
from codecs import BOM_UTF8

import numpy as np

from knnprune.arrays import Indices

from ...tables.values.cells import is_gap, is_number, means_failure, means_number
from ...tables.values.units import is_unit
from .dialect import Dialect
from .line_kinds import COMMENT, CONTENT, DROPPED, SKIPPED
from .lines import Lines
from .splitting import split

_SEP_LINE = re.compile(r'"?sep=([\t ,;|:~^!*])"?[,;]*', re.IGNORECASE)
_FENCE = r"(?:`{3,}|~{3,}) ?[\w-]*[\s,;]*"
_RULE = r":?(?:-{3,}|={3,}):?|:-+:?|-+:"
_UNITS_LABEL = r"(?i)units?:?|einheit(?:en)?|unités?|unidad(?:es)?"
_LONGEST_UNIT = 16
_MOST_LINES_ABOVE_ROWS = 1000


def take_sep_line(lines: Lines) -> str | None:
    """Return the delimiter that a first line such as `sep=;` announces to Excel."""
    match = _SEP_LINE.fullmatch(lines.text(0)) if len(lines.kinds) else None
    if match:
        lines.kinds[0] = SKIPPED
    return match[1] if match else None


def drop_fences(lines: Lines) -> bool:
    """Pass over the lines of backticks that Markdown puts around a table, and tell whether there were any."""
    firsts = lines.first_bytes
    candidates = np.flatnonzero((firsts == ord("`")) | (firsts == ord("~"))).tolist()
    fences = [
        line for line in candidates if lines.kinds[line] == CONTENT and re.fullmatch(_FENCE, lines.text(line))
    ]
    for line in fences:
        lines.kinds[line] = DROPPED
    return bool(fences)


def mark_percent_comments(lines: Lines, content: Indices, dialect: Dialect) -> Indices:
    """Make a comment of each line like `%seed 3`, but not of the header `%eval_id x f` or the row `%a,1,2`.

    Returns the content that is left.
    """
    marked = np.flatnonzero(lines.first_bytes[content] == ord("%"))

    heading = _heading(lines, content, dialect)
    for at in marked.tolist():
        cells = split(lines.text(content[at]), dialect.delimiter)
        is_labelled_row = dialect.fits(cells) and _count_numbers(cells, dialect) and not dialect.numeric[0]
        if not is_labelled_row and at not in heading:
            lines.kinds[content[at]] = COMMENT
    return np.compress(lines.kinds[content] == CONTENT, content)


def _heading(lines: Lines, content: Indices, dialect: Dialect) -> list[int]:
    """Return the lines above the rows that may be the header and its units. One without `%` has priority."""
    worded: dict[int, list[str]] = {}
    for at, line in enumerate(content[:_MOST_LINES_ABOVE_ROWS].tolist()):
        cells = split(lines.text(line), dialect.delimiter)
        if dialect.fits(cells) and 2 * _count_numbers(cells, dialect) > sum(dialect.numeric):
            break
        if dialect.fits(cells) and not _count_numbers(cells, dialect):
            worded[at] = cells
    else:
        return []
    underlines = (
        [at - 1] if at - 2 in worded and what_underlines_header(worded.get(at - 1, []), dialect) else []
    )
    header = at - 1 - len(underlines)
    is_only_header = header in worded and worded.get(header - 1, ["%"])[0].startswith("%")
    return [header, *underlines] if is_only_header else []


def _count_numbers(cells: list[str], dialect: Dialect) -> int:
    return sum(map(is_number, dialect.under_numbers(cells)))


def what_underlines_header(cells: list[str], dialect: Dialect) -> str | None:
    """Name the line directly below the header, if it is one like `[EUR],[kg]` or `---|---`."""
    written = [cell for cell in cells if cell]
    if written and all(re.fullmatch(_RULE, cell) for cell in written):
        return "a rule"
    values = [cell for cell in dialect.under_numbers(cells) if not is_gap(cell)]
    # A failed row has a label of its own, or says "timeout" where its numbers would be.
    bare = [cell.strip("[]()") for cell in values if cell != "[1]"]
    if not values or any(means_number(cell) or means_failure(cell) for cell in bare):
        return None
    if any(cell.lower().startswith("max") for cell in bare):  # beside which `min` is a direction
        return None
    labels = [cell for cell in written if cell not in values and not is_gap(cell)]
    known = sum(map(is_unit, values))
    if 2 * known < len(values) or max(map(len, values)) > _LONGEST_UNIT * (2 if known == len(values) else 1):
        return None
    return (
        "a row of units"
        if all(is_unit(cell) or re.fullmatch(_UNITS_LABEL, cell) for cell in labels)
        else None
    )


def without_repeats(lines: Lines, rows: Indices, top_lines: list[int]) -> Indices:
    """Let the header separate sets where it comes again, as it does after `cat run*.csv`."""
    repeats = [lines.repeats(line, prefix) for line in top_lines for prefix in (b"", BOM_UTF8)]
    if not any(map(len, repeats)):
        return rows
    lines.kinds[np.concatenate(repeats)] = SKIPPED
    return np.compress(lines.kinds[rows] == CONTENT, rows)
