"""Lines of text that fit a terminal, in which no name is ever cut."""

import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..printable import printable
from .messages import note, print_data, styled

INDENT = "  "
_LEAST_NAME_WIDTH = 8
_USUAL_WIDTH, _UNLIMITED_WIDTH = 80, 10_000
_RULE = "─"


def width_of(text: str) -> int:
    """Return the cells that a text takes in a terminal. Rich knows more, but takes long to load.

    >>> width_of("cost"), width_of("重量")
    (4, 4)
    """
    if text.isascii():
        return len(text)
    visible = [each for each in text if unicodedata.category(each) not in ("Mn", "Me")]
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in visible)


class Column(NamedTuple):
    heading: str
    """It may have several lines."""
    cells: Sequence[str]
    is_right_aligned: bool = False
    colours: Sequence[str | None] = ()
    """One for each cell, if any has a colour."""

    @property
    def width(self) -> int:
        return max(map(width_of, [*self.heading.split("\n"), *self.cells]))


class Screen(NamedTuple):
    width: int
    encoding: str
    is_terminal: bool = False
    is_stderr: bool = False

    @classmethod
    def of(cls, stderr: bool = False) -> "Screen":
        """Describe stdout or stderr. A file or a pipe has room for anything."""
        stream = sys.stderr if stderr else sys.stdout
        is_terminal = stream is not None and stream.isatty()
        width = shutil.get_terminal_size().columns if is_terminal else _UNLIMITED_WIDTH
        return cls(width, getattr(stream, "encoding", "utf-8"), is_terminal, stderr)

    def show(self, *blocks: str | Iterable[str]) -> None:
        """Print paragraphs, and lines that have been laid out already."""
        lines = (
            line for each in blocks for line in (self.paragraph(each, "") if isinstance(each, str) else each)
        )
        text = "\n".join(lines)
        if self.is_stderr:
            note(text)
        else:
            print_data(text + "\n")

    def emphasized(self, text: str, colour: str | None = None) -> str:
        return styled(text, colour) if self.is_terminal else text

    def can_show(self, text: str) -> bool:
        return self.shown(text) == text

    def shown(self, text: str) -> str:
        """Return a text from the file as it will appear, so that its width is known."""
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def paragraph(self, text: str, first: str = INDENT) -> Iterator[str]:
        """Break a text between its words. Later lines start below the end of `first`."""
        line, *words = self.shown(text).split(" ")
        line = first + line
        for word in words:
            if width_of(f"{line} {word}") > self.width:
                yield line
                line = " " * width_of(first) + word
            else:
                line += f" {word}"
        yield line

    def definitions(
        self, entries: Sequence[tuple[str, str]], is_right_aligned: bool = False
    ) -> Iterator[str]:
        """Lay out short terms, each with a text beside it."""
        width = max((width_of(term) for term, _ in entries), default=0)
        for term, text in entries:
            yield from self.paragraph(text, f"{INDENT}{pad(term, width, is_right_aligned)}  ")

    def table(self, columns: Sequence[Column], names_at: int = 0, indent: str = "") -> Iterator[str]:
        """Lay out a table. A name that is too long for its column gets a line of its own."""
        widths = [each.width for each in columns]
        spare = self.width - len(indent) - sum(widths) + widths[names_at]
        roomy_width = len(indent) + sum(widths) + 2 * (len(columns) - 1)
        gap = 2 if roomy_width <= (_USUAL_WIDTH if self.width == _UNLIMITED_WIDTH else self.width) else 1
        widths[names_at] = min(widths[names_at], max(spare - gap * (len(columns) - 1), _LEAST_NAME_WIDTH))

        def line(cells: Sequence[str], row: int | None = None) -> str:
            padded = []
            for cell, width, column in zip(cells, widths, columns, strict=False):
                text = pad(cell, width, column.is_right_aligned)
                colour = column.colours[row] if column.colours and row is not None else None
                padded.append(self.emphasized(text, colour) if colour else text)
            return (indent + (" " * gap).join(padded)).rstrip()

        headings = [each.heading.split("\n") for each in columns]
        height = max(map(len, headings))
        for cells in zip(*([""] * (height - len(each)) + each for each in headings), strict=True):
            yield line(cells) if indent else self.emphasized(line(cells))
        if not indent:  # An indented table stands under a heading of its own.
            yield (_RULE if self.can_show(_RULE) else "-") * (sum(widths) + gap * (len(columns) - 1))
        for row, cells in enumerate(zip(*(each.cells for each in columns), strict=True)):
            if width_of(cells[names_at]) > widths[names_at]:
                yield line(cells[: names_at + 1])
                cells = ("",) * (names_at + 1) + cells[names_at + 1 :]
            yield line(cells, row)


def columns_of_figures(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> list[Column]:
    """Return a column of labels, and beside it columns of figures."""
    cells = list(zip(*rows, strict=True))
    return [Column(heading, cells[at], is_right_aligned=at > 0) for at, heading in enumerate(headings)]


def pad(text: str, width: int, is_right_aligned: bool = False) -> str:
    blanks = " " * (width - width_of(text))
    return blanks + text if is_right_aligned else text + blanks


def shortened(text: str, width: int) -> str:
    """
    >>> shortened("steel, aluminium", 12)
    'steel, al...'
    """
    if width_of(text[: 2 * width]) <= width:
        return text
    text = text[:width]
    while width_of(text) > width - len("..."):
        text = text[:-1]
    return text + "..."
