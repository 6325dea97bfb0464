"""What else in a document goes with the rows of a table."""

from collections.abc import Collection, Iterable, Iterator

from . import keys
from .grid import Grid
from .sampling import fullest, holds_numbers, holds_rows, is_numbered
from .syntax import Document, Route, Value


def parallel_lists(document: Document, route: Route) -> list[Route]:
    """Return the lists beside one that have an item for each of its rows, as `X` beside `F` has."""
    parent, rows = document.at(route[:-1]), document.at(route)
    if not (isinstance(parent, dict) and rows):
        return []
    siblings = [(*route[:-1], key) for key in parent if key != route[-1]]
    return [
        other
        for other in siblings
        if could_be_parallel(document, other, len(rows), in_history=keys.names_a_history(route[-1]))
        and not _is_another_table(other[-1], parent[other[-1]], route[-1], rows)
    ]


def could_be_parallel(document: Document, route: Route, count: int, in_history: bool = False) -> bool:
    """Bounds, or a value for each generation, are as long as the front only by chance."""
    is_unrelated = keys.names_settings(route[-1]) or (keys.names_a_history(route[-1]) and not in_history)
    return isinstance(items := document.at(route), list) and len(items) == count and not is_unrelated


def _is_another_table(key: str | int, items: list[Value], our_key: str | int, rows: list[Value]) -> bool:
    """Two runs of one size have like rows. So have two variables and two objectives, but names show that."""
    if not (holds_rows(items) and holds_rows(rows)):
        return False
    theirs, ours = fullest(items), fullest(rows)
    if isinstance(theirs, dict) or isinstance(ours, dict):
        return type(theirs) is type(ours) and 2 * len(theirs.keys() & ours.keys()) > len(ours)
    differ_in_role = any(says(key) != says(our_key) for says in (keys.names_variables, keys.names_points))
    return _length(theirs) == _length(ours) and not differ_in_role


def _length(row: Value) -> int:
    return len(row) if isinstance(row, list) else 0


def outdated(document: Document, grids: list[Grid]) -> Iterator[Route]:
    """Yield what lies outside a table, and seems to follow its rows, count them or point at them."""
    own = {route for grid in grids for route in grid.routes()}
    above = {route[:length] for route in own for length in range(len(route))}
    counts = {grid.row_count for grid in grids}
    labels = grids[0].strands[0].steps

    def follows_rows(value: Value) -> bool:
        if isinstance(value, dict):
            return len(value) in counts and (is_numbered(value) or list(value) == labels)
        return isinstance(value, list) and len(value) in counts

    def within(value: Value, route: Route) -> Iterator[Route]:
        for step, item in _items(value):
            inner = (*route, step)
            if inner in above:
                yield from within(item, inner)
            elif inner in own:
                continue
            elif follows_rows(item) or (route in above and _speaks_of_rows(step, item, counts)):
                yield inner
            elif isinstance(item, dict) or (holds_rows(item) and len(item) < max(counts)):
                yield from within(item, inner)

    if () in above:
        yield from within(document.root, ())


def _speaks_of_rows(key: str | int, value: Value, counts: set[int]) -> bool:
    """`"n_points": 60`, `"knee_index": 7`"""
    is_count = isinstance(value, bytes) and float(value) in counts and keys.names_a_count(key)
    return is_count or (keys.names_positions(key) and (isinstance(value, bytes) or holds_numbers(value)))


def is_all_within(value: Value, route: Route, own: Collection[Route]) -> bool:
    """Tell whether a value holds nothing but those routes."""
    if route in own:
        return True
    has_items = isinstance(value, list | dict) and bool(value)
    return has_items and all(is_all_within(item, (*route, step), own) for step, item in _items(value))


def _items(value: Value) -> Iterable[tuple[str | int, Value]]:
    if isinstance(value, dict):
        return value.items()
    return enumerate(value) if isinstance(value, list) else ()
