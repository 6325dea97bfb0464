"""The look that all tables share."""

import sys
from collections.abc import Mapping, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from .messages import note, print_data

_USUAL_WIDTH, _UNLIMITED_WIDTH = 80, 10_000

Columns = Mapping[str, Sequence[str]]


def show(*blocks: RenderableType, stderr: bool = False) -> None:
    """Print tables and lines. Nothing in them is read as markup, so names from a file stay text."""
    console = _console(stderr)
    with console.capture() as capture:
        for block in blocks:
            if isinstance(block, Table) and console.measure(block).maximum >= min(
                console.width, _USUAL_WIDTH
            ):
                block.padding = (0, 0)  # Better tight than with figures broken over two lines.
            console.print(block)
    text = "".join(line.rstrip() + "\n" for line in capture.get().splitlines())
    if stderr:
        note(text.removesuffix("\n"))
    else:
        print_data(text)


def room_for_tables() -> int:
    """Return the width of the terminal on stdout. A file or a pipe has room for anything."""
    return _console(stderr=False).width


def _console(stderr: bool) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream is not None and stream.isatty() else _UNLIMITED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def new_table(label: str, *headings: str) -> Table:
    """Return a table with a column of labels and a column of figures under each heading."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column(label, overflow="fold")
    for heading in headings:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def heading(label: str) -> str:
    """Break a label over two lines, so that its column is no wider than its figures."""
    return label.replace(" ", "\n").replace("hyper", "hyper-\n").replace("dominated", "domi-\nnated")


def show_long_table(labels: Columns, figures: Columns) -> None:
    """Print what `new_table` would. Rich takes a millisecond a line, and there may be thousands."""
    columns = [_aligned(name, cells, is_label=True) for name, cells in labels.items()]
    columns += [_aligned(heading(name), cells, is_label=False) for name, cells in figures.items()]
    is_roomy = least_width(labels, figures) + len(columns) <= min(room_for_tables(), _USUAL_WIDTH)
    upper, lower, *lines = (("  " if is_roomy else " ").join(cells) for cells in zip(*columns, strict=True))
    show(
        Text(f"{upper}\n{lower}", "bold"),
        ("-" if _console(False).options.ascii_only else "─") * cell_len(lower),
    )
    print_data("".join(f"{line}\n" for line in lines))


def least_width(labels: Columns, figures: Columns) -> int:
    """Return the width of a long table with one blank between its columns."""
    headed = [*labels.items(), *((heading(name), cells) for name, cells in figures.items())]
    return sum(1 + max(map(cell_len, [*name.split("\n"), *cells])) for name, cells in headed) - 1


def _aligned(name: str, cells: Sequence[str], is_label: bool) -> list[str]:
    """Return two lines of heading and the cells, all of one width."""
    upper, _, lower = name.rpartition("\n")
    texts = [upper, lower, *cells]
    width = max(map(cell_len, texts))
    blanks = (" " * (width - cell_len(text)) for text in texts)
    return [text + blank if is_label else blank + text for text, blank in zip(texts, blanks, strict=True)]


def figure(value: float | None, digits: int = 4) -> str:
    """Write a statistic to so many significant digits, or a dash if it is undefined.

    >>> [figure(value) for value in (None, 0.0, 0.025, 1234.56, 98765.4, 1.5e-7)]
    ['-', '0', '0.02500', '1235', '98765', '1.500e-7']
    """
    if value is None:
        return "-"
    if value == 0 or 10 ** (digits - 1) <= abs(value) < 10 ** (digits + 3):
        return f"{value:z.0f}"
    return f"{value:#.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def duration(seconds: float) -> str:
    """
    >>> duration(0.00042), duration(0.042), duration(4.2)
    ('0.4 ms', '42 ms', '4.2 s')
    """
    if seconds >= 1:
        return f"{seconds:,.1f} s"
    return f"{seconds * 1000:.{0 if seconds >= 0.01 else 1}f} ms"
