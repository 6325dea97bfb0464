"""The layouts of a table in a document: which containers hold its rows, and what else goes with them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from ...flag_names import Flag
from ...printable import plural, quoted
from ...remarks import Remark
from ...storage.origin import Origin
from ...tables.columns import check_width
from ...tables.options import OpenOptions
from ...tables.values.spelling import unique_names
from .cells import Cells
from .keys import (
    names_a_count,
    names_a_history,
    names_columns,
    names_points,
    names_positions,
    names_settings,
    names_variables,
)
from .shapes import (
    fullest_row,
    holds_numbers,
    holds_rows,
    is_numbered,
    members_are_rows,
    number_count,
    usual_type,
)
from .syntax import Document, KeyPath, Value, dump

LABELS = "index"
"""What pandas calls the labels of its rows."""

_BYTES_PER_CELL = 8

Column = tuple[str, list[Value] | Cells]


class RowContainer(NamedTuple):
    """A list or an object that has an item for each row. To drop a row is to drop it from all containers."""

    path: KeyPath
    steps: Sequence[str] | range
    """The key or the position of each row's item."""


@dataclass
class RowSet:
    """One set of rows, and the containers in the document that hold them."""

    layout: str
    """What `inspect` calls it, such as "records"."""
    containers: list[RowContainer]
    columns: list[Column]
    extras: list[Column] = field(default_factory=list)
    """Labels, and the lists that travel with the rows. They are objectives only on request."""
    named: bool = True
    row_type: type | None = None
    """`dict` or `list`, if each item of the first container holds all `columns` of a row."""
    header: KeyPath | None = None
    """The list that names the cells of the rows."""
    malformed: dict[int, str] = field(default_factory=dict)
    """What is wrong with each row that is not like the others."""
    remarks: list[Remark] = field(default_factory=list)

    @property
    def path(self) -> KeyPath:
        return self.containers[0].path

    @property
    def row_count(self) -> int:
        return len(self.containers[0].steps)

    @property
    def fields(self) -> list[Column]:
        return self.columns + self.extras

    def paths(self) -> list[KeyPath]:
        """Return all that belongs to the table."""
        if self.row_type is list and not isinstance(self.containers[0].steps, range):
            return [(*self.path, label) for label in self.containers[0].steps]  # among other members
        return [container.path for container in self.containers] + ([self.header] if self.header else [])

    def add_extra(self, name: str, values: list[Value]) -> None:
        self.extras.append((unique_names([*dict(self.fields), name])[-1], values))

    def add_labels(self, labels: Sequence[Value]) -> None:
        """Add the labels of the rows as a column, unless they only count from 0."""
        if any(label not in (str(at), b"%d" % at) for at, label in enumerate(labels)):
            self.add_extra(LABELS, list(labels))


@dataclass(frozen=True)
class LayoutReader:
    document: Document
    origin: Origin
    options: OpenOptions
    _header_keys: dict[KeyPath, list[str]] = field(default_factory=dict)
    """The keys of each object that may name columns. Each of its tables asks for them."""

    def of_lists(self, path: KeyPath, beside: Sequence[KeyPath]) -> RowSet:
        """Read the rows in a list, and the lists that go row for row with it."""
        items = self.document.at(path)
        container, header = RowContainer(path, range(len(items))), self._names_for(path)
        beside = [other for other in beside if other != header]
        if self.options.transpose and beside and not holds_rows(items):
            siblings = [str(each[-1]) for each in (path, *beside) if each[:-1] == path[:-1]]
            return self._named_rows(path[:-1], siblings)
        if usual_type(items) is dict:
            row_set = self.of_records(container, Cells.of(items))
        elif usual_type(items) is list and (not beside or header):
            row_set = self._matrix(container, items, header)
        elif beside:
            row_set = RowSet(
                "parallel lists" if holds_rows(items) else "columns", [container], [(str(path[-1]), items)]
            )
        else:
            row_set = RowSet("a list of values", [container], [("1", items)] if items else [], named=False)
        self._add_lists(row_set, beside)
        return row_set

    def _add_lists(self, row_set: RowSet, paths: list[KeyPath]) -> None:
        """Add parallel lists: as extras beside rows, and as columns beside a list of numbers."""
        parent, has_rows = row_set.path[:-1], holds_rows(self.document.at(row_set.path))
        for path in paths:
            name, values = str(path[-1]), self.document.at(path)
            row_set.containers.append(RowContainer(path, row_set.containers[0].steps))
            if name == LABELS:
                row_set.add_labels(values)
            elif has_rows or (path[:-1] != parent and len(row_set.columns) > 1):
                row_set.add_extra(name, values)
            else:
                row_set.columns.append((name, values))
        if paths and not has_rows:
            order = {key: at for at, key in enumerate(self.document.at(parent)) if isinstance(key, str)}
            row_set.columns.sort(key=lambda column: order.get(column[0], len(order)))

    def of_members(self, path: KeyPath) -> RowSet:
        """Read an object of objects. If nothing shows which way it lies, there are more rows than columns."""
        table = self.document.at(path)
        shown = members_are_rows(table)
        are_rows = len(table) > max(map(len, table.values())) if shown is None else shown
        if are_rows != self.options.transpose:
            row_set = self._named_rows(path, list(table))
        else:
            labels = Cells.of(list(table.values())).keys()
            self._check_size(len(labels), len(table))
            columns: list[Column] = [
                (name, [cells.get(label) for label in labels]) for name, cells in table.items()
            ]
            row_set = RowSet(
                "columns with labelled rows", [RowContainer((*path, name), labels) for name in table], columns
            )
            row_set.add_labels(labels)
        if shown is None and row_set.row_count and not self.options.transpose:
            text = f"{quoted(str(row_set.containers[0].steps[0]))} is taken as a row (see {Flag.TRANSPOSE})"
            row_set.remarks.append(Remark.note("list-as-row", text))
        return row_set

    def _named_rows(self, path: KeyPath, labels: list[str]) -> RowSet:
        """Read some members of an object as rows."""
        members, container = self.document.at(path), RowContainer(path, labels)
        rows = [members[label] for label in labels]
        if usual_type(rows) is dict:
            row_set = self.of_records(container, Cells.of(rows))
        else:
            row_set = RowSet(
                "lists", [container], _numbered(list(map(list, zip(*rows, strict=True)))), row_type=list
            )
        row_set.layout = "named rows"
        row_set.add_labels(labels)
        return row_set

    def _names_for(self, path: KeyPath) -> KeyPath | None:
        """Return the list beside a matrix that names its columns, as `columns` does in pandas' split form."""
        parent, items = self.document.at(path[:-1]), self.document.at(path)
        if not isinstance(parent, dict) or usual_type(items) is not list:
            return None
        if path[:-1] not in self._header_keys:
            self._header_keys[path[:-1]] = [key for key, names in parent.items() if _is_a_header(key, names)]
        found = [
            key
            for key in self._header_keys[path[:-1]]
            if len(parent[key]) == len(fullest_row(items)) and key != path[-1]
            if names_variables(key) == names_variables(path[-1])
        ]
        return (*path[:-1], found[0]) if len(found) == 1 else None

    def of_records(self, container: RowContainer, rows: Cells) -> RowSet:
        """Read rows that are objects, with a column for each key that any of them has."""
        malformed = {
            at: "is not an object, but other rows are"
            for at, row in zip(rows.rows, rows.values, strict=True)
            if type(row) is not dict
        }
        keys = rows.keys()
        is_sparse = rows.is_sparse(dict, len(keys))
        # An empty cell of a sparse table takes no memory here, but a byte in an output such as CSV.
        self._check_size(rows.row_count, len(keys), 1 if is_sparse else _BYTES_PER_CELL)
        columns: list[Column] = list(zip(keys, rows.members(keys, is_sparse), strict=True))
        return RowSet("records", [container], columns, row_type=dict, malformed=malformed)

    def _matrix(self, container: RowContainer, rows: list[Value], header: KeyPath | None) -> RowSet:
        if header is None and self._starts_with_names(rows):
            header, container, rows = (
                (*container.path, 0),
                RowContainer(container.path, range(1, len(rows))),
                rows[1:],
            )
        names = [_as_name(name) for name in self.document.at(header)] if header else []
        rows = [row if type(row) is list else [row] for row in rows]
        lengths = Counter(map(len, rows))
        width = len(names) or max(lengths, key=lambda length: (length > 0, lengths[length]), default=0)
        check_width(max([width, *lengths]), self.origin)
        self._check_size(len(rows), max([width, *lengths]))
        cells = [list(column[1:]) for column in zip_longest([None] * width, *rows)]
        columns = _numbered(cells)
        columns[: len(names)] = zip(names, cells, strict=False)
        malformed = {
            at: f"has {plural(len(row), 'cell')} where the table has {width}"
            for at, row in enumerate(rows)
            if len(row) != width
        }
        named = bool(header) or any(map(holds_rows, cells))
        return RowSet("lists", [container], columns[:width], columns[width:], named, list, header, malformed)

    def _starts_with_names(self, rows: list[Value]) -> bool:
        if not isinstance(rows[0], list) or self.options.header is not None:
            return isinstance(rows[0], list) and bool(self.options.header)
        are_words = set(map(type, rows[0])) == {str} and not number_count(rows[0])
        return are_words and (len(rows) == 1 or number_count(fullest_row(rows)) > 0)

    def _check_size(self, row_count: int, width: int, bytes_per_cell: int = _BYTES_PER_CELL) -> None:
        """Apply `--max-size` to the cells, since a few long rows can make far more than the file holds."""
        self.origin.check_size(bytes_per_cell * row_count * width, self.options.max_size)


def _is_a_header(key: str, names: Value) -> bool:
    return isinstance(names, list) and (key == "columns" or (usual_type(names) is str and names_columns(key)))


def _numbered(cells: list[list[Value]]) -> list[Column]:
    return [(f"column_{at}", column) for at, column in enumerate(cells, 1)]


def _as_name(name: Value) -> str:
    return name if isinstance(name, str) else dump(name)


def parallel_lists(document: Document, path: KeyPath) -> list[KeyPath]:
    """Return the lists beside one that have an item for each of its rows, as `X` beside `F` has."""
    parent, rows = document.at(path[:-1]), document.at(path)
    if not (isinstance(parent, dict) and rows):
        return []
    siblings = [(*path[:-1], key) for key in parent if key != path[-1]]
    return [
        other
        for other in siblings
        if could_be_parallel(document, other, len(rows), in_history=names_a_history(path[-1]))
        and not _is_another_table(other[-1], parent[other[-1]], path[-1], rows)
    ]


def could_be_parallel(document: Document, path: KeyPath, count: int, in_history: bool = False) -> bool:
    """Tell whether a list may go with `count` rows. Bounds or a history are as long only by chance."""
    is_unrelated = names_settings(path[-1]) or (names_a_history(path[-1]) and not in_history)
    return isinstance(items := document.at(path), list) and len(items) == count and not is_unrelated


def _is_another_table(key: str | int, items: list[Value], our_key: str | int, rows: list[Value]) -> bool:
    """Tell whether a list has rows like ours, as a second run has. Keys such as `X` and `F` overrule that."""
    if not (holds_rows(items) and holds_rows(rows)):
        return False
    theirs, ours = fullest_row(items), fullest_row(rows)
    if isinstance(theirs, dict) or isinstance(ours, dict):
        return type(theirs) is type(ours) and 2 * len(theirs.keys() & ours.keys()) > len(ours)
    differ_in_role = any(says(key) != says(our_key) for says in (names_variables, names_points))
    return _length(theirs) == _length(ours) and not differ_in_role


def _length(row: Value) -> int:
    return len(row) if isinstance(row, list) else 0


def outdated(document: Document, row_sets: list[RowSet]) -> Iterator[KeyPath]:
    """Yield what lies outside a table, and seems to follow its rows, count them or point at them."""
    own = {path for row_set in row_sets for path in row_set.paths()}
    above = {path[:length] for path in own for length in range(len(path))} - own
    counts = {row_set.row_count for row_set in row_sets}
    labels = row_sets[0].containers[0].steps

    def follows_rows(value: Value) -> bool:
        if isinstance(value, dict):
            return len(value) in counts and (is_numbered(value) or list(value) == labels)
        return isinstance(value, list) and len(value) in counts

    def within(value: Value, path: KeyPath) -> Iterator[KeyPath]:
        for step, item in _items(value):
            inner = (*path, step)
            if inner in above:
                yield from within(item, inner)
            elif inner in own:
                continue
            elif follows_rows(item) or (path in above and _speaks_of_rows(step, item, counts)):
                yield inner
            elif isinstance(item, dict) or (holds_rows(item) and len(item) < max(counts)):
                yield from within(item, inner)

    if () in above:
        yield from within(document.root, ())


def _speaks_of_rows(key: str | int, value: Value, counts: set[int]) -> bool:
    """Tell whether a member counts the rows or points at one: `"n_points": 60`, `"knee_index": 7`."""
    is_count = isinstance(value, bytes) and float(value) in counts and names_a_count(key)
    return is_count or (names_positions(key) and (isinstance(value, bytes) or holds_numbers(value)))


def is_all_within(value: Value, path: KeyPath, own: Collection[KeyPath]) -> bool:
    """Tell whether a value holds nothing but those paths."""
    if path in own:
        return True
    has_items = isinstance(value, list | dict) and bool(value)
    return has_items and all(is_all_within(item, (*path, step), own) for step, item in _items(value))


def _items(value: Value) -> Iterable[tuple[str | int, Value]]:
    if isinstance(value, dict):
        return value.items()
    return enumerate(value) if isinstance(value, list) else ()
