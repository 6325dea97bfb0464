"""Several inputs under one set of columns."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats

from ..errors import KnnpruneError
from ..printable import printable, quoted
from ..tables.columns import Columns
from ..tables.matching import align
from ..tables.table import Table

Aligned = list[tuple[Table, list[int]]]


class Merger(NamedTuple):
    tables: list[Table]
    model: Table
    """The input whose names and order the columns take."""
    columns: Columns
    """The model's columns, with what all inputs know of them."""
    aligned: Aligned
    """The inputs that have rows, each with the places of the model's columns in it."""

    def places_of(self, column: int) -> list[tuple[Table, int]]:
        """Return each input that has rows, with the place of one of the model's columns in it."""
        return [(table, order[column]) for table, order in self.aligned]

    def check_units(self, column: int) -> None:
        """Nothing is converted, so an objective must have one unit in all inputs that give one."""
        places = self.places_of(column)
        given = {table.columns.units[at]: table for table, at in places if at in table.columns.units}
        if len(given) > 1:
            (ours, first), (theirs, second), *_ = given.items()
            both = f"{printable(first.origin.label)} and {printable(second.origin.label)}"
            units = f"{quoted(ours)} and in {quoted(theirs)}"
            raise KnnpruneError(f"cannot merge {both}: {self.columns.cite(column)} is in {units}")

    def numbers(self, columns: list[int]) -> Floats:
        """Return some of the model's columns for the rows of all inputs, with NaN for what is no number."""
        places = [(table, [order[at] for at in columns]) for table, order in self.aligned]
        return np.concatenate([table.numbers(theirs, give_up=False) for table, theirs in places])


def merge(tables: list[Table]) -> Merger:
    """Match the columns of all inputs to those of the one that says most about them."""
    layouts = {tuple(table.columns.names) for table in tables if table.columns.named}
    for table in tables:
        table.fit_to(layouts)
    model = max(tables, key=lambda each: (each.row_count > 0, each.columns.named, bool(each.columns.names)))
    orders = [(table, align(model, table)) for table in tables if table.row_count or table.columns.named]
    aligned = [(table, order) for table, order in orders if table.row_count]
    return Merger(tables, model, _merged_columns(model, aligned), aligned)


def _merged_columns(model: Table, aligned: Aligned) -> Columns:
    merged = replace(model.columns, numeric=list(model.columns.numeric))
    declaring = model
    for table, order in aligned:
        for ours, theirs in enumerate(order):
            merged.numeric[ours] |= table.columns.numeric[theirs]
        known = table.columns.declared
        declared = {ours: known[theirs] for ours, theirs in enumerate(order) if theirs in known}
        if declared and not merged.declared:
            merged.declared, declaring = declared, table
        elif declared and declared != merged.declared:
            both = f"{printable(declaring.origin.label)} and {printable(table.origin.label)}"
            raise KnnpruneError(f"cannot merge {both}: they declare different directions")
    return merged
