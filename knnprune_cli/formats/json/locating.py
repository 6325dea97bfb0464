"""Where the rows are: at the keys that `--table` names, or in the table that is plainly meant."""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import UsageError
from ...printable import plural, quoted
from ...storage.origin import Origin
from ...tables.choice import Candidate, choose_table
from .candidates import EVERY, Found, likeliest, search
from .sampling import holds_sets, is_keyed_table
from .syntax import Document, Route, Value, name_of

NO_TABLE = "holds no table of numbers"

_SIZES_LISTED = 8


class Location(NamedTuple):
    sets: list[Route]
    beside: list[Route] | None = None
    """The lists that go row for row with the one set, if `--table` names them."""
    has_numbers: bool = True


def locate(document: Document, asked: str | None, origin: Origin) -> Location:
    root = document.root
    if asked is None:
        if tables := likeliest(list(search(root, ()))):
            return Location(_chosen(document, tables, None, origin))
        return _without_numbers(root, origin)
    routes = resolve(root, asked)
    if "," in asked and not routes:
        first, *others = _lists_named(document, asked, origin)
        return Location([first], others)
    sets = [found for route in routes for found in _sets_within(document, route, origin)]
    return Location(sets or _chosen(document, list(search(root, ())), asked, origin))


def has_a_table(document: Document) -> bool:
    return bool(likeliest(list(search(document.root, ()))))


def _without_numbers(root: Value, origin: Origin) -> Location:
    """A companion needs none, so the longest list will do."""
    if isinstance(root, list):
        return Location([()])
    lengths = {key: len(value) for key, value in root.items() if isinstance(value, list)}
    if not lengths:
        raise origin.error(NO_TABLE)
    return Location([(max(lengths, key=lengths.__getitem__),)], has_numbers=False)


def _lists_named(document: Document, asked: str, origin: Origin) -> list[Route]:
    routes: list[Route] = []
    for name in asked.split(","):
        found = resolve(document.root, name.strip())
        if not (found and all(route and isinstance(document.at(route), list) for route in found)):
            raise UsageError(origin.says(f"--table: no list is named {quoted(name)}"))
        routes += [route for route in found if route not in routes]
    lengths = {len(document.at(route)) for route in routes}
    is_nested = any(route[:length] in routes for route in routes for length in range(len(route)))
    if len(lengths) > 1 or is_nested:
        sizes = ", ".join(plural(len(document.at(route)), "item") for route in routes[:_SIZES_LISTED])
        raise UsageError(origin.says(f"--table: these lists do not go row for row; they have {sizes}"))
    return routes


def resolve(value: Value, name: str, route: Route = ()) -> list[Route]:
    """Return the routes that a name such as `runs.0.front` or `runs.*.front` stands for. Keys may hold dots.

    >>> resolve({"w=0.5": [[], []]}, "w=0.5.*"), resolve({"runs": [[], []]}, "runs.-1")
    ([('w=0.5', 0), ('w=0.5', 1)], [('runs', 1)])
    """
    if name in ("", "."):
        return [route]
    first, _, rest = name.partition(".")
    if first == EVERY:
        steps = [(step, rest) for step in _steps(value)]
    elif isinstance(value, dict):
        fitting = [key for key in value if f"{name}.".startswith(f"{key}.")]
        steps = [(key, name[len(key) + 1 :]) for key in ([name] if name in value else fitting)]
    else:
        steps = [(at, rest) for at in _steps(value) if first in (str(at), str(int(at) - len(value)))]
    return [found for step, more in steps for found in resolve(value[step], more, (*route, step))]


def _steps(value: Value) -> Sequence[str | int]:
    return list(value) if isinstance(value, dict) else range(len(value) if isinstance(value, list) else 0)


def _sets_within(document: Document, route: Route, origin: Origin) -> list[Route]:
    value = document.at(route)
    if isinstance(value, list):
        return [(*route, at) for at in range(len(value))] if holds_sets(value) else [route]
    tables = list(search(value, route))
    return _chosen(document, likeliest(tables) or tables, None, origin) if tables else []


def _chosen(document: Document, tables: list[Found], asked: str | None, origin: Origin) -> list[Route]:
    sets = [_expanded(document.root, table.route, ()) for table in tables]
    candidates = [
        Candidate(name_of(table.route), sum(_row_count(document.at(route)) for route in routes), table.width)
        for table, routes in zip(tables, sets, strict=True)
    ]
    return sets[choose_table(candidates, asked, origin)]


def _expanded(value: Value, pattern: Route, route: Route) -> list[Route]:
    if not pattern:
        return [route] if isinstance(value, list) or is_keyed_table(value) else []
    if isinstance(value, list):
        steps = _steps(value) if pattern[0] == EVERY else []
    else:
        steps = [pattern[0]] if isinstance(value, dict) and pattern[0] in value else []
    return [found for step in steps for found in _expanded(value[step], pattern[1:], (*route, step))]


def _row_count(table: Value) -> int:
    return len(table) if isinstance(table, list) else max(len(table), *map(len, table.values()))
