"""A JSON input as a table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, zip_longest

import numpy as np
import pyarrow as pa

from ...arrays import Floats, Indices
from ...printable import quoted
from ...storage.origin import Origin
from ...tables.choice import Candidate
from ...tables.columns import Columns, check_width
from ...tables.table import Table
from ..text.encoding import Encoding
from .editing import Editor
from .fields import Field, numbers, text_of, texts
from .layouts import Column, RowSet, is_all_within
from .locating import all_tables
from .shapes import is_numeral, sample
from .syntax import Document, Value, has_lone_surrogate, name_of


class JsonTable(Table):
    """The rows of one or more `row_sets`, each a set."""

    def __init__(
        self, document: Document, row_sets: list[RowSet], encoding: Encoding, origin: Origin
    ) -> None:
        self.document, self.row_sets, self.encoding = document, row_sets, encoding
        *self._starts, row_count = accumulate((row_set.row_count for row_set in row_sets), initial=0)
        super().__init__(origin, "jsonl" if document.is_lines else "json", row_count, Columns([], []))
        self.fields = [Field.of(name, values) for name, values in _stacked(row_sets)]
        self._leaves: list[Field] = []
        extras = {name for row_set in row_sets for name, _ in row_set.extras}
        for field in self.fields:
            start = len(self._leaves)
            self._add(field)
            if field.name in extras:
                self.columns.labels.update(range(start, len(self._leaves)))
        if sum(self.columns.numeric) < 2:  # then numbers in quotes are no codes
            self.columns.numeric = [any(map(is_numeral, sample(leaf.values))) for leaf in self._leaves]
        if not any(row_set.named for row_set in row_sets):
            self.columns = replace(Columns.unnamed(self.columns.numeric), labels=self.columns.labels)
        self._malformed = {
            start + row: problem
            for row_set, start in zip(row_sets, self._starts, strict=True)
            for row, problem in row_set.malformed.items()
        }

    def _add(self, field: Field) -> None:
        start = len(self._leaves)
        for part in field.parts:
            self._add(part)
        if field.parts:
            self.columns.vectors[field.name] = range(start, len(self._leaves))
        else:
            check_width(start + 1, self.origin)
            self._leaves.append(field)
            self.columns.add(field.name, _is_mostly_numbers(field.values))

    @cached_property
    def spans(self) -> Editor:
        """The way to the text of each row."""
        return Editor(self.document)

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

    def numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        out = np.empty((self.row_count, len(columns)))
        for at, column in enumerate(columns):
            out[:, at] = numbers(self._leaves[column].values)
        out[list(self._malformed)] = np.nan
        return out

    def column(self, column: int) -> pa.ChunkedArray:
        return texts(self._leaves[column].values)

    def typed_rows(self, rows: Indices, objectives: Sequence[int]) -> pa.Table:
        self._warn_of_lone_surrogates(rows)
        chosen = {id(self._leaves[column]) for column in objectives}
        arrays = [field.as_typed(rows.tolist(), lambda leaf: id(leaf) in chosen) for field in self.fields]
        return pa.Table.from_arrays(arrays, [field.name for field in self.fields])

    def literal_rows(self, rows: Indices) -> pa.Table:
        self._warn_of_lone_surrogates(rows)
        named = [each for field in self.fields for each in field.as_texts(rows.tolist())]
        return pa.Table.from_arrays([column for _, column in named], [name for name, _ in named])

    def _warn_of_lone_surrogates(self, rows: Indices) -> None:
        if "\\ud" not in self.document.text and "\\uD" not in self.document.text:
            return
        for leaf in self._leaves:
            if any(_holds_lone_surrogate(leaf.values[row]) for row in rows.tolist()):
                self.warnings.append(
                    f"column {quoted(leaf.name)} has lone surrogates, written as escapes; JSON keeps them"
                )

    def fault(self, row: int, column: int) -> str:
        if row in self._malformed:
            return self.origin.says(self._malformed[row], self.place(row))
        leaf = self._leaves[column]
        field = next(field for field in self.fields if any(each is leaf for each in field.columns()))
        while field.parts and field.fits(field.values[row]):
            field = next(part for part in field.parts if any(each is leaf for each in part.columns()))
        value = field.values[row]
        problem = f"{quoted(text_of(value))} is not a finite number" if text_of(value) else "is empty"
        if field.parts and not field.keys and isinstance(value, list):
            problem = f"its list has a length of {len(value)}, and most have {len(field.parts)}"
        return self.origin.says(problem, f"{self.place(row)}, {self.columns.cite(column)}")

    def place(self, row: int) -> str:
        row_set, (own_row,) = next(share for share in self.shares(np.array([row])) if share[1])
        step = row_set.containers[0].steps[own_row]
        if self.document.is_lines and not row_set.path:
            return f"line {self.spans.line_number((step,))}"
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
    sets = [(row_set.row_count, dict(row_set.fields)) for row_set in row_sets if row_set.row_count]
    names = dict.fromkeys(name for _, fields in sets for name in fields)
    return [
        (name, [v for count, fields in sets for v in fields.get(name) or [None] * count]) for name in names
    ]


def _is_mostly_numbers(values: list[Value]) -> bool:
    """A `"failed"` among numbers is a bad cell, and does not make the column text."""
    types = list(map(type, sample(values)))
    return bool(types) and 2 * types.count(bytes) >= len(types)


def _holds_lone_surrogate(value: Value) -> bool:
    if isinstance(value, list | dict):
        return any(
            map(_holds_lone_surrogate, [*value, *value.values()] if isinstance(value, dict) else value)
        )
    return isinstance(value, str) and has_lone_surrogate(value)
