"""Finding the tables in a document, and choosing the one that `--table` names or that is plainly meant."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...errors import UsageError
from ...flag_names import Flag
from ...printable import plural, printable
from ...storage.origin import Origin
from ...tables.choice import Candidate, SeveralTablesError, choose_table
from .keys import names_a_front, names_a_history, names_objectives, names_settings, names_variables
from .layouts import LABELS
from .shapes import (
    fullest_row,
    holds_numbers,
    holds_rows,
    holds_sets,
    is_keyed_table,
    is_list_of,
    is_numbered,
    number_count,
    sample,
)
from .syntax import Document, KeyPath, Value, name_of

NO_TABLE = "holds no table of numbers"

_SIZES_LISTED = 8

EVERY = "*"


class FoundTable(NamedTuple):
    """A table. A `*` in its path stands for every item, each with a set of the rows."""

    path: KeyPath
    value: Value
    """The list or the object of its first set."""
    width: int


class Location(NamedTuple):
    name: str
    """What `--table` calls it."""
    sets: list[KeyPath]
    beside: list[KeyPath] | None = None
    """The lists that go row for row with the one set, if `--table` names them."""
    has_numbers: bool = True


def locate(document: Document, asked: str | None, origin: Origin) -> Location:
    """Return the table that `--table` names or, without that flag, the one that is plainly meant."""
    root = document.root
    if asked is None:
        if tables := likeliest(list(search(root, ()))):
            return _chosen(document, tables, None, origin)
        return _without_numbers(root, origin)
    paths = resolve(root, asked)
    if "," in asked and not paths:
        first, *others = _lists_named(document, asked, origin)
        return Location(asked, [first], others)
    found = [location for path in paths if (location := _table_at(document, path, origin))]
    if sets := [path for location in found for path in location.sets]:
        return Location(found[0].name if len(paths) == 1 else asked, sets)
    return _chosen(document, list(search(root, ())), asked, origin)


def all_tables(document: Document) -> list[Candidate]:
    """Return every table of a document, the likeliest first. Of equally likely ones, the longer is first."""
    tables = list(search(document.root, ()))
    signs_met = Counter(table.path for likely in _narrowed(tables) for table in likely)
    ranked = [(signs_met[table.path], _candidate(document, table)) for table in tables]
    return [candidate for _, candidate in sorted(ranked, key=lambda each: (-each[0], -each[1].rows))]


def has_a_table(document: Document) -> bool:
    return bool(likeliest(list(search(document.root, ()))))


def _without_numbers(root: Value, origin: Origin) -> Location:
    """Take the longest list, since a companion file needs no numbers."""
    if isinstance(root, list):
        return Location(".", [()])
    lengths = {key: len(value) for key, value in root.items() if isinstance(value, list)}
    if not lengths:
        raise origin.error(NO_TABLE)
    longest = max(lengths, key=lengths.__getitem__)
    return Location(longest, [(longest,)], has_numbers=False)


def _lists_named(document: Document, asked: str, origin: Origin) -> list[KeyPath]:
    paths: list[KeyPath] = []
    for name in asked.split(","):
        found = resolve(document.root, name.strip())
        if not (found and all(path and isinstance(document.at(path), list) for path in found)):
            raise UsageError(origin.says(f"{Flag.TABLE}: no list is named '{printable(name)}'"))
        paths += [path for path in found if path not in paths]
    lengths = {len(document.at(path)) for path in paths}
    is_nested = any(path[:length] in paths for path in paths for length in range(len(path)))
    if len(lengths) > 1 or is_nested:
        sizes = ", ".join(plural(len(document.at(path)), "item") for path in paths[:_SIZES_LISTED])
        raise UsageError(
            origin.says(f"{Flag.TABLE}: these lists cannot be the columns of one table; they have {sizes}")
        )
    return paths


def resolve(value: Value, name: str, path: KeyPath = ()) -> list[KeyPath]:
    """Return the paths that a name such as `runs.0.front` or `runs.*.front` stands for. Keys may hold dots.

    >>> resolve({"w=0.5": [[], []]}, "w=0.5.*"), resolve({"runs": [[], []]}, "runs.-1")
    ([('w=0.5', 0), ('w=0.5', 1)], [('runs', 1)])
    """
    if name in ("", "."):
        return [path]
    first, _, rest = name.partition(".")
    if first == EVERY:
        steps = [(step, rest) for step in _steps(value)]
    elif isinstance(value, dict):
        fitting = [key for key in value if f"{name}.".startswith(f"{key}.")]
        steps = [(key, name[len(key) + 1 :]) for key in ([name] if name in value else fitting)]
    else:
        steps = [(at, rest) for at in _steps(value) if first in (str(at), str(int(at) - len(value)))]
    return [found for step, more in steps for found in resolve(value[step], more, (*path, step))]


def _steps(value: Value) -> Sequence[str | int]:
    return list(value) if isinstance(value, dict) else range(len(value) if isinstance(value, list) else 0)


def _table_at(document: Document, path: KeyPath, origin: Origin) -> Location | None:
    """Return the list at a path, or the table within the object there."""
    value = document.at(path)
    if holds_sets(value):
        return Location(name_of((*path, EVERY)), [(*path, at) for at in range(len(value))])
    if isinstance(value, list):
        return Location(name_of(path), [path])
    tables = list(search(value, path))
    return _chosen(document, likeliest(tables) or tables, None, origin) if tables else None


def _chosen(document: Document, tables: list[FoundTable], asked: str | None, origin: Origin) -> Location:
    try:
        path = tables[choose_table([_candidate(document, table) for table in tables], asked, origin)].path
    except SeveralTablesError as error:
        likely = sorted(error.candidates, key=lambda candidate: -candidate.rows)
        candidates = list(dict.fromkeys([*likely, *all_tables(document)]))
        raise SeveralTablesError(error.problem, candidates, _name_of_all(document, tables)) from None
    return Location(name_of(path), _expanded(document.root, path, ()))


def _candidate(document: Document, table: FoundTable) -> Candidate:
    rows = sum(_row_count(document.at(path)) for path in _expanded(document.root, table.path, ()))
    return Candidate(name_of(table.path), rows, table.width)


def _name_of_all(document: Document, tables: list[FoundTable]) -> str | None:
    """Return a name such as `scenarios.*` for all the tables, unless it would take anything unlike them."""
    if len({(len(table.path), _columns_of(table)) for table in tables}) > 1:
        return None
    steps = zip(*(table.path for table in tables), strict=True)
    name = name_of(tuple(each[0] if len(set(each)) == 1 else EVERY for each in steps))
    alike = {
        path
        for table in search(document.root, ())
        if _columns_of(table) == _columns_of(tables[0])
        if not any(says(step) for step in table.path for says in (names_settings, names_a_history))
        for path in _expanded(document.root, table.path, ())
    }
    values = ((path, document.at(path)) for path in resolve(document.root, name))
    taken = {
        path for path, value in values if (value and isinstance(value, list)) or any(search(value, path))
    }
    return name if taken and taken <= alike else None


def _columns_of(table: FoundTable) -> frozenset[str] | int:
    """Return the keys of a table's records, or else its width."""
    row = fullest_row(table.value) if isinstance(table.value, list) else None
    return frozenset(row) if isinstance(row, dict) else table.width


def _expanded(value: Value, pattern: KeyPath, path: KeyPath) -> list[KeyPath]:
    if not pattern:
        return [path] if isinstance(value, list) or is_keyed_table(value) else []
    if isinstance(value, list) and pattern[0] == EVERY:
        steps = _steps(value)
    else:
        steps = [pattern[0]] if pattern[0] in (value if isinstance(value, dict) else _steps(value)) else []
    return [found for step in steps for found in _expanded(value[step], pattern[1:], (*path, step))]


def _row_count(table: Value) -> int:
    return len(table) if isinstance(table, list) else max(len(table), *map(len, table.values()))


def search(value: Value, path: KeyPath) -> Iterator[FoundTable]:
    """Yield the tables with at least two numbers in a row."""
    if is_keyed_table(value):
        if sum(map(number_count, sample(list(value.values())))) > 1:
            yield FoundTable(path, value, min(len(value), max(map(len, value.values()))))
    elif isinstance(value, dict):
        yield from _search_object(value, path)
    elif holds_sets(value):
        yield from search(max(value, key=len), (*path, EVERY))
    elif holds_rows(value):
        yield from _search_rows(value, path)
    elif value == [] and (not path or names_a_front(path[-1]) or names_objectives(path[-1])):
        yield FoundTable(path, value, 0)


def _search_object(members: dict[str, Value], path: KeyPath) -> Iterator[FoundTable]:
    by_length = defaultdict(list)
    for key, value in members.items():
        if holds_numbers(value) and not names_settings(key) and key != LABELS:
            by_length[len(value)].append(key)
    columns = {length: names for length, names in by_length.items() if len(names) > 1}
    for first, *others in columns.values():
        yield FoundTable((*path, first), members[first], 1 + len(others))
    for key, value in members.items():
        is_a_column = isinstance(value, list) and len(value) in columns
        if not is_a_column or names_a_front(key) or names_objectives(key):
            yield from search(value, (*path, key))


def _search_rows(rows: list[Value], path: KeyPath) -> Iterator[FoundTable]:
    """Records may be solutions, or else runs or generations that each hold a table."""
    row = fullest_row(rows)
    are_solutions = number_count(row) > 1
    if are_solutions:
        yield FoundTable(path, rows, max(len(row), number_count(row)))
    if isinstance(row, dict):
        for inner in _search_object(row, ()):
            if not are_solutions or (holds_rows(inner.value) and _is_named_as_result(inner)):
                yield inner._replace(path=(*path, EVERY, *inner.path))


def likeliest(tables: list[FoundTable]) -> list[FoundTable]:
    """Leave out settings, and then whatever is less likely to be meant than another table."""
    return list(_narrowed(tables))[-1]


def _narrowed(tables: list[FoundTable]) -> Iterator[list[FoundTable]]:
    """Yield the tables that are still likely after each sign, from the strongest sign to the weakest."""
    tables = [table for table in tables if not any(map(names_settings, table.path))]
    yield tables
    beside_objectives = {_position(table) for table in tables if _is_named_as_objectives(table)}
    signs: list[Callable[[FoundTable], bool]] = [
        lambda table: not any(map(names_a_history, table.path)),
        lambda table: not any(map(names_variables, table.path[-1:])) or is_list_of(dict, table.value),
        _is_named_as_result,
        lambda table: isinstance(table.value, list) or all(map(is_numbered, table.value.values())),
        lambda table: len(table.value) != 1,
        lambda table: _is_named_as_objectives(table) or _position(table) not in beside_objectives,
    ]
    for is_likely in signs:
        likely = [table.path for table in tables if is_likely(table)]
        # No name can tell whether records are meant or a table within each of them, so both stay.
        meant = {path[:length] for path in likely for length in range(len(path) + 1)}
        tables = [table for table in tables if table.path in meant] or tables
        yield tables


def _is_named_as_result(table: FoundTable) -> bool:
    return any(map(names_a_front, table.path)) or _is_named_as_objectives(table)


def _is_named_as_objectives(table: FoundTable) -> bool:
    """Records under `objectives` that have words in them are definitions, such as a name and a range."""
    row = fullest_row(table.value) if isinstance(table.value, list) else None
    are_definitions = isinstance(row, dict) and str in map(type, row.values())
    return any(map(names_objectives, table.path[-1:])) and not are_definitions


def _position(table: FoundTable) -> tuple[KeyPath, int]:
    """Return the parent and the length of a list. Lists that share both may go row for row."""
    return table.path[:-1], len(table.value)
