"""SMAC's `runhistory.json`, from version 2. A trial is a list up to version 2.2, and a record after that."""

import numpy as np

from knnprune.arrays import Mask

from ..printable import plural
from ..tables.table import Table
from .producer import LeftOut, Producer

_KEYS = {"data", "configs", "config_origins"}
_SUCCESS = 1
# The names of the cost and of the status: in a record, and in a list of ten cells.
_IN_RECORD, _IN_LIST = ("cost", "status"), ("column_5", "column_7")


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


def _cost_and_status(table: Table) -> tuple[str, str] | None:
    """Return the names of these two columns, if the table holds the trials of a run history."""
    if table.table_name != "data" or not _KEYS.issubset(table.document_keys):
        return None
    names = table.columns.names
    if {"config_id", "status"}.issubset(names):
        return _IN_RECORD
    cells = {*names, *table.columns.vectors}
    return _IN_LIST if "column_7" in names and "column_10" in cells and "column_11" not in cells else None
