"""The trials of a study, under the columns of `study.trials_dataframe()`, which would need pandas."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from ...storage.origin import Origin
from ...tables.values.spelling import as_text
from ..arrow import ArrowTable

if TYPE_CHECKING:
    from optuna.study._frozen import FrozenStudy
    from optuna.trial import FrozenTrial

_METRIC_NAMES = "study:metric_names"
_TIMES = {
    "datetime_start": pa.timestamp("us"),
    "datetime_complete": pa.timestamp("us"),
    "duration": pa.duration("us"),
}
_PLAIN_TYPES: list[tuple[set[type], pa.DataType]] = [
    ({bool}, pa.bool_()),
    ({int}, pa.int64()),
    ({int, float}, pa.float64()),
]


class StudyTable(ArrowTable):
    """`producers/optuna.py` finds the unfinished and the infeasible trials, as it does in an export."""

    def __init__(
        self, origin: Origin, study: "FrozenStudy", trials: list["FrozenTrial"], max_size: int
    ) -> None:
        super().__init__(origin, pa.table(dict(_columns(study, trials))), max_size)
        self.format_name, self.table_name = "optuna", study.study_name
        self.why_irreplaceable = "the study"
        self.columns.labels = {0}
        for at, direction in enumerate(study.directions, 1):
            self.columns.declared[at] = direction.name == "MAXIMIZE"
            self.columns.numeric[at] = True  # even before any trial has finished

    def place(self, row: int) -> str:
        return f"trial {row}"


def _columns(
    study: "FrozenStudy", trials: list["FrozenTrial"]
) -> Iterator[tuple[str, pa.Array | pa.ChunkedArray]]:
    yield "number", pa.array([trial.number for trial in trials], pa.int64())
    # A pruned trial may have one value, whatever the number of objectives.
    values = [trial.values or () for trial in trials]
    for at, name in enumerate(_objective_names(study)):
        yield name, pa.array([float(each[at]) if at < len(each) else None for each in values], pa.float64())
    for name, kind in _TIMES.items():
        yield name, pa.array([getattr(trial, name) for trial in trials], kind)
    for group in ("params", "user_attrs", "system_attrs"):
        entries = [getattr(trial, group) for trial in trials]
        for key in sorted({key for each in entries for key in each}):
            yield f"{group}_{key}", _column_of([each.get(key) for each in entries])
    yield "state", as_text([trial.state.name for trial in trials])


def _objective_names(study: "FrozenStudy") -> list[str]:
    names, count = study.system_attrs.get(_METRIC_NAMES) or [], len(study.directions)
    if count == 1:
        return [f"value_{names[0]}" if names else "value"]
    are_distinct = len(set(names)) == count
    return [f"values_{name}" for name in (names if are_distinct else range(count))]


def _column_of(cells: list[Any]) -> pa.Array | pa.ChunkedArray:
    """Lists, dictionaries and values of mixed types are text, so that each key stays one column."""
    types = {type(cell) for cell in cells if cell is not None}
    for allowed, kind in _PLAIN_TYPES:
        if types and types <= allowed:
            with suppress(OverflowError, pa.ArrowInvalid):  # a whole number that is too long
                return pa.array(cells, kind)
    return as_text(cells)
