"""The ways in which a table is laid out in a document."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from ...printable import plural, quoted
from ...storage.origin import Origin
from ...tables.columns import check_width
from ...tables.options import ReadOptions
from . import keys
from .grid import LABELS, Column, Grid, Strand
from .sampling import fullest, holds_rows, members_are_rows, number_count, usual_type
from .syntax import Document, Route, Value, dump


@dataclass(frozen=True)
class GridReader:
    document: Document
    origin: Origin
    options: ReadOptions

    def of_lists(self, route: Route, beside: Sequence[Route]) -> Grid:
        """Read the rows in a list, and the lists that go row for row with it."""
        items = self.document.at(route)
        strand, header = Strand(route, range(len(items))), self._names_for(route)
        beside = [other for other in beside if other != header]
        if self.options.transpose and beside and not holds_rows(items):
            siblings = [str(each[-1]) for each in (route, *beside) if each[:-1] == route[:-1]]
            return self._named_rows(route[:-1], siblings)
        if usual_type(items) is dict:
            grid = self._records(strand, items)
        elif usual_type(items) is list and (not beside or header):
            grid = self._matrix(strand, items, header)
        elif beside:
            grid = Grid([strand], [(str(route[-1]), items)])
        else:
            grid = Grid([strand], [("1", items)] if items else [], named=False)
        self._add_lists(grid, beside)
        return grid

    def _add_lists(self, grid: Grid, routes: list[Route]) -> None:
        """Beside a list of numbers they are its peers, in their own order. Beside rows they are extras."""
        parent, has_rows = grid.route[:-1], holds_rows(self.document.at(grid.route))
        for route in routes:
            name, values = str(route[-1]), self.document.at(route)
            grid.strands.append(Strand(route, grid.strands[0].steps))
            if name == LABELS:
                grid.add_labels(values)
            elif has_rows or (route[:-1] != parent and len(grid.columns) > 1):
                grid.add_extra(name, values)
            else:
                grid.columns.append((name, values))
        if routes and not has_rows:
            order = {key: at for at, key in enumerate(self.document.at(parent)) if isinstance(key, str)}
            grid.columns.sort(key=lambda column: order.get(column[0], len(order)))

    def of_members(self, route: Route) -> Grid:
        """Read an object of objects. If nothing shows which way it lies, there are more rows than columns."""
        table = self.document.at(route)
        shown = members_are_rows(table)
        are_rows = len(table) > max(map(len, table.values())) if shown is None else shown
        if are_rows != self.options.transpose:
            grid = self._named_rows(route, list(table))
        else:
            labels = self._keys(table.values(), len(table))
            columns = [(name, [cells.get(label) for label in labels]) for name, cells in table.items()]
            grid = Grid([Strand((*route, name), labels) for name in table], columns)
            grid.add_labels(labels)
        if shown is None and grid.row_count and not self.options.transpose:
            grid.notes.append(f"{quoted(str(grid.strands[0].steps[0]))} is taken as a row (see --transpose)")
        return grid

    def _named_rows(self, route: Route, labels: list[str]) -> Grid:
        """Read some members of an object as rows."""
        members, strand = self.document.at(route), Strand(route, labels)
        rows = [members[label] for label in labels]
        if usual_type(rows) is dict:
            grid = self._records(strand, rows)
        else:
            grid = Grid([strand], _numbered(list(map(list, zip(*rows, strict=True)))), row_type=list)
        grid.add_labels(labels)
        return grid

    def _names_for(self, route: Route) -> Route | None:
        """Return the list beside a matrix that names its columns, as `columns` does in pandas' split form."""
        parent, items = self.document.at(route[:-1]), self.document.at(route)
        if not isinstance(parent, dict) or usual_type(items) is not list:
            return None
        found = [
            key
            for key, names in parent.items()
            if isinstance(names, list) and len(names) == len(fullest(items)) and key != route[-1]
            if key == "columns" or (keys.names_columns(key) and usual_type(names) is str)
            if keys.names_variables(key) == keys.names_variables(route[-1])
        ]
        return (*route[:-1], found[0]) if len(found) == 1 else None

    def _records(self, strand: Strand, rows: list[Value]) -> Grid:
        misfits = {
            at: "is no object, as other rows are" for at, row in enumerate(rows) if type(row) is not dict
        }
        records = [{} if at in misfits else row for at, row in enumerate(rows)] if misfits else rows
        columns = [(key, [row.get(key) for row in records]) for key in self._keys(records, len(records))]
        return Grid([strand], columns, row_type=dict, misfits=misfits)

    def _matrix(self, strand: Strand, rows: list[Value], header: Route | None) -> Grid:
        if header is None and self._starts_with_names(rows):
            header, strand, rows = (*strand.route, 0), Strand(strand.route, range(1, len(rows))), rows[1:]
        names = [_as_name(name) for name in self.document.at(header)] if header else []
        rows = [row if type(row) is list else [row] for row in rows]
        lengths = Counter(map(len, rows))
        width = len(names) or max(lengths, key=lambda length: (length > 0, lengths[length]), default=0)
        check_width(max([width, *lengths]), self.origin)
        self._check_size(len(rows), max([width, *lengths]))
        cells = [list(column[1:]) for column in zip_longest([None] * width, *rows)]
        columns = _numbered(cells)
        columns[: len(names)] = zip(names, cells, strict=False)
        misfits = {
            at: f"has {plural(len(row), 'cell')} where the table has {width}"
            for at, row in enumerate(rows)
            if len(row) != width
        }
        named = bool(header) or any(map(holds_rows, cells))
        return Grid([strand], columns[:width], columns[width:], named, list, header, misfits)

    def _starts_with_names(self, rows: list[Value]) -> bool:
        if not isinstance(rows[0], list) or self.options.header is not None:
            return isinstance(rows[0], list) and bool(self.options.header)
        are_words = set(map(type, rows[0])) == {str} and not number_count(rows[0])
        return are_words and (len(rows) == 1 or number_count(fullest(rows)) > 0)

    def _keys(self, objects: Iterable[dict[str, Value]], count: int) -> list[str]:
        found = list(dict.fromkeys(chain.from_iterable(objects)))
        self._check_size(count, len(found))
        return found

    def _check_size(self, row_count: int, width: int) -> None:
        """A few long rows among many short ones make far more cells than the file has values."""
        self.origin.check_size(8 * row_count * width, self.options.max_size)


def _numbered(cells: list[list[Value]]) -> list[Column]:
    return [(f"column_{at}", column) for at, column in enumerate(cells, 1)]


def _as_name(name: Value) -> str:
    return name if isinstance(name, str) else dump(name)
