"""SMAC's `runhistory.json`, from version 2. A trial is a list up to version 2.2, and a record after that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from knnprune.arrays import Mask

from ..printable import plural
from ..tables.table import Table
from .producer import Amendments, DocumentRows, LeftOut, Producer

_KEYS = {"data", "configs", "config_origins"}
_RUNNING, _SUCCESS = 0, 1
# The names of the cost and of the status: in a record, and in a list of ten cells.
_IN_RECORD, _IN_LIST = ("cost", "status"), ("column_5", "column_7")
_CELLS = {"config_id": 0, "status": 6}


class Smac(Producer):
    def minimized(self, table: Table) -> list[int]:
        names = _cost_and_status(table)
        return list(table.columns.vectors.get(names[0], ())) if names else []

    def unfinished(self, table: Table) -> LeftOut | None:
        """A trial that crashed or ran out of time has a cost too, but only as a placeholder."""
        if not (names := _cost_and_status(table)):
            return None
        status = table.numbers([table.columns.names.index(names[1])], give_up=False)[:, 0]
        # A row with no status is no trial, and is judged by its objectives.
        unfinished: Mask = (status != _SUCCESS) & ~np.isnan(status)
        note = f"{plural(unfinished.sum(), 'trial')} left out as not successful"
        return LeftOut(unfinished, note) if unfinished.any() else None

    def amendments(self, inputs: Sequence[DocumentRows]) -> Amendments | None:
        """SMAC empties its file on saving if it has loaded a wrong count of running trials."""
        if not all(_cost_and_status(each.table) for each in inputs):
            return None
        trials = [each.document["data"][row] for each in inputs for row in each.rows]
        running = sum(_cell(trial, "status") == b"%d" % _RUNNING for trial in trials)
        counts = {"submitted": len(trials), "finished": len(trials) - running, "running": running}
        amendments = _merged_configurations(inputs)
        if isinstance(inputs[0].document.get("stats"), dict):
            amendments |= {("stats", name): b"%d" % count for name, count in counts.items()}
        return amendments


def _merged_configurations(inputs: Sequence[DocumentRows]) -> Amendments:
    """Each run numbers its own configurations, so those of further runs need numbers in the first.

    The first keeps all of its own: SMAC numbers a new one by their count, which a gap would throw off.
    """
    first, *others = inputs
    if not all(isinstance(each.document[key], dict) for each in inputs for key in _KEYS - {"data"}):
        return {}
    numbers = {_identity(config): key for key, config in first.document["configs"].items() if key.isdecimal()}
    last = max((int(key) for key in first.document["configs"] if key.isdecimal()), default=0)
    amendments: Amendments = {}
    further = [(each.document, each.document["data"][row]) for each in others for row in each.rows]
    for position, (document, trial) in enumerate(further, len(first.rows)):
        old = _cell(trial, "config_id").decode()
        if (config := document["configs"].get(old)) is None:
            continue
        if (new := numbers.get(_identity(config))) is None:
            last += 1
            new = numbers[_identity(config)] = str(last)
            amendments["configs", new] = config
            amendments["config_origins", new] = document["config_origins"].get(old)
        amendments["data", position, _step(trial, "config_id")] = new.encode()
    return amendments


def _identity(config: object) -> str:
    return repr(sorted(config.items()) if isinstance(config, dict) else config)


def _step(trial: object, name: str) -> str | int:
    return _CELLS[name] if isinstance(trial, list) else name


def _cell(trial: Any, name: str) -> bytes:  # noqa: ANN401
    """Return a number of a trial as it is spelled; nothing if the row is no trial."""
    try:
        cell = trial[_step(trial, name)]
    except (LookupError, TypeError):
        return b""
    return cell if isinstance(cell, bytes) else b""


def _cost_and_status(table: Table) -> tuple[str, str] | None:
    """Return the names of these two columns, if the table holds the trials of a run history."""
    if table.table_name != "data" or not _KEYS.issubset(table.document_keys):
        return None
    names = table.columns.names
    if {"config_id", "status"}.issubset(names):
        return _IN_RECORD
    cells = {*names, *table.columns.vectors}
    return _IN_LIST if "column_7" in names and "column_10" in cells and "column_11" not in cells else None
