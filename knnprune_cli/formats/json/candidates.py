"""The tables in a document, and which of them is likeliest to be meant."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import keys
from .grid import LABELS
from .sampling import (
    fullest,
    holds_numbers,
    holds_rows,
    holds_sets,
    is_keyed_table,
    is_list_of,
    is_numbered,
    number_count,
    sample,
)
from .syntax import Route, Value

EVERY = "*"


class Found(NamedTuple):
    """A table. A `*` in its route stands for every item, each with a set of the rows."""

    route: Route
    value: Value
    """The list or the object of its first set."""
    width: int


def search(value: Value, route: Route) -> Iterator[Found]:
    """Yield the tables with at least two numbers in a row."""
    if is_keyed_table(value):
        if sum(map(number_count, sample(list(value.values())))) > 1:
            yield Found(route, value, min(len(value), max(map(len, value.values()))))
    elif isinstance(value, dict):
        yield from _search_object(value, route)
    elif holds_sets(value):
        yield from search(max(value, key=len), (*route, EVERY))
    elif holds_rows(value):
        yield from _search_rows(value, route)
    elif value == [] and (not route or keys.names_a_front(route[-1]) or keys.names_objectives(route[-1])):
        yield Found(route, value, 0)


def _search_object(members: dict[str, Value], route: Route) -> Iterator[Found]:
    by_length = defaultdict(list)
    for key, value in members.items():
        if holds_numbers(value) and not keys.names_settings(key) and key != LABELS:
            by_length[len(value)].append(key)
    columns = {length: names for length, names in by_length.items() if len(names) > 1}
    for first, *others in columns.values():
        yield Found((*route, first), members[first], 1 + len(others))
    for key, value in members.items():
        is_a_column = isinstance(value, list) and len(value) in columns
        if not is_a_column or keys.names_a_front(key) or keys.names_objectives(key):
            yield from search(value, (*route, key))


def _search_rows(rows: list[Value], route: Route) -> Iterator[Found]:
    """Records may be solutions, or else runs or generations that each hold a table."""
    row = fullest(rows)
    are_solutions = number_count(row) > 1
    if are_solutions:
        yield Found(route, rows, max(len(row), number_count(row)))
    if isinstance(row, dict):
        for inner in _search_object(row, ()):
            if not are_solutions or (holds_rows(inner.value) and _is_named_as_result(inner)):
                yield inner._replace(route=(*route, EVERY, *inner.route))


def likeliest(tables: list[Found]) -> list[Found]:
    """Leave out settings, and then whatever is less likely to be meant than another table."""
    tables = [table for table in tables if not any(map(keys.names_settings, table.route))]
    beside_objectives = {_position(table) for table in tables if _is_named_as_objectives(table)}
    signs: list[Callable[[Found], bool]] = [
        lambda table: not any(map(keys.names_a_history, table.route)),
        lambda table: not any(map(keys.names_variables, table.route[-1:])) or is_list_of(dict, table.value),
        _is_named_as_result,
        lambda table: isinstance(table.value, list) or all(map(is_numbered, table.value.values())),
        lambda table: len(table.value) != 1,
        lambda table: _is_named_as_objectives(table) or _position(table) not in beside_objectives,
    ]
    for is_likely in signs:
        likely = [table.route for table in tables if is_likely(table)]
        # Whether records are meant, or a table within each of them, no name can tell.
        meant = {route[:length] for route in likely for length in range(len(route) + 1)}
        tables = [table for table in tables if table.route in meant] or tables
    return tables


def _is_named_as_result(table: Found) -> bool:
    return any(map(keys.names_a_front, table.route)) or _is_named_as_objectives(table)


def _is_named_as_objectives(table: Found) -> bool:
    """Records under `objectives` that have words in them are definitions, such as a name and a range."""
    row = fullest(table.value) if isinstance(table.value, list) else None
    are_definitions = isinstance(row, dict) and str in map(type, row.values())
    return any(map(keys.names_objectives, table.route[-1:])) and not are_definitions


def _position(table: Found) -> tuple[Route, int]:
    """Lists that share this may go row for row."""
    return table.route[:-1], len(table.value)
