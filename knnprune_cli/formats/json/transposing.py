"""Matrices with a solution per column, rewritten in their document with one per row."""

from ...printable import quoted
from ...storage.origin import Origin
from .editing import Editor
from .sampling import is_list_of
from .syntax import Document, Route, Value, dump, name_of, parse


def with_turned_matrices(document: Document, routes: list[Route], origin: Origin) -> Document:
    """Turn those matrices, and the ones beside them that have as many columns."""
    editor, turned = Editor(document), dict.fromkeys(routes)
    for route in routes:
        width, parent = _width(document.at(route)), document.at(route[:-1])
        if not width:
            raise origin.error(
                f"the lists in {quoted(name_of(route))} differ in length, so cannot be transposed"
            )
        if isinstance(parent, dict):
            turned |= {(*route[:-1], key): None for key, value in parent.items() if _width(value) == width}
            if route[-1] == "data" and parent.keys() >= {"columns", "index"}:  # pandas' split form
                editor.replace((*route[:-1], "columns"), dump(parent["index"]))
                editor.replace((*route[:-1], "index"), dump(parent["columns"]))
    for route in turned:
        editor.replace_items(route, [dump(row) for row in zip(*document.at(route), strict=True)])
    result = parse(editor.result())
    return result.as_one_line() if document.is_lines and not result.is_lines else result


def _width(value: Value) -> int:
    """Return the length of the lists in a list, or 0 unless they have one."""
    lengths = {len(row) if isinstance(row, list) else 0 for row in value} if is_list_of(list, value) else ()
    return max(lengths) if len(lengths) == 1 else 0
