"""The rows that are out before their objectives are looked at: unfinished, unwanted or infeasible."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Indices, Mask

from ..flag_names import Flag
from ..printable import excerpt, plural, printable
from ..producers import PRODUCERS
from ..remarks import Remark
from ..tables import roles
from ..tables.column_specs import folded
from ..tables.table import Table
from .groups import GroupKey, read_key
from .merging import Merger
from .request import Request, RowTest

_VALUES_CITED = 5


class _Test(NamedTuple):
    column: int
    test: RowTest
    passing: Mask


@dataclass(eq=False, repr=False)
class Screening:
    """The masks cover the rows of all inputs."""

    keys: list[GroupKey]
    """The columns of --group-by."""
    unfinished: int
    left_out: Mask
    infeasible: Mask
    """The rows that break a declared constraint, unless --infeasible keep waives it."""
    dropped_as_infeasible: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    """The rows that are left out for that reason alone."""
    applied_constraints: list[int] = field(default_factory=list)
    """The columns that are named like constraints, and that --where tests."""
    unapplied_constraints: list[int] = field(default_factory=list)
    """The others so named, unless the file declares its constraints or a flag deals with them."""
    remarks: list[Remark] = field(default_factory=list)

    def leave_out(self, rows: Mask, noun: str, reason: str, way_back: str) -> None:
        count = int(np.count_nonzero(rows & ~self.left_out))
        self.left_out |= rows
        text = f"{plural(count, noun)} left out{reason}"
        if count and self.left_out.all():
            self.remarks.append(Remark.warning("no-rows-left", f"{text}, and none is left; {way_back}"))
        elif count:
            self.remarks.append(Remark.note("filtered-rows", text))


def screen(merger: Merger, request: Request) -> Screening:
    """Apply what the inputs say of their rows, `--where` and `--infeasible`."""
    tables = [table for table, _ in merger.aligned]
    keys = [read_key(merger, column, request.source_column) for column in request.grouping]
    found = list(map(_unfinished_rows, tables))
    unfinished = _joined(rows for rows, _ in found)
    screening = Screening(
        keys, int(np.count_nonzero(unfinished)), unfinished, np.zeros(len(unfinished), np.bool_)
    )
    screening.remarks += (Remark.note("unfinished-trials", note) for _, note in found if note)

    tests = [each for test in request.where for each in _apply(test, merger)]
    if tests:
        failing = _in_any((~test.passing for test in tests), len(unfinished))
        screening.leave_out(failing, "row", f" by {Flag.WHERE}", _why_none_passes(merger, tests))

    named = [at for at, name in enumerate(merger.columns.names) if roles.is_constraint(folded(name))]
    screening.applied_constraints = [at for at in named if any(at == test.column for test in tests)]
    if request.infeasible != "keep":
        violations = [_violations(table) for table in tables]
        screening.infeasible = _joined(
            _in_any(found, table.row_count) for table, found in zip(tables, violations, strict=True)
        )
        if not any(violations) and not screening.applied_constraints:
            screening.unapplied_constraints = named
    if request.infeasible == "drop":
        screening.dropped_as_infeasible = np.flatnonzero(screening.infeasible & ~screening.left_out)
        screening.leave_out(
            screening.infeasible, "infeasible row", "", f"{Flag.INFEASIBLE} keep includes them"
        )
    return screening


def _apply(test: RowTest, merger: Merger) -> list[_Test]:
    """Apply a condition to each of its columns."""
    from .where import passing_rows

    columns = test.named.columns
    by_table = [passing_rows(table, [order[at] for at in columns], test) for table, order in merger.aligned]
    return [
        _Test(column, test, _joined(masks[at] for masks in by_table)) for at, column in enumerate(columns)
    ]


def _why_none_passes(merger: Merger, tests: list[_Test]) -> str:
    """Name a column that no row passes, such as the `generation` that `g*` takes in with `g1` and `g2`."""
    for column, condition, passing in tests:
        if not passing.any():
            test = printable(merger.columns.names[column] + condition.operator + condition.value)
            return f"no row has {test}{_some_values(merger, column)}"
    return "no row meets all the conditions"


def _some_values(merger: Merger, column: int) -> str:
    """Cite the first values of a column of text, so that a wrong spelling shows."""
    if merger.columns.numeric[column]:
        return ""
    cells = (cell for table, place in merger.places_of(column) for cell in table.distinct_texts(place)[1])
    values = list(dict.fromkeys(filter(None, cells)))
    cited = ", ".join(map(excerpt, values[:_VALUES_CITED]))
    if len(values) > _VALUES_CITED:
        cited += f" and {len(values) - _VALUES_CITED:,} more (see {merger.model.origin.inspect_command})"
    return f"; the column holds {cited}" if values else ""


def _in_any(masks: Iterable[Mask], rows: int) -> Mask:
    return reduce(np.logical_or, masks, np.zeros(rows, np.bool_))


def _joined(masks: Iterable[Mask]) -> Mask:
    return np.concatenate([np.zeros(0, np.bool_), *masks])


def _unfinished_rows(table: Table) -> tuple[Mask, str | None]:
    """Mark the rows whose evaluation has not ended well, and return the note on them too."""
    for producer in PRODUCERS:
        if found := producer.unfinished(table):
            return found.rows, table.origin.says(found.note)
    return np.zeros(table.row_count, np.bool_), None


def _violations(table: Table) -> list[Mask]:
    """Mark, for each constraint that the file declares, the rows that break it."""
    found = [rows for producer in PRODUCERS for rows in producer.violations(table)]
    if constraints := table.columns.constraints:
        values = table.numbers(list(constraints), give_up=False)
        found += [violates(column) for violates, column in zip(constraints.values(), values.T, strict=True)]
    return found
