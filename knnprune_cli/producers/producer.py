"""What an optimizer's conventions can say about its files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from knnprune.arrays import Mask

from ..remarks import Remark
from ..tables.column_specs import folded
from ..tables.columns import Columns, Violates
from ..tables.options import OpenOptions
from ..tables.table import Table


@dataclass(frozen=True)
class Declaration:
    """The layouts that a file's comments allow. Objectives are named `f1`, `f2` and so on."""

    author: str
    objectives: list[str]
    layouts: list[list[str]]
    maximized: set[str] = field(default_factory=set)
    constraints: dict[str, Violates] = field(default_factory=dict)
    open_ended: bool = False
    """Whether rows that fit no layout still start as the first does, up to its last objective."""
    closes_sets: bool = False
    """Whether its reader takes only entries that a bare # closes, and stops at an empty line."""
    blank_separated: bool = False
    """Whether blanks separate the cells even where commas seem to."""

    def columns(self, numeric: list[bool]) -> Columns | None:
        """Return the columns of rows with these cells; `None` if no layout has that many."""
        names = next((layout for layout in self.layouts if len(layout) == len(numeric)), None)
        known = self.layouts[0].index(self.objectives[-1]) + 1
        if names is None and self.open_ended and len(numeric) >= known:
            names = self.layouts[0][:known] + [f"column_{at + 1}" for at in range(known, len(numeric))]
        if names is None:
            return None
        first = names.index(self.objectives[0])
        declared = {first + at: name in self.maximized for at, name in enumerate(self.objectives)}
        constraints = {
            at: self.constraints[name] for at, name in enumerate(names) if name in self.constraints
        }
        return Columns(names, numeric, declared=declared, constraints=constraints)


class LeftOut(NamedTuple):
    rows: Mask
    note: str


class DocumentRows(NamedTuple):
    """The kept rows of one JSON input."""

    table: Table
    document: Any
    """The parsed document, in which each number is the `bytes` that spell it."""
    rows: list[int]


Amendments = dict[tuple[str | int, ...], object]
"""New values for a JSON document, by the keys that lead to each. The last key may be new."""


class Producer:
    """An optimizer. It overrides what it has conventions for, and is silent on the files of others."""

    def declaration(self, comments: list[str]) -> Declaration | None:
        """Read the comments above the first row, in which runs of blanks are single spaces."""
        return None

    def joined_header(self, upper: list[str], lower: list[str]) -> list[str] | None:
        """Return the names, if these two lines are one header."""
        return None

    def refusal(self, document: Mapping[str, object]) -> str | None:
        """Return why a JSON document with these members cannot be pruned, and what to do instead."""
        return None

    def minimized(self, table: Table) -> list[int]:
        """Return the columns of a JSON table that the optimizer is known to have minimized."""
        return []

    def amendments(self, inputs: Sequence[DocumentRows]) -> Amendments | None:
        """Return the counts and references that must change once the first document holds these rows.

        `None` says that the document is not this optimizer's.
        """
        return None

    def explain_names(self, table: Table, options: OpenOptions) -> Remark | None:
        """Say so if a flag uses a name that means another column to the optimizer."""
        return None

    def objectives(self, columns: Columns) -> list[int]:
        """Return the columns whose names mark them as objectives."""
        return []

    def variables(self, columns: Columns) -> list[int]:
        """Return the columns whose names mark them as decision variables."""
        return []

    def unfinished(self, table: Table) -> LeftOut | None:
        """Return the rows whose evaluation never ended well, if there are any."""
        return None

    def violations(self, table: Table) -> list[Mask]:
        """Mark, for each column whose name makes it a constraint, the rows that break it."""
        return []


def named_like(pattern: str, columns: Columns) -> list[int]:
    """Return the columns whose names match, in lower case and without padding."""
    matches = re.compile(pattern).fullmatch
    return [at for at, name in enumerate(columns.names) if matches(folded(name))]


def numbered(prefix: str, count: int) -> list[str]:
    """
    >>> numbered("f", 2)
    ['f1', 'f2']
    """
    return [f"{prefix}{at + 1}" for at in range(count)]
