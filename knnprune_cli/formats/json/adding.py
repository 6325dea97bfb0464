"""Further columns, such as those of `--annotate`, laid out like a document's own."""

from ...printable import quoted
from .editing import Editor
from .grid import Grid
from .rows import ROWS_ALONE, with_members
from .syntax import Value, dump, extended, members
from .table import JsonTable


def can_add_columns(table: JsonTable) -> bool:
    """Tell whether the layout has a place for further columns and their names."""
    parents = {grid.route[:-1] for grid in table.grids}
    return all(
        grid.row_type is dict
        or _has_own_header(grid)
        or (_is_under_key(grid) and len(parents) == len(table.grids))
        for grid in table.grids
    )


def _has_own_header(grid: Grid) -> bool:
    """`objective_names` is no place for the name of an added column."""
    return grid.header is not None and grid.header[-1] in (0, "columns")


def _is_under_key(grid: Grid) -> bool:
    """Tell whether further columns can stand beside a grid, as members of the same object."""
    are_named_rows = grid.row_type is not None and not isinstance(grid.strands[0].steps, range)
    return bool(grid.route) and isinstance(grid.route[-1], str) and not are_named_rows


def add_columns(
    editor: Editor,
    table: JsonTable,
    grid: Grid,
    rows: list[int],
    texts: list[str],
    cells: dict[str, list[Value]],
) -> list[str]:
    """Return the items of a grid's first strand, with the cells in them unless those go beside it."""
    by_row = [dict(zip(cells, values, strict=True)) for values in zip(*cells.values(), strict=True)]
    steps = grid.strands[0].steps
    if grid.row_type is dict:
        return [with_members(text, values) for text, values in zip(texts, by_row, strict=False)]
    if grid.header and _has_own_header(grid):
        if grid.header[-1] == 0:
            by_row.insert(0, {name: name for name in cells})
        else:
            editor.append_items(grid.header, list(map(dump, cells)))
        pairs = zip(texts, by_row, strict=True)
        return [extended(text, map(dump, row.values())) if text[0] == "[" else text for text, row in pairs]
    if taken := cells.keys() & table.document.at(grid.route[:-1]).keys():
        raise table.origin.error(f"has the key {quoted(min(taken))} already; {ROWS_ALONE}")
    columns: dict[str, Value] = dict(cells)
    if not isinstance(steps, range):
        columns = {name: {steps[row]: v for row, v in zip(rows, cells[name], strict=True)} for name in cells}
    editor.append_items(grid.route[:-1], members(columns))
    return texts
