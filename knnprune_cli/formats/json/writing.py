"""Kept rows as JSON: within the document that they came from, or else as a list or as lines."""

import shlex
from itertools import islice

from ...printable import printable
from ...tables.column_specs import listed
from ...tables.kept import Kept
from .adding import add_columns, can_add_columns
from .editing import Editor
from .grid import Grid, Strand
from .neighbours import could_be_parallel, is_all_within, outdated
from .rows import ROWS_ALONE, Share, added_values, like_shares, row_texts
from .syntax import Route, Value, name_of
from .table import JsonTable


def write(kept: Kept, format_name: str) -> bytes:
    first = kept.inputs.tables[0]
    if not (isinstance(first, JsonTable) and first.format_name == format_name):
        rows = row_texts(kept)
        if format_name == "jsonl":
            return "".join(f"{row}\n" for row in rows).encode()
        return ("[" + ",".join(f"\n  {row}" for row in rows) + "\n]\n").encode()
    editor, shares = Editor(first.document), like_shares(kept)
    if shares and shares[0][0] is first and _can_join(shares) and (not kept.added or can_add_columns(first)):
        _keep_layout(editor, shares, added_values(kept))
    else:
        _as_records(editor, first, kept)
    if len(kept.rows) != first.row_count or len(kept.inputs.tables) > 1:
        _warn_of_outdated(first, kept)
    text = editor.result()
    ending = "" if text[-1:] in "\r\n" else "\n"  # or the summary would follow on a terminal's same line
    return first.encoding.restore((text + ending).encode())


def _can_join(shares: list[Share]) -> bool:
    """Tell whether the items of all inputs can follow each other in the lists of the first."""

    def layout(grid: Grid) -> object:
        in_order = [] if grid.row_type is dict else [name for name, _ in grid.columns]
        return grid.row_type, *in_order, *(strand.route[-1] for strand in grid.strands[1:])

    grids = [grid for table, _ in shares for grid in table.grids]
    are_lists = len(grids) == len(shares) and all(isinstance(grid.strands[0].steps, range) for grid in grids)
    return len(shares) == 1 or (are_lists and len(set(map(layout, grids))) == 1)


def _keep_layout(editor: Editor, shares: list[Share], added: dict[str, list[Value]]) -> None:
    (first, first_rows), *others = shares
    done = 0
    for grid, rows in first.shares(first_rows):
        count = len(rows) + sum(len(theirs) for _, theirs in others)
        cells = {name: values[done : done + count] for name, values in added.items()}
        done += count
        for at, strand in enumerate(grid.strands):
            texts = _kept_items(editor, strand, rows)
            for table, their_rows in others:
                theirs = table.grids[0].strands[at]
                texts += [table.spans.value_text((*theirs.route, theirs.steps[row])) for row in their_rows]
            if cells and at == 0:
                texts = add_columns(editor, first, grid, rows, texts, cells)
            editor.replace_items(strand.route, texts)


def _kept_items(editor: Editor, strand: Strand, rows: list[int]) -> list[str]:
    """Return the items of the kept rows, and those that are no row's, such as a header."""
    route, steps = strand
    if isinstance(steps, range):
        return editor.item_texts(route, [*range(steps.start), *(steps[row] for row in rows)])
    dropped = set(steps).difference(steps[row] for row in rows)
    return editor.item_texts(route, [at for at, key in enumerate(editor.keys(route)) if key not in dropped])


def _as_records(editor: Editor, first: JsonTable, kept: Kept) -> None:
    """Put records in place of a table whose layout cannot hold the rows."""
    rows = row_texts(kept)
    homes = [home for grid in first.grids if (home := _home(first, grid)) is not None]
    if len(homes) == len(first.grids) and len(kept.inputs.tables) == 1:
        counts = [len(own_rows) for _, own_rows in first.shares(kept.rows)]
    elif len(homes) == len(first.grids) == 1:
        counts = [len(rows)]
    elif first.is_all_there_is():
        homes, counts = [()], [len(rows)]
    else:
        raise first.origin.error(f"its layout has no place for further rows or columns; {ROWS_ALONE}")
    remaining = iter(rows)
    for home, count in zip(homes, counts, strict=True):
        if isinstance(first.document.at(home), list):
            editor.replace_items(home, list(islice(remaining, count)))
        else:
            editor.replace(home, f"[{', '.join(islice(remaining, count))}]")


def _home(table: JsonTable, grid: Grid) -> Route | None:
    """Return the value that holds all of a grid and nothing else, if there is one."""
    own = set(grid.routes())
    for home in (grid.route, grid.route[:-1]):
        is_above_all = all(route[: len(home)] == home for route in own)
        if is_above_all and is_all_within(table.document.at(home), home, own):
            return home
    return None


def _warn_of_outdated(table: JsonTable, kept: Kept) -> None:
    routes = list(outdated(table.document, table.grids))
    if not routes:
        return
    warning = (
        f"left unchanged, so out of step if meant to follow the rows: {listed(list(map(name_of, routes)))}"
    )
    grid, *others = table.grids
    lists = [route for route in routes if could_be_parallel(table.document, route, grid.row_count)]
    if lists and not others and grid.strands[0].steps == range(grid.row_count):
        together = ",".join(map(name_of, [*(strand.route for strand in grid.strands), *lists]))
        warning += f"; --table {printable(shlex.quote(together))} would cut these lists together"
    kept.warn(table.origin.says(warning))
