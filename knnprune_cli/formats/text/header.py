"""What stands above the first row: titles, and a header in the open or behind `#` or `%`."""

import re
from typing import NamedTuple

from knnprune.arrays import Indices

from ...flag_names import Flag
from ...printable import plural
from ...producers import join_header
from ...remarks import Remark
from ...tables.options import BLANKS
from ...tables.roles import is_objective_name
from ...tables.values.cells import is_gap, is_number, means_failure, means_number, to_float
from .dialect import Dialect
from .lines import Lines
from .splitting import filled, split

_MOST_TITLE_LINES = 1000
_COMMENT_LEAD = r"(?i)^[#% ]*(?:[-=_*\s]+$|(?:columns|fields|format):\s*)?"
_DECIMAL_COMMA = r"[+-]?\d+,\d+"
_WHOLE = r"[+-]?\d+"
_WORDS_OF_PROSE = {"and", "by", "for", "from", "of", "the", "with"}


class Top(NamedTuple):
    """The lines of content above the first row."""

    size: int = 0
    names: list[str] | None = None
    lines: tuple[int, ...] = ()
    """Where the names stand, unless that is in a comment."""
    doubt: str | None = None
    warning: Remark | None = None
    lines_of_prose: int = 0
    """The `--skip-rows` that leads to the first row, if the line with the names seems to be prose."""


class HeaderSearch:
    """Looks at the lines of content down to the first that is plainly a row.

    When in doubt a line is a row, good or bad, unless a header follows it: to pass a bad first row off as a
    header or a title would lose it in silence.
    """

    def __init__(self, lines: Lines, content: Indices, dialect: Dialect, sample: list[str]) -> None:
        self.lines, self.content, self.dialect, self.sample = lines, content, dialect, sample

    def find(self, header: bool | None, comments: list[str]) -> Top:
        """Return the top of the file, given `--header` or `--no-header` and the leading comments."""
        if header is False:
            return Top()
        if not len(self.content):
            return Top(names=_names_without_rows(comments))
        if not any(self.dialect.numeric):
            firsts = range(min(len(self.content), _MOST_TITLE_LINES))
            return self._header_at(next((at for at in firsts if self.dialect.fits(self._cells(at))), 0))
        above = self._above_first_plain_row()
        if top := self._open_header(above):
            return top
        titles = next((at for at, cells in enumerate(above) if not self._is_title(cells)), len(above))
        if top := self._numbered_header(titles, header):
            return top
        if names := self._commented_header(self._percent_line_below(titles) or comments):
            return Top(titles, names)
        if header and titles < len(self.content):
            return self._header_at(titles)
        return self._below_titles(titles)

    def _cells(self, at: int) -> list[str]:
        return split(self._text(at), self.dialect.delimiter)

    def _header_at(self, at: int, names: list[str] | None = None) -> Top:
        first, *rest = names or self._cells(at)
        if at + 1 < len(self.content) and (joined := join_header([first, *rest], self._cells(at + 1))):
            return Top(at + 2, joined, tuple(self.content[at : at + 2].tolist()))
        first = first.lstrip("%") if is_objective_name(first.lstrip("%")) else first
        return Top(at + 1, [first, *rest], (int(self.content[at]),))

    def _above_first_plain_row(self) -> list[list[str]]:
        above = []
        for at in range(min(len(self.content), _MOST_TITLE_LINES)):
            cells = self._cells(at)
            values = [cell for cell in self.dialect.under_numbers(cells) if not is_gap(cell)]
            enough = len(values) >= min(2, sum(self.dialect.numeric))
            if self.dialect.fits(cells) and enough and all(map(means_number, values)):
                break
            above.append(cells)
        return above

    def _names_in(self, text: str) -> list[str] | None:
        """Return the names in a line, if it has one for each column and words above the numbers."""
        names = split(text, self.dialect.delimiter)
        # NumPy's savetxt takes any text as its header, and aligned tables have blanks inside names.
        others = []
        if len(names) < 2 or self.dialect.delimiter == BLANKS:
            others = [split(text, ","), re.split(r"\s{2,}|\t", text.strip()), text.split()]
        if self.dialect.delimiter == BLANKS and all(name.endswith(",") for name in names[:-1]):
            names = others[0]
        for cells in (names, *others):
            values = self.dialect.under_numbers(cells)
            words = {cell for cell in values if not means_number(cell) and not is_gap(cell)}
            numbers = sum(map(is_number, values))
            # A failed row says one thing, such as "timeout", where a header has a word for each column.
            repeats = values[-1:] == values[-2:-1] or means_failure(values[-1] if values else "")
            failed_row = len(values) > 1 and len(words) == 1 and repeats
            if self.dialect.fits(cells) and len(words) > 2 * numbers and not failed_row:
                return cells
        return None

    def _open_header(self, above: list[list[str]]) -> Top | None:
        found = {at: names for at in range(len(above)) if (names := self._names_in(self._text(at)))}
        # A title that happens to have a word for each column yields to a line that is split like the rows.
        # Above what may be one column no other line counts: "Cost (EUR)" is then one name, not two.
        split_like_rows = {at: names for at, names in found.items() if names == above[at]}
        if split_like_rows or self._may_be_one_column():
            found = split_like_rows
        if not found:
            return None
        found = {at: names for at, names in found.items() if _names_objectives(names)} or found
        # Of adjacent candidates the first complete one wins: groups stand above a header, units below.
        last = first = max(found)
        while first - 1 in found and self.content[first] - self.content[first - 1] == 1:
            first -= 1
        complete = (at for at in range(first, last) if all(self.dialect.under_numbers(found[at])[1:]))
        at = next(complete, last)
        top = self._header_at(at, found[at])
        if len(above) == len(self.content) or not self._is_prose(found[at], above[at], above[at + 1 :]):
            return top
        count = self.lines.number(self.content[len(above)]) - 1
        warning = f"was taken as the header, but looks like prose; if it is, use {Flag.SKIP_ROWS} {count}"
        return top._replace(
            warning=Remark.warning("title-or-header", self._says(at, warning)), lines_of_prose=count
        )

    def _is_prose(self, names: list[str], cells: list[str], below: list[list[str]]) -> bool:
        """Tell whether a line has a word for each column by chance. `below` are the lines down to a row."""
        if any(map(self.dialect.fits, below)) or (names == cells and self.dialect.delimiter != BLANKS):
            return False
        has_label = any(name.endswith(":") for name in names) and not all(
            name.endswith(":") for name in names
        )
        return has_label or not _WORDS_OF_PROSE.isdisjoint(names) or (names != cells and bool(below))

    def _text(self, at: int) -> str:
        return self.lines.text(self.content[at])

    def _is_title(self, cells: list[str]) -> bool:
        if self.dialect.delimiter != BLANKS and filled(cells) > 1 and any(map(is_number, cells)):
            return False
        alone = filled(cells) == 1 and self.dialect.filled > 1 and self.dialect.numeric[0]
        return (alone or not self.dialect.fits(cells)) and not means_number(cells[0]) and not is_gap(cells[0])

    def _numbered_header(self, at: int, header: bool | None) -> Top | None:
        """Recognise the header `0,1,2` that pandas gives to columns without names."""
        if at >= len(self.content):
            return None
        cells = self._cells(at)
        numbers = cells[1:] if cells[:1] == [""] else cells
        if not numbers or numbers != [str(position) for position in range(len(numbers))]:
            return None
        others = [line for line in self.sample if line != self._text(at)]
        marked = '"' in self._text(at) and not any('"' in line for line in others)
        if header or marked or len(numbers) < len(cells):
            return self._header_at(at)
        columns = list(zip(*(split(line, self.dialect.delimiter) for line in others), strict=False))
        all_fractions = any(not any(re.fullmatch(_WHOLE, cell) for cell in column) for column in columns)
        if all_fractions and len(cells) > 2:
            return self._header_at(at)
        either = self._says(at, f"could be a row or a header; choose with {Flag.HEADER} or {Flag.NO_HEADER}")
        if all_fractions and self.dialect.delimiter != BLANKS:
            return Top(at, doubt=either)
        # Many a front starts at (0, 1), but none with a row that beats all the others.
        beats_all = len(columns) > 1 and all(
            to_float(cell, self.dialect.decimal) > position
            for position, column in enumerate(columns)
            for cell in column
        )
        return Top(at, warning=Remark.warning("row-or-header", either)) if beats_all else None

    def _percent_line_below(self, titles: int) -> list[str]:
        """Return a line like `% error,time` between the titles and the rows, if there is one."""
        if not 0 < titles < len(self.content):
            return []
        text = self.lines.text(self.content[titles] - 1)
        return [text] if text.startswith("%") else []

    def _commented_header(self, comments: list[str]) -> list[str] | None:
        """Return the names in the last comment, or in an earlier one that plainly names objectives."""
        texts = (re.sub(_COMMENT_LEAD, "", line) for line in comments[::-1])
        for distance, comment in enumerate(filter(None, texts)):
            names = self._names_in(comment)
            prose = not names or any(is_number(name) or "=" in name or name.endswith(":") for name in names)
            if names and not prose and (distance == 0 or _names_objectives(names)):
                return self._with_own_percent_sign(names, comments)
        return None

    def _with_own_percent_sign(self, names: list[str], comments: list[str]) -> list[str]:
        """In a lone `% error,time` the sign may belong to the name. Flags match it either way."""
        as_written = split(comments[-1], self.dialect.delimiter)
        is_name = len(comments) == 1 and as_written[0].startswith("%") and as_written[1:] == names[1:]
        return as_written if is_name and not is_objective_name(names[0]) else names

    def _below_titles(self, titles: int) -> Top:
        """Return the top of a file in which nothing fits as a header, though its last title may be one."""
        names = self._cells(titles - 1) if titles else []
        if not names or any(map(is_number, names)):
            return Top(titles)
        flag = f"{Flag.SKIP_ROWS} {self.lines.number(self.content[titles - 1])}"
        if filled(names) < 2:
            as_header = f"the header of one column with decimal commas ({Flag.DECIMAL} ,)"
            doubt = f"could be {as_header} or a title ({flag})"
            return Top(titles, doubt=self._says(titles - 1, doubt) if self._may_be_one_column() else None)
        if len(names) == self.dialect.filled - 1 and self._has_row_names(titles):
            return self._header_at(titles - 1, ["", *names])
        mismatch = f"has {plural(filled(names), 'name')}, but rows have {plural(self.dialect.filled, 'cell')}"
        if self.dialect.delimiter == BLANKS:
            warning = self._says(titles - 1, f"{mismatch}; it is skipped as a title, as with {flag}")
            return Top(titles, warning=Remark.warning("title-or-header", warning))
        return Top(titles, doubt=self._says(titles - 1, f"{mismatch}; if it is a title, use {flag}"))

    def _may_be_one_column(self) -> bool:
        """Tell whether all rows are like `203,5`, whose comma could as well be a decimal mark."""
        rows = (line for line in self.sample if any(map(is_number, split(line, ","))))
        return self.dialect.delimiter == "," and all(re.fullmatch(_DECIMAL_COMMA, row) for row in rows)

    def _has_row_names(self, first: int) -> bool:
        """R's write.table and a printed data frame have no name above their row names."""
        rows = range(first, min(first + 3, len(self.content)))
        texts, labels = [self._text(at) for at in rows], [self._cells(at)[0] for at in rows]
        indented = self._text(first - 1)[0] == " " and all(text[0].isdigit() for text in texts)
        quoted = all(text[0] == '"' != text[-1] for text in texts)
        return quoted or labels == ["1", "2", "3"] or (indented and all(map(str.isdigit, labels)))

    def _says(self, at: int, message: str) -> str:
        return self.lines.origin.says(message, self.lines.place(self.content[at]))


def _names_without_rows(comments: list[str]) -> list[str] | None:
    names = re.split(r"[\s,;|]+", comments[-1].lstrip("#% ")) if comments else []
    return names if _names_objectives(names) else None


def _names_objectives(names: list[str]) -> bool:
    return sum(map(is_objective_name, names)) > 1
