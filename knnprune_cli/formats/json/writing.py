"""Writing the kept rows as JSON: within the document that they came from, or else as a list or as lines."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import pyarrow as pa

from knnprune.arrays import Indices

from ...flag_names import Flag
from ...printable import printable, quoted
from ...producers import PRODUCERS
from ...producers.producer import Amendments, DocumentRows
from ...remarks import Remark, ignore
from ...shell import shell_word
from ...tables.column_specs import listed
from ...tables.converting import as_plain_values, typed_table, with_unique_names
from ...tables.kept import Kept
from ...tables.values.spelling import Plain, spell, unique_names
from .editing import Editor
from .layouts import RowContainer, RowSet, could_be_parallel, is_all_within, outdated
from .syntax import KeyPath, Value, dump, extended, members, name_of, on_one_line, parse
from .table import JsonTable

ROWS_ALONE = f"{Flag.TO} jsonl or {Flag.TO} csv writes the rows alone"

Share = tuple[JsonTable, Indices]


def write(kept: Kept, format_name: str) -> bytes:
    first = kept.inputs.tables[0]
    if not (isinstance(first, JsonTable) and first.format_name == format_name):
        rows = row_texts(kept)
        if format_name == "jsonl":
            return "".join(f"{row}\n" for row in rows).encode()
        return ("[" + ",".join(f"\n  {row}" for row in rows) + "\n]\n").encode()
    if first.document.is_lines and [(each.path, each.row_type) for each in first.row_sets] == [((), dict)]:
        line_end = first.line_end  # Nothing lies around these rows, so no document needs editing.
        return first.encoding.restore("".join(row + line_end for row in row_texts(kept)).encode())
    editor, shares = Editor(first.document), like_shares(kept)
    amendments = None
    if shares and shares[0][0] is first and _can_join(shares) and (not kept.added or can_add_columns(first)):
        _keep_layout(editor, shares, added_values(kept))
        amendments = _amendments(shares)
    else:
        _as_records(editor, first, kept)
    text = editor.result()
    if amendments is not None:
        text = _amended(text, amendments)
    elif len(kept.rows) != first.row_count or len(kept.inputs.tables) > 1:
        _warn_of_outdated(first, kept)
    ending = "" if text[-1:] in "\r\n" else "\n"  # or the summary would follow on a terminal's same line
    return first.encoding.restore((text + ending).encode())


def _amendments(shares: list[Share]) -> Amendments | None:
    """Ask the optimizer that wrote the documents what else must change, so that it can open the result."""
    inputs = [DocumentRows(table, table.document.root, rows.tolist()) for table, rows in shares]
    answers = (producer.amendments(inputs) for producer in PRODUCERS)
    return next((answer for answer in answers if answer is not None), None)


def _amended(text: str, amendments: Amendments) -> str:
    editor = Editor(parse(text))
    new_members: dict[KeyPath, dict[str, Value]] = {}
    for path, value in amendments.items():
        parent = editor.document.at(path[:-1])
        if isinstance(parent, dict) and path[-1] not in parent:
            new_members.setdefault(path[:-1], {})[str(path[-1])] = value
        else:
            editor.replace(path, dump(value))
    for path, values in new_members.items():
        add = editor.append_items if editor.document.at(path) else editor.replace_items
        add(path, members(values))
    return editor.result()


def _can_join(shares: list[Share]) -> bool:
    """Tell whether the items of all inputs can follow each other in the lists of the first."""

    def layout(row_set: RowSet) -> object:
        in_order = [] if row_set.row_type is dict else [name for name, _ in row_set.columns]
        return row_set.row_type, *in_order, *(container.path[-1] for container in row_set.containers[1:])

    row_sets = [row_set for table, _ in shares for row_set in table.row_sets]
    are_lists = len(row_sets) == len(shares) and all(
        isinstance(row_set.containers[0].steps, range) for row_set in row_sets
    )
    return len(shares) == 1 or (are_lists and len(set(map(layout, row_sets))) == 1)


def _keep_layout(editor: Editor, shares: list[Share], added: dict[str, list[Value]]) -> None:
    (first, first_rows), *others = shares
    done = 0
    for row_set, rows in first.shares(first_rows):
        count = len(rows) + sum(len(theirs) for _, theirs in others)
        cells = {name: values[done : done + count] for name, values in added.items()}
        done += count
        for at, container in enumerate(row_set.containers):
            texts = _kept_items(editor, container, rows)
            for table, their_rows in others:
                texts += table.item_texts(table.row_sets[0].containers[at], their_rows.tolist())
            if cells and at == 0:
                texts = add_columns(editor, first, row_set, rows, texts, cells)
            editor.replace_items(container.path, texts)


def _kept_items(editor: Editor, container: RowContainer, rows: list[int]) -> list[str]:
    """Return the items of the kept rows, and those that are no row's, such as a header."""
    path, steps = container
    if isinstance(steps, range):
        return editor.item_texts(path, [*range(steps.start), *(steps[row] for row in rows)])
    dropped = set(steps).difference(steps[row] for row in rows)
    return editor.item_texts(path, [at for at, key in enumerate(editor.keys(path)) if key not in dropped])


def _as_records(editor: Editor, first: JsonTable, kept: Kept) -> None:
    """Put records in place of a table whose layout cannot hold the rows."""
    rows = row_texts(kept)
    places = [place for row_set in first.row_sets if (place := _enclosing_path(first, row_set)) is not None]
    if len(places) == len(first.row_sets) and len(kept.inputs.tables) == 1:
        counts = [len(own_rows) for _, own_rows in first.shares(kept.rows)]
    elif len(places) == len(first.row_sets) == 1:
        counts = [len(rows)]
    elif first.is_all_there_is():
        places, counts = [()], [len(rows)]
    else:
        raise first.origin.error(f"its layout has no place for further rows or columns; {ROWS_ALONE}")
    remaining = iter(rows)
    for place, count in zip(places, counts, strict=True):
        if isinstance(first.document.at(place), list):
            editor.replace_items(place, list(islice(remaining, count)))
        else:
            editor.replace(place, f"[{', '.join(islice(remaining, count))}]")


def _enclosing_path(table: JsonTable, row_set: RowSet) -> KeyPath | None:
    """Return the value that holds all of a set of rows and nothing else, if there is one."""
    own = set(row_set.paths())
    for place in (row_set.path, row_set.path[:-1]):
        is_above_all = all(path[: len(place)] == place for path in own)
        if is_above_all and is_all_within(table.document.at(place), place, own):
            return place
    return None


def _warn_of_outdated(table: JsonTable, kept: Kept) -> None:
    paths = list(outdated(table.document, table.row_sets))
    if not paths:
        return
    names = listed(list(map(name_of, paths)))
    warning = f"copied unchanged, and may no longer match the kept rows: {names}"
    row_set, *others = table.row_sets
    lists = [path for path in paths if could_be_parallel(table.document, path, row_set.row_count)]
    if lists and not others and row_set.containers[0].steps == range(row_set.row_count):
        together = ",".join(map(name_of, [*(container.path for container in row_set.containers), *lists]))
        warning += f"; {Flag.TABLE} {printable(shell_word(together))} prunes these lists together"
    kept.tell(Remark.warning("outdated-values", table.origin.says(warning)))


def can_add_columns(table: JsonTable) -> bool:
    """Tell whether the layout has a place for further columns and their names."""
    parents = {row_set.path[:-1] for row_set in table.row_sets}
    return all(
        row_set.row_type is dict
        or _has_own_header(row_set)
        or (_is_under_key(row_set) and len(parents) == len(table.row_sets))
        for row_set in table.row_sets
    )


def _has_own_header(row_set: RowSet) -> bool:
    """Tell whether a header can take the name of an added column. `objective_names` cannot."""
    return row_set.header is not None and row_set.header[-1] in (0, "columns")


def _is_under_key(row_set: RowSet) -> bool:
    """Tell whether further columns can stand beside a set of rows, as members of the same object."""
    are_named_rows = row_set.row_type is not None and not isinstance(row_set.containers[0].steps, range)
    return bool(row_set.path) and isinstance(row_set.path[-1], str) and not are_named_rows


def add_columns(
    editor: Editor,
    table: JsonTable,
    row_set: RowSet,
    rows: list[int],
    texts: list[str],
    cells: dict[str, list[Value]],
) -> list[str]:
    """Return the items of a set's first container, with the cells in them unless those go beside it."""
    by_row = [dict(zip(cells, values, strict=True)) for values in zip(*cells.values(), strict=True)]
    steps = row_set.containers[0].steps
    if row_set.row_type is dict:
        return [with_members(text, values) for text, values in zip(texts, by_row, strict=False)]
    if row_set.header and _has_own_header(row_set):
        if row_set.header[-1] == 0:
            by_row.insert(0, {name: name for name in cells})
        else:
            editor.append_items(row_set.header, list(map(dump, cells)))
        pairs = zip(texts, by_row, strict=True)
        return [extended(text, map(dump, row.values())) if text[0] == "[" else text for text, row in pairs]
    if taken := cells.keys() & table.document.at(row_set.path[:-1]).keys():
        raise table.origin.error(f"has the key {quoted(min(taken))} already; {ROWS_ALONE}")
    columns: dict[str, Value] = dict(cells)
    if not isinstance(steps, range):
        columns = {name: {steps[row]: v for row, v in zip(rows, cells[name], strict=True)} for name in cells}
    editor.append_items(row_set.path[:-1], members(columns))
    return texts


def like_shares(kept: Kept) -> list[Share]:
    """Return the inputs with their kept rows if all are JSON with the same keys, and else none."""
    shares = [(table, rows) for table, rows in kept.shares() if table.row_count or table is kept.inputs.model]
    ours = [(table, rows) for table, rows in shares if isinstance(table, JsonTable)]
    keys = {(table.columns.named, *sorted(field.name for field in table.fields)) for table, _ in ours}
    return ours if len(ours) == len(shares) and len(keys) == 1 else []


def row_texts(kept: Kept) -> list[str]:
    """Return records, or lists if the columns have no names."""
    if not (shares := like_shares(kept)):
        table = with_unique_names(typed_table(kept))
        rows = zip(*(json_values(kept, name, table[name]) for name in table.column_names), strict=True)
        return [dump(dict(zip(table.column_names, r, strict=True)) if kept.needs_header else r) for r in rows]
    invented = None
    if kept.added and not kept.inputs.model.columns.named:
        # Only the names are taken from this conversion, so what it loses of the values does not matter.
        invented = typed_table(replace(kept, tell=ignore)).column_names
    texts = [text for table, rows in shares for text in _own_rows(table, rows, invented)]
    added = added_values(kept)
    return [with_members(text, {name: added[name][at] for name in added}) for at, text in enumerate(texts)]


def with_members(record: str, values: dict[str, Value]) -> str:
    """Add to a record. A bad row that is none, such as `null`, stays as it is."""
    return extended(record, members(values)) if values and record.endswith("}") else record


def added_values(kept: Kept) -> dict[str, list[Value]]:
    return {name: json_values(kept, name, column) for name, column in kept.added.items()}


def _own_rows(table: JsonTable, rows: Indices, invented: list[str] | None) -> list[str]:
    texts = []
    for row_set, own_rows in table.shares(rows):
        if row_set.row_type is dict or (row_set.row_type is list and not (row_set.named or invented)):
            for row, text in zip(own_rows, table.item_texts(row_set.containers[0], own_rows), strict=True):
                extras = {name: values[row] for name, values in row_set.extras}
                texts.append(with_members(on_one_line(text), extras))
            continue
        names = invented or unique_names([name for name, _ in row_set.fields])
        for row in own_rows:
            cells = [values[row] for _, values in row_set.fields]
            texts.append(
                dump(dict(zip(names, cells, strict=False)) if row_set.named or invented else cells[0])
            )
    return texts


def json_values(kept: Kept, name: str, column: pa.ChunkedArray) -> list[Value]:
    values = as_plain_values(kept, name, column)
    return list(map(_embedded if isinstance(column.type, pa.JsonType) else _from_plain, values))


def _embedded(text: Plain) -> Value:
    """Return the value in a cell of JSON text, or the text if it is none."""
    try:
        document = parse(spell(text))
    except ValueError:
        return text
    return text if document.is_lines or document.repeated_keys else document.root


def _from_plain(value: Plain) -> Value:
    """JSON has no number for NaN and infinity, so they are written as the words that `float` takes."""
    if isinstance(value, list):
        return list(map(_from_plain, value))
    if isinstance(value, dict):
        return {key: _from_plain(each) for key, each in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        return str(Decimal(value))
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return str(value).encode()
    return spell(value) if isinstance(value, bytes) else value
