"""Kept rows as text, where they cannot simply be copied."""

import re
from collections.abc import Callable, Sequence

from ...remarks import Remark
from ...tables.converting import as_texts, text_cells
from ...tables.kept import Kept
from ...tables.options import BLANKS
from ...tables.values.cells import is_number, respell_column, respelled
from .copying import Share
from .encoding import Encoding
from .formulas import formula_warning
from .splitting import in_quotes
from .table import TextTable

_DELIMITERS = {"csv": ",", "tsv": "\t", "blanks": BLANKS}


def spell_rows(kept: Kept, format_name: str, alike: list[Share] | None) -> bytes:
    """Return a header and the rows. Inputs that are all `alike` lend the text of their own cells."""
    first = kept.inputs.tables[0]
    delimiter, decimal, encoding = _DELIMITERS[format_name], ".", Encoding()
    if isinstance(first, TextTable) and first.format_name == format_name:
        delimiter, decimal, encoding = first.dialect.delimiter, first.decimal, first.encoding
    extended = _extended_lines(kept, alike, delimiter) if alike and alike[0][0] is first else None
    names, lines = extended or _spelled_lines(kept, delimiter, decimal)
    for start in kept.set_starts().tolist():
        lines[start] = "\n" + lines[start]
    if kept.needs_header and names:
        lines.insert(0, header_line(names, delimiter))
    return encoding.restore("".join(lines).encode(errors="replace"))


def header_line(names: Sequence[str], delimiter: str) -> str:
    """Return the line of names. A name that is a number is quoted, so that the line cannot pass for a row."""
    spell = quoting(delimiter)
    return delimiter.join(in_quotes(name) if is_number(name) else spell(name) for name in names) + "\n"


def joined_rows(columns: Sequence[Sequence[str]], delimiter: str) -> list[str]:
    """Return a line for each row, with quotes around the cells that need them."""
    spell = quoting(delimiter)
    return [delimiter.join(map(spell, row)) + "\n" for row in zip(*columns, strict=True)]


def quoting(delimiter: str) -> Callable[[str], str]:
    """Return a function that quotes a cell if it would otherwise be split, trimmed or read as a comment."""
    special = re.escape(delimiter) + ("\t" if delimiter == BLANKS else "")
    empty = "|^$" if delimiter == BLANKS else ""
    needs_quotes = re.compile(rf'[{special}"\r\n]|^(?:[#%]|//|\s)|\s${empty}')
    return lambda cell: in_quotes(cell) if needs_quotes.search(cell) else cell


def _spelled_lines(kept: Kept, delimiter: str, decimal: str) -> tuple[list[str], list[str]]:
    """Return the names, and a line for each row."""

    def with_decimal_mark(cell: str) -> str | None:
        return respelled(cell) and cell.replace(".", decimal)

    names, columns = text_cells(kept)
    _warn_of_formulas(kept, names, columns, delimiter)
    if decimal != ".":
        columns = [respell_column(cells, with_decimal_mark) for cells in columns]
    return names, joined_rows(columns, delimiter)


def _extended_lines(kept: Kept, shares: list[Share], delimiter: str) -> tuple[list[str], list[str]] | None:
    """Return the same many times sooner, by putting the added cells behind each row's own text."""
    own: list[str] = []
    for table, rows in shares:
        lines = table.whole_lines(rows)
        if lines is None:
            return None
        own += lines
    columns = [as_texts(kept, name, column) for name, column in kept.added.items()]
    _warn_of_formulas(kept, list(kept.added), columns, delimiter)
    added = joined_rows(columns, delimiter)
    names = [*kept.inputs.output_names(), *kept.added]
    return names, [f"{line}{delimiter}{cells}" for line, cells in zip(own, added, strict=True)]


def _warn_of_formulas(kept: Kept, names: list[str], columns: list[list[str]], delimiter: str) -> None:
    # A spreadsheet does not split text at blanks unless it is told to.
    if delimiter != BLANKS and (warning := formula_warning(names, columns)):
        kept.tell(Remark.warning("formula-cells", warning))
