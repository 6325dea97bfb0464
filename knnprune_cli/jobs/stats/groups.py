"""The groups of a file's rows that get a line each, and their names."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.selection.groups import Group, split_groups

from ...inputs.groups import GroupKey, number_groups, read_key
from ...inputs.model import Solutions
from ...tables.values.cells import is_gap, respelled


class GroupName(NamedTuple):
    cells: dict[str, str] | None = None
    """In the columns of --group-by."""
    set_number: int | None = None
    """From 1, with --per-set."""
    number: float | None = None
    """Its place on an axis, if the name is a single finite number."""


class NamedGroup(NamedTuple):
    name: GroupName
    rows: Group
    """Indices into `Solutions.points`."""


def groups_as_they_appear(solutions: Solutions) -> list[NamedGroup]:
    """Return the groups that have valid rows. A file without groups is one group, with an empty name."""
    sets = solutions.set_numbers() if solutions.request.per_set else None
    return [
        NamedGroup(_name_of(rows[0], solutions.grouped_by, sets, solutions.merger.model.decimal), rows)
        for rows in split_groups(len(solutions.points), *solutions.labelings)
    ]


def groups_in_sequence(solutions: Solutions) -> tuple[list[NamedGroup], bool]:
    """Return the groups as the steps of a search, and whether the file has them in another order.

    Sets come in turn. Within them each column of --group-by decides in its turn: numbers ascend, as a log
    may have been sorted by something else, and texts come as they first appear.

    An infeasible trial was a step, though it gained nothing, so a group of such rows is here and has no
    rows. A group of failed trials is not here. Optuna's history treats both in the same way.
    """
    merger, decimal = solutions.merger, solutions.merger.model.decimal
    valid = solutions.all_row_numbers()
    counted = np.sort(np.concatenate([valid, solutions.dropped_as_infeasible]))
    keys = [read_key(merger, column) for column in solutions.request.grouping]
    keys = [key._replace(codes=key.codes[counted]) for key in keys]
    sets = solutions.inputs.set_numbers(counted) if solutions.request.per_set else None
    ranks = [*([] if sets is None else [sets]), *(_ranks(key, decimal) for key in keys)]
    groups = split_groups(len(counted), *reversed(ranks))

    is_valid = np.isin(counted, valid)
    point_of = np.cumsum(is_valid) - 1
    named = [
        NamedGroup(_name_of(rows[0], keys, sets, decimal), point_of[rows][is_valid[rows]]) for rows in groups
    ]
    return named, bool((np.diff([rows[0] for rows in groups]) < 0).any())


def _ranks(key: GroupKey, decimal: str) -> Indices:
    """Rank each row by its value: by size if all are numbers, gaps and NaN last, or else by appearance."""
    by_appearance = number_groups([key.codes])
    texts = [key.texts[code] for code in key.codes[np.unique(by_appearance, return_index=True)[1]]]
    numbers: Floats = np.array([_number_in(text, decimal) for text in texts])
    if not all(respelled(text, decimal) or is_gap(text) for text in texts):
        return by_appearance
    return np.argsort(np.argsort(numbers, kind="stable"))[by_appearance]


def _name_of(row: int, keys: Sequence[GroupKey], sets: Indices | None, decimal: str) -> GroupName:
    cells = {key.name: key.texts[key.codes[row]] for key in keys}
    set_number = None if sets is None else int(sets[row]) + 1
    numbers = [_number_in(cell, decimal) for cell in cells.values()]
    numbers += [] if set_number is None else [float(set_number)]
    is_number = len(numbers) == 1 and math.isfinite(numbers[0])
    return GroupName(cells or None, set_number, numbers[0] if is_number else None)


def _number_in(cell: str, decimal: str) -> float:
    return float(respelled(cell, decimal) or math.nan)
