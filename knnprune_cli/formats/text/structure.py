"""From lines to a table: the dialect, the header, and which lines are rows."""

from dataclasses import dataclass, field

import numpy as np

from knnprune.arrays import Indices

from ...flag_names import Flag
from ...printable import plural
from ...producers import find_declaration
from ...producers.producer import Declaration
from ...remarks import Remark
from ...shell import shell_word
from ...tables.columns import Columns, check_width
from ...tables.options import BLANKS, OpenOptions
from ...tables.roles import are_codes
from ...tables.values.units import is_unit
from . import non_rows, row_warnings
from .dialect import Dialect, detect_dialect
from .header import HeaderSearch, Top
from .line_kinds import COMMENT, CONTENT, DROPPED, PROPERTY
from .lines import Lines
from .parsing import Parser
from .splitting import filled, split
from .summary import find_summary

_SAMPLE_HEAD, _SAMPLE_SPREAD, _SAMPLE_BYTES = 8, 24, 1 << 18


@dataclass(eq=False, repr=False)
class TextStructure:
    """Which lines are the header and the rows, and how they are parsed."""

    parser: Parser
    rows: Indices
    """The lines that are rows."""
    columns: Columns
    closes_sets: bool
    header_lines: tuple[int, ...] = ()
    """Where the names stand, unless that is in a comment."""
    lines_of_prose: int = 0
    why_unreadable: str | None = None
    why_objectives_needed: str | None = None
    remarks: list[Remark] = field(default_factory=list)

    def says(self, message: str, line: int) -> str:
        lines = self.parser.lines
        return lines.origin.says(message, lines.place(line))


def find_structure(lines: Lines, options: OpenOptions) -> TextStructure:
    """Settle all that the options leave open, and mark the lines that turn out to be no rows."""
    origin = lines.origin
    announced = non_rows.take_sep_line(lines)
    fenced = non_rows.drop_fences(lines)
    content = lines.of_kind(CONTENT)
    if not len(content) and not np.isin(lines.kinds, (COMMENT, PROPERTY)).any():
        raise origin.error("has nothing below the skipped lines" if options.skip_rows else "is empty")
    sample = _sample(lines, content)
    comments = _leading_comments(lines, content)
    declaration = find_declaration(comments) if comments else None
    blanks = declaration and declaration.blank_separated and all(" " in line for line in sample)
    dialect = detect_dialect(
        sample, options.delimiter or announced or (BLANKS if blanks else None), options.decimal
    )
    check_width(dialect.width, origin)
    if ord("%") in lines.first_bytes:
        content = non_rows.mark_percent_comments(lines, content, dialect)
        comments = _leading_comments(lines, content)
    top = HeaderSearch(lines, content, dialect, sample).find(options.header, [] if declaration else comments)

    columns, mismatch = _columns(dialect, top, declaration, has_rows=len(content) > top.size)
    columns.units = {at: notation.unit for at, notation in dialect.notations.items() if notation.unit}
    parser = Parser(lines, dialect, len(columns.names))
    found = TextStructure(parser, content[top.size :], columns, bool(declaration and declaration.closes_sets))
    found.header_lines, found.lines_of_prose = top.lines, top.lines_of_prose
    if fenced:
        found.remarks.append(Remark.note("ignored-lines", origin.says("a Markdown code fence is ignored")))
    _pass_over_headings(found, list(top.lines))
    _pass_over_summary(found)
    _note_unfinished_set(found)
    if not columns.declared:
        columns.codes = _code_columns(parser, found.rows)

    found.why_unreadable = origin.says(dialect.doubt) if dialect.doubt else top.doubt
    if row_warnings.is_no_table(sample, dialect):
        found.why_objectives_needed = origin.says(
            "is text, but not a table; save one solution per line, with a cell for each value"
        )
    elif mismatch and not dialect.doubt:
        found.why_objectives_needed = origin.says(mismatch)
    if dialect.warning:
        found.remarks.append(Remark.warning("thousands-separator", origin.says(dialect.warning)))
    warnings = [top.warning]
    if len(content) < len(lines.kinds):  # Some lines were passed over.
        warnings.append(row_warnings.commented_row(parser, found.rows, top.lines))
        warnings.append(row_warnings.row_of_empty_cells(lines, found.rows, dialect))
    found.remarks += filter(None, warnings)
    return found


def _leading_comments(lines: Lines, content: Indices) -> list[str]:
    leading = lines.kinds[: content[0] if len(content) else None]
    return [lines.text(line).strip() for line in np.flatnonzero(leading == COMMENT).tolist()]


def _sample(lines: Lines, content: Indices) -> list[str]:
    """Return the first lines, and others from all over the file. Long lines make do with fewer."""
    spread = max(2, min(_SAMPLE_SPREAD, _SAMPLE_BYTES // max(lines.longest, 1)))
    head = min(_SAMPLE_HEAD, spread)
    if len(content) > head + spread:
        content = np.append(
            content[:head], content[np.linspace(head, len(content) - 1, spread, dtype=np.intp)]
        )
    return list(map(lines.text, content.tolist()))


def _columns(
    dialect: Dialect, top: Top, declaration: Declaration | None, has_rows: bool
) -> tuple[Columns, str | None]:
    """Return the columns, and a complaint if the file declares others."""
    if top.names is not None:
        width = max(filled(top.names), dialect.filled)
        names = [name.strip() for name in top.names] + [""] * width
        return Columns(names[:width], (dialect.numeric + [False] * width)[:width]), None
    numeric = dialect.numeric[: dialect.filled]
    if declaration is None:
        return Columns.unnamed(numeric), None
    if columns := declaration.columns(numeric if has_rows else [True] * len(declaration.layouts[0])):
        return columns, None
    complaint = f"its {declaration.author} header does not fit rows of {plural(len(numeric), 'cell')}"
    return Columns.unnamed(numeric), f"{complaint}; {Flag.OBJECTIVES} settles it"


def _code_columns(parser: Parser, rows: Indices) -> set[int]:
    """Return the columns whose digits are bit strings or codes, not amounts."""
    if not any(cell.isdigit() for line in (*rows[:1], *rows[-1:]) for cell in parser.cells(line)):
        return set()
    sample = [split(line, parser.dialect.delimiter) for line in _sample(parser.lines, rows)]
    columns = zip(*filter(parser.is_whole, sample), strict=False)
    numeric = zip(columns, parser.dialect.numeric, strict=False)
    return {at for at, (cells, is_numeric) in enumerate(numeric) if is_numeric and are_codes(list(cells))}


def _pass_over_headings(found: TextStructure, headings: list[int]) -> None:
    """Take from the rows a line of units below the header, and both of them wherever they come again."""
    if not headings:
        return
    parser = found.parser
    while len(found.rows) > 1 and found.rows[0] == headings[-1] + 1:
        cells = parser.cells(found.rows[0])
        what = non_rows.what_underlines_header(cells, parser.dialect)
        if what is None:
            break
        found.columns.units |= {at: cell.strip("[]()") for at, cell in enumerate(cells) if is_unit(cell)}
        found.remarks.append(Remark.note("ignored-lines", found.says(f"ignored as {what}", found.rows[0])))
        headings.append(found.rows[0])
        found.rows = found.rows[1:]
    found.rows = non_rows.without_repeats(parser.lines, found.rows, headings)


def _pass_over_summary(found: TextStructure) -> None:
    lines = found.parser.lines
    size, near_miss = find_summary(found.parser, found.rows)
    if size:
        found.rows, summary = found.rows[:-size], found.rows[-size:]
        lines.kinds[summary] = DROPPED
        message = f"ignored{', with the lines below it,' if size > 1 else ''} as a summary of the rows above"
        found.remarks.append(Remark.note("ignored-lines", found.says(message, summary[0])))
    if near_miss is not None:
        row, column = near_miss
        condition = shell_word(f"{column + 1}!={found.parser.cells(found.rows[row])[column]}")
        message = (
            f"is nearly, but not quite, the sum of the rows above; {Flag.WHERE} {condition} leaves it out"
        )
        found.remarks.append(Remark.warning("possible-total", found.says(message, found.rows[row])))


def _note_unfinished_set(found: TextStructure) -> None:
    """A killed run leaves its last set without the closing `#`, and perhaps its last row cut short."""
    lines = found.parser.lines
    if not found.closes_sets or not len(found.rows) or COMMENT in lines.kinds[found.rows[-1] :]:
        return
    complete = bytes(lines.raw(found.rows[-1])).endswith((b"\r", b"\n"))
    message = "the last entry is unfinished, with no closing #"
    message += "" if complete else ", and this row may be cut short"
    found.remarks.append(Remark.note("unfinished-set", found.says(message, found.rows[-1])))
