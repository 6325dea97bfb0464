"""A table whose numbers are parsed once, so that many choices of columns can be tried on it."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cache

from knnprune.arrays import Floats

from ...inputs.merging import merge
from ...inputs.model import Solutions
from ...inputs.screening import screen
from ...tables.options import ReadOptions
from ...tables.table import Table
from ..reading import solutions_of


class ParsedTable:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        numeric = [at for at, is_numeric in enumerate(table.columns.numeric) if is_numeric]
        self._places = {column: place for place, column in enumerate(numeric)}
        self._values = table.numbers(numeric, give_up=False) if numeric and table.row_count else None
        self._distinct_texts = cache(table.distinct_texts)
        self.merger = merge([self._stand_in()])
        self.screening = screen(self.merger, replace(options, infeasible="warn"))
        """The rows that are unfinished or fail --where, and those that break a declared constraint."""

    def solutions(self, options: ReadOptions) -> Solutions:
        """Return what `prune` would work on. The options may differ in their columns and rows only."""
        return solutions_of([self._stand_in()], options)

    def numbers(self, columns: Sequence[int], give_up: bool = False) -> Floats:
        if self._values is None or not all(column in self._places for column in columns):
            return self.table.numbers(columns, give_up)
        places = [self._places[column] for column in columns]
        is_all = len(places) == len(self._places) and places == sorted(places)
        return self._values if is_all else self._values.take(places, axis=1)

    def _stand_in(self) -> Table:
        """Return a copy of the table that answers from memory, and collects remarks of its own."""
        table = copy(self.table)
        vars(table).update(numbers=self.numbers, distinct_texts=self._distinct_texts, notes=[], warnings=[])
        return table
