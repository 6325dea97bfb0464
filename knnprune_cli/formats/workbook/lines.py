"""A sheet's cells as lines of text with tabs, and the decimal mark for them."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.csv

from knnprune.arrays import Floats

from ...tables.values.cells import is_gap
from ...tables.values.notation import Notation, proven_decimal, undressed
from ...tables.values.numpy_bridge import from_numpy
from ..text.splitting import in_quotes
from .columns import spell_cell
from .grid import FLOAT, OTHER, TEXT, Grid

_HEADING_CELLS = 3  # a title, a name and a unit
# Between these, Arrow and Python both spell a number without an exponent.
_LEAST_PLAIN, _MOST_PLAIN = 1e-4, 1e9


def digits_in_texts(grid: Grid) -> list[list[str]]:
    """Return for each column the digits of the numbers that were typed as text, unless it is mostly words."""
    typed = []
    for cells, kinds in zip(grid.cells.T, grid.kinds.T, strict=True):
        texts = [cell.strip() for cell in cells[kinds == TEXT].tolist()]
        digits = [parts.digits for parts in map(undressed, texts) if parts]
        words = len(texts) - len(digits) - _HEADING_CELLS
        typed.append(digits if 2 * words <= np.count_nonzero(kinds) else [])
    return typed


def only_proven_mark(typed: list[list[str]]) -> str | None:
    proofs = ((proven_decimal(each), each) for digits in typed for each in digits)
    marks = {mark for mark, digits in proofs if mark and Notation(mark).respelled(digits)}  # as 1.2.3 is not
    return marks.pop() if len(marks) == 1 else None


def as_text(grid: Grid, decimal: str) -> bytes:
    """Return each row as one line, however many breaks its cells hold, so that lines count as rows do."""
    data = io.BytesIO()
    with io.TextIOWrapper(data, "utf-8", errors="replace", newline="\n") as text:
        for block in grid.blocks():
            print(*_lines(Grid(grid.cells[block], grid.kinds[block]), decimal), sep="\n", file=text)
        text.flush()
        return data.getvalue()


def _lines(grid: Grid, decimal: str) -> list[str]:
    cells, kinds = grid
    spelled = np.full(cells.shape, "", object)
    texts, floats, others = (kinds == kind for kind in (TEXT, FLOAT, OTHER))
    quoted = {text: in_quotes(" ".join(text.splitlines())) for text in set(cells[texts].tolist())}
    spelled[texts] = np.fromiter(map(quoted.get, cells[texts].tolist()), object)
    spelled[floats] = np.fromiter(spell_floats(cells[floats].astype(np.float64), decimal), object)
    spelled[others] = np.fromiter((spell_cell(cell).replace(".", decimal) for cell in cells[others]), object)
    lines, is_filled = np.full(len(cells), "", object), grid.filled.any(axis=1)
    lines[is_filled] = np.fromiter(map("\t".join, spelled[is_filled].tolist()), object)
    for row in np.flatnonzero(grid.lone_texts() & texts[:, 0]).tolist():
        if cells[row, 0].startswith("#") and not is_gap(cells[row, 0]):  # a comment
            lines[row] = " ".join(cells[row, 0].split())
    return list(lines)


def spell_floats(numbers: Floats, decimal: str) -> list[str]:
    """Return what `spell_cell` does for each number. Arrow spells most of them, and five times as fast."""
    sink, table = pa.BufferOutputStream(), pa.Table.from_arrays([from_numpy(numbers)], ["number"])
    pyarrow.csv.write_csv(table, sink, pyarrow.csv.WriteOptions(include_header=False))
    spelled = str(sink.getvalue(), "ascii").replace(".", decimal).split("\n")[:-1]
    sizes = np.abs(numbers)
    is_plain = ((sizes >= _LEAST_PLAIN) & (sizes < _MOST_PLAIN)) | ((sizes == 0) & ~np.signbit(numbers))
    for at in np.flatnonzero(~is_plain).tolist():
        spelled[at] = spell_cell(numbers.item(at)).replace(".", decimal)
    return spelled
