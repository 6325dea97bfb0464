"""Which rows belong together, by the columns of `--group-by`."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Indices

from ..tables import roles
from ..tables.column_specs import folded
from ..tables.inputs import Inputs
from ..tables.table import Table
from ..tables.values.cells import respelled
from .merging import Merger

_LONGEST_NUMBER = 100
_MOST_POOLING_COLUMNS = 3
_ROWS_OF_A_RUN = 4


class GroupKey(NamedTuple):
    """One column to group by."""

    name: str
    codes: Indices
    """A number for each row, which is equal where the values are."""
    texts: list[str]
    """The value that each code stands for."""


def read_key(merger: Merger, column: int, source_column: str | None = None) -> GroupKey:
    """Return a column for all rows of all inputs. The source column counts as one past the last."""
    if source_column is not None and column == len(merger.columns.names):
        tables = [table for table, _ in merger.aligned]
        codes = np.repeat(np.arange(len(tables)), [table.row_count for table in tables])
        return GroupKey(source_column, codes, [table.origin.label for table in tables])
    known: dict[Hashable, int] = {}
    texts: list[str] = []
    pieces = [np.empty(0, np.intp)]
    found = [(table, place, *table.distinct_texts(place)) for table, place in merger.places_of(column)]
    by_spelling = any(_spelling_matters(table, place, cells) for table, place, _, cells in found)
    for table, _, local_codes, local_texts in found:
        shared = []
        for text in local_texts:
            shared.append(known.setdefault(text if by_spelling else _value(text, table.decimal), len(known)))
            if len(known) > len(texts):
                texts.append(text)
        pieces.append(np.array(shared, np.intp)[local_codes])
    return GroupKey(merger.columns.names[column] or str(column + 1), np.concatenate(pieces), texts)


def pooled_runs(merger: Merger, rows: Indices) -> dict[int, Indices]:
    """Return the codes of `rows` in each column such as `run` or `generation` that splits them into runs."""
    named = [at for at, name in enumerate(merger.columns.names) if roles.tells_runs_apart(folded(name))]
    keys = {at: read_key(merger, at).codes[rows] for at in named[:_MOST_POOLING_COLUMNS]}
    return {
        at: codes
        for at, codes in keys.items()
        if 1 < np.count_nonzero(np.bincount(codes)) <= len(rows) / _ROWS_OF_A_RUN
    }


def separate_fronts(merger: Merger, rows: Indices, groups: list[Indices]) -> Indices | None:
    """Number the sets, runs and groups of `rows`, each of which may be a front of its own."""
    inputs = Inputs([table for table, _ in merger.aligned], merger.model)
    has_sets = sum(len(table.set_starts()) for table in inputs.tables) > 1
    sets = [inputs.set_numbers(rows)] if has_sets else []
    labelings = [*sets, *groups, *pooled_runs(merger, rows).values()]
    splitting = [labels for labels in labelings if (labels != labels[:1]).any()]
    return number_groups(splitting) if len(splitting) > 1 else next(iter(splitting), None)


def _spelling_matters(table: Table, column: int, texts: list[str]) -> bool:
    """A column that is declared to be text, and holds both 1.1 and 1.10, means two things by them."""
    return table.stores_text(column) and len({_value(text, table.decimal) for text in texts}) < len(
        set(texts)
    )


def _value(text: str, decimal: str) -> Hashable:
    """Let 1, 1.0 and 1,0 be one group, also across formats. Codes such as 007 stay text."""
    if text.isascii() and text.isdigit() and text[0] != "0" and len(text) <= _LONGEST_NUMBER:
        return int(text)  # the commonest key, by the shortest way
    number = respelled(text, decimal)
    if number is None or re.match(r"0\d|[+-]?nan", number, re.IGNORECASE) or len(number) > _LONGEST_NUMBER:
        return text.lower() if text.lower() in ("true", "false") else text
    return int(number) if number.lstrip("+-").isdigit() else float(number)


def number_groups(keys: Sequence[Indices]) -> Indices:
    """Number the distinct combinations of codes in order of appearance.

    >>> number_groups([np.array([5, 5, 2, 5]), np.array([1, 0, 1, 1])]).tolist()
    [0, 1, 2, 0]
    """
    if not keys:
        return np.empty(0, np.intp)
    groups = np.zeros(len(keys[0]), np.intp)
    for codes in keys:
        combined = groups * (codes.max(initial=0) + 1) + codes
        _, firsts, groups = np.unique(combined, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[groups]
