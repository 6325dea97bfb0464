"""Lines of text that fit a terminal, in which no name is ever cut."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..printable import printable

INDENT = "  "
_LEAST_NAME_WIDTH = 8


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
    cells: Sequence[str]
    is_right_aligned: bool = False


class Screen(NamedTuple):
    width: int
    encoding: str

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

    def table(self, columns: Sequence[Column], names_at: int) -> Iterator[str]:
        """Lay out a table. A name that is too long for its column gets a line of its own."""
        widths = [max(map(width_of, [each.heading, *each.cells])) for each in columns]
        spare = self.width - len(INDENT) - sum(widths) + widths[names_at]
        gap = 2 if widths[names_at] + 2 * (len(columns) - 1) <= spare else 1
        room = max(spare - gap * (len(columns) - 1), _LEAST_NAME_WIDTH)
        if widths[names_at] > room:
            widths[names_at] = room

        def line(cells: Sequence[str]) -> str:
            padded = (
                pad(*each)
                for each in zip(cells, widths, (each.is_right_aligned for each in columns), strict=False)
            )
            return (INDENT + (" " * gap).join(padded)).rstrip()

        yield line([each.heading for each in columns])
        for cells in zip(*(each.cells for each in columns), strict=True):
            if width_of(cells[names_at]) > room:
                yield line(cells[: names_at + 1])
                cells = ("",) * (names_at + 1) + cells[names_at + 1 :]
            yield line(cells)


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
