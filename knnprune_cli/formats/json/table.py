"""A JSON input as a table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, zip_longest

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices

from ...printable import excerpt, quoted
from ...remarks import Remark, Tell
from ...storage.origin import Origin
from ...tables.choice import Candidate
from ...tables.columns import Columns, check_width
from ...tables.table import Table
from ...tables.values.numpy_bridge import from_numpy
from ..text.encoding import Encoding
from .cells import Cells
from .editing import Editor
from .fields import Field, numbers, text_of, texts
from .layouts import Column, RowContainer, RowSet, is_all_within
from .locating import all_tables
from .shapes import is_numeral
from .syntax import Document, Value, has_lone_surrogate, name_of


class JsonTable(Table):
    """The rows of one or more `row_sets`, each a set."""

    def __init__(
        self, document: Document, row_sets: list[RowSet], encoding: Encoding, origin: Origin
    ) -> None:
        self.document, self.row_sets, self.encoding = document, row_sets, encoding
        *self._starts, row_count = accumulate((row_set.row_count for row_set in row_sets), initial=0)
        super().__init__(origin, "jsonl" if document.is_lines else "json", row_count, Columns([], []))
        self.fields = [Field.of(name, Cells.of(values)) for name, values in _stacked(row_sets)]
        self._leaves: list[Field] = []
        self._steps: list[tuple[int, ...]] = []
        """The way to each column: its position among the fields, then among the parts at each level."""
        extras = {name for row_set in row_sets for name, _ in row_set.extras}
        for at, field in enumerate(self.fields):
            start = len(self._leaves)
            self._add(field, (at,))
            if field.name in extras:
                self.columns.labels.update(range(start, len(self._leaves)))
        if sum(self.columns.numeric) < 2:  # then numbers in quotes are no codes
            self.columns.numeric = [any(map(is_numeral, leaf.cells.sample())) for leaf in self._leaves]
        if not any(row_set.named for row_set in row_sets):
            self.columns = replace(Columns.unnamed(self.columns.numeric), labels=self.columns.labels)
        self._malformed = {
            start + row: problem
            for row_set, start in zip(row_sets, self._starts, strict=True)
            for row, problem in row_set.malformed.items()
        }

    def _add(self, field: Field, steps: tuple[int, ...]) -> None:
        start = len(self._leaves)
        for at, part in enumerate(field.parts):
            self._add(part, (*steps, at))
        if field.parts:
            self.columns.vectors[field.name] = range(start, len(self._leaves))
        else:
            check_width(start + 1, self.origin)
            self._leaves.append(field)
            self._steps.append(steps)
            self.columns.add(field.name, _is_mostly_numbers(field.cells.sample()))

    @cached_property
    def _spans(self) -> Editor:
        """The way to the text of each row."""
        return Editor(self.document)

    @property
    def line_end(self) -> str:
        return self.document.line_end

    def item_texts(self, container: RowContainer, rows: Sequence[int]) -> list[str]:
        """Return the text of what a container holds of some ascending rows of its set."""
        return [self._spans.value_text((*container.path, container.steps[row])) for row in rows]

    def is_all_there_is(self) -> bool:
        """Tell whether the document holds nothing but the table."""
        return is_all_within(
            self.document.root, (), {path for row_set in self.row_sets for path in row_set.paths()}
        )

    def shares(self, rows: Indices) -> list[tuple[RowSet, list[int]]]:
        """Return each set with those of the `rows` that it holds, in its own numbers."""
        pieces = zip(
            self.row_sets, np.split(rows, np.searchsorted(rows, self._starts[1:])), self._starts, strict=True
        )
        return [(row_set, (piece - start).tolist()) for row_set, piece, start in pieces]

    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        out = np.full((self.row_count, len(columns)), np.nan)
        for at, column in enumerate(columns):
            cells = self._leaves[column].cells
            out[slice(None) if cells.has_all_rows else list(cells.rows), at] = numbers(cells.values)
        out[list(self._malformed)] = np.nan
        return out

    def column(self, column: int) -> pa.ChunkedArray:
        cells = self._leaves[column].cells
        if cells.has_all_rows:
            return texts(cells.values)
        places = np.full(self.row_count, -1)
        places[list(cells.rows)] = np.arange(len(cells.rows))
        return texts(cells.values).take(from_numpy(places, places >= 0))

    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        chosen = {id(self._leaves[column]) for column in objectives}
        arrays = [
            field.as_typed(values, lambda leaf: id(leaf) in chosen)
            for field, values in self._for_arrow(rows, tell)
        ]
        return pa.Table.from_arrays(arrays, [field.name for field in self.fields])

    def literal_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        named = [each for field, values in self._for_arrow(rows, tell) for each in field.as_texts(values)]
        return pa.Table.from_arrays([column for _, column in named], [name for name, _ in named])

    def _field_values(self, rows: Indices) -> list[list[Value]]:
        """Return the values of each field in some rows."""
        numbers = rows.tolist()
        return [field.cells.in_rows(numbers) for field in self.fields]

    def _for_arrow(self, rows: Indices, tell: Tell) -> list[tuple[Field, list[Value]]]:
        """Return each field with its values in some rows, and warn of text that Arrow cannot hold."""
        values = self._field_values(rows)
        if self._may_hold_surrogates():
            for leaf, (top, *steps) in zip(self._leaves, self._steps, strict=True):
                if _holds_lone_surrogate(self.fields[top].descend(values[top], steps)):
                    problem = (
                        f"column {quoted(leaf.name)} has invalid Unicode (lone surrogates), which is written"
                        " as escapes; pruning this file alone to JSON keeps it"
                    )
                    tell(Remark.warning("value-changed", problem))
        return list(zip(self.fields, values, strict=True))

    def _may_hold_surrogates(self) -> bool:
        return "\\ud" in self.document.text or "\\uD" in self.document.text

    def fault(self, row: int, column: int) -> str:
        if row in self._malformed:
            return self.origin.says(self._malformed[row], self.place(row))
        top, *steps = self._steps[column]
        field, (value,) = self.fields[top], self._field_values(np.array([row]))[top]
        for step in steps:
            if not field.fits(value):
                break
            field, (value,) = field.parts[step], field.descend([value], [step])
        problem = f"{excerpt(text_of(value))} is not a finite number" if text_of(value) else "is empty"
        if field.parts and not field.keys and isinstance(value, list):
            problem = f"its list has a length of {len(value)}, and most have {len(field.parts)}"
        return self.origin.says(problem, f"{self.place(row)}, {self.columns.cite(column)}")

    def place(self, row: int) -> str:
        row_set, (own_row,) = next(share for share in self.shares(np.array([row])) if share[1])
        step = row_set.containers[0].steps[own_row]
        if self.document.is_lines and not row_set.path:
            return f"line {self._spans.line_number((step,))}"
        place = f"row {quoted(step) if isinstance(step, str) else own_row + 1}"
        return f"{place} of {quoted(name_of(row_set.path))}" if len(self.row_sets) > 1 else place

    def set_starts(self) -> Indices:
        return np.array(
            [at for at, row_set in zip(self._starts, self.row_sets, strict=True) if row_set.row_count],
            np.intp,
        )

    def set_keys(self) -> list[str]:
        paths = [row_set.path for row_set in self.row_sets]
        differing = [at for at, steps in enumerate(zip_longest(*paths)) if len(set(steps)) > 1]
        keys = [
            tuple(row_set.path[at] for at in differing if at < len(row_set.path))
            for row_set in self.row_sets
            if row_set.row_count
        ]
        return list(map(name_of, keys)) if any(isinstance(step, str) for key in keys for step in key) else []

    def tables_in_file(self) -> Sequence[Candidate]:
        tables = all_tables(self.document)
        taken = Candidate(self.table_name or ".", self.row_count, len(self.columns.names))
        if all(table.name != taken.name for table in tables):  # such as `runs.-1` or `F,X`
            return [taken, *tables]
        return [taken if table.name == taken.name else table for table in tables]

    def how_read(self) -> dict[str, str]:
        first = self.row_sets[0]
        facts = {"layout": first.layout, "encoding": self.encoding.name}
        if first.header:
            facts["header"] = name_of(first.header)
        if len(first.containers) > 1:
            facts["cut together"] = ", ".join(name_of(container.path) for container in first.containers)
        return facts


def _stacked(row_sets: list[RowSet]) -> list[Column]:
    """Put the sets below each other, matched by name."""
    if len(row_sets) == 1:
        return row_sets[0].fields
    pieces, start = defaultdict(list), 0
    for row_set in row_sets:
        for name, values in dict(row_set.fields).items() if row_set.row_count else ():
            pieces[name].append((start, Cells.of(values)))
        start += row_set.row_count
    return [(name, Cells.stacked(start, own)) for name, own in pieces.items()]


def _is_mostly_numbers(sampled: list[Value]) -> bool:
    """A `"failed"` among numbers is a bad cell, and does not make the column text."""
    types = list(map(type, sampled))
    return bool(types) and 2 * types.count(bytes) >= len(types)


def _holds_lone_surrogate(value: Value) -> bool:
    if isinstance(value, list | dict):
        return any(
            map(_holds_lone_surrogate, [*value, *value.values()] if isinstance(value, dict) else value)
        )
    return isinstance(value, str) and has_lone_surrogate(value)
