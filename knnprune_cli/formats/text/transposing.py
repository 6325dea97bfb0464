"""A table with a solution per column, rewritten as text with a solution per row."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa

from ...flag_names import Flag
from ...printable import plural
from ...storage.origin import Origin
from ...tables.options import OpenOptions
from ...tables.table import Table
from ...tables.values.cells import means_number
from ...tables.values.lists import is_numeric
from ...tables.values.nesting import flattened
from ...tables.values.spelling import spelled
from .content import Content
from .dialect import detect_dialect
from .encoding import Encoding
from .line_kinds import CONTENT
from .lines import Lines
from .non_rows import drop_fences, take_sep_line
from .spelling import joined_rows
from .splitting import filled, split
from .table import TextTable

_SAMPLED_LINES, _SAMPLED_CHARACTERS = 32, 1 << 14


class TransposedTable(TextTable):
    transposed = True
    line_name = "column"


def transposed_text(content: Content, encoding: Encoding, origin: Origin, options: OpenOptions) -> Table:
    """Turn the lines of a text input into columns. Comments and titles have no place among those."""
    lines = Lines(content, origin, options)
    announced = take_sep_line(lines)
    drop_fences(lines)
    texts = {line: lines.text(line) for line in lines.of_kind(CONTENT).tolist()}
    if not texts:
        raise origin.error("has no lines to transpose")
    delimiter = options.delimiter or announced or _delimiter(list(texts.values()), options.decimal)
    cells = {line: split(text, delimiter) for line, text in texts.items()}
    width = max(map(filled, cells.values()))
    top = takewhile(lambda line: _is_title(cells[line], width), list(cells)[:-1])
    for line in list(top):
        del cells[line]
    for line, found in cells.items():
        if len(found) < width:
            problem = (
                f"has {plural(len(found), 'cell')} where another has {width:,}, so it cannot be transposed"
            )
            if line == min(cells):
                problem += f" (if it is a title, use {Flag.SKIP_ROWS} {lines.number(line)})"
            raise origin.error(problem, lines.place(line))
    return _table_of([found[:width] for found in cells.values()], delimiter, encoding, origin, options)


def transposed(table: Table, options: OpenOptions) -> Table:
    """Transpose a table of any format, by way of its cells. Its names become the first column."""
    remarks = list(table.remarks)
    whole = flattened(table.literal_rows(np.arange(table.row_count), (), remarks.append))
    names = [whole.column_names] if table.columns.named else []
    columns = [*names, *zip(*map(spelled, whole.columns), strict=True)]
    result = _table_of(columns, ",", Encoding(), table.origin, replace(options, decimal=None))
    result.format_name, result.why_irreplaceable = table.format_name, table.why_irreplaceable
    kinds = {kind for kind in whole.schema.types if is_numeric(kind)}
    if len(kinds) == 1 and pa.types.is_floating(kind := kinds.pop()):
        result.float_type = np.dtype(f"f{kind.byte_width}")
    result.remarks[:0] = remarks
    return result


def _is_title(cells: list[str], width: int) -> bool:
    """A title is a lone word, or a comment like `%made by us`."""
    is_alone = filled(cells) == 1 < width
    return (is_alone or cells[0].startswith("%")) and not any(map(means_number, cells))


def _delimiter(texts: list[str], decimal: str | None) -> str:
    """Lines of a million cells are told by their start, cut after equally many of their commonest sign."""
    sample = texts[-_SAMPLED_LINES:]
    if len(sample[-1]) > _SAMPLED_CHARACTERS:
        counts = Counter(sample[-1][:_SAMPLED_CHARACTERS])
        sign = next((sign for sign in "\t;|, " if counts[sign] > _SAMPLED_LINES), ",")
        sample = [sign.join(text.split(sign, _SAMPLED_LINES)[:_SAMPLED_LINES]) for text in sample]
    return detect_dialect(sample, None, decimal).delimiter


def _table_of(
    columns: Sequence[Sequence[str]], delimiter: str, encoding: Encoding, origin: Origin, options: OpenOptions
) -> Table:
    text = "".join(joined_rows(columns, delimiter)).encode(errors="replace")
    return TransposedTable(
        Content(text), encoding, origin, replace(options, delimiter=delimiter, skip_rows=0)
    )
