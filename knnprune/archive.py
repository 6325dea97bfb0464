"""`Archive`: the front of all rows that were ever added. Users' pickles name this module, so it must stay."""

# ruff: noqa: ANN401 (the rows can be of any library, and their fields of any type)

import copy
import threading
from collections.abc import Hashable, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import api
from .api import Numbers, Switches
from .arguments import as_count, as_numbers, as_switches
from .arrays import Floats, Mask
from .batches import Batch, Names, check_first, check_fits, read_batch
from .frames import Matrix, cited
from .running_front import Rules, RunningFront
from .selection.options import MEASURES, Extremes, Measure, check_choice

_STATE_VERSION = 1


class Archive:
    """The distinct non-dominated rows among all that were added, in the order of their arrival.

    It can be pickled, and several threads may add to it.

    Args:
        maximize: The objectives in which more is better, as for `prune`.
        capacity: The largest number of rows to hold. Beyond it, `measure` discards rows. The archive
            remembers the objectives of many discarded rows, and refuses the rows that they dominate.
        measure: How rows are chosen for the capacity, and by default in `Archive.prune`.
        epsilon: Hold one row for each non-dominated box of this size, as `prune` does.

    Example:
        >>> archive = Archive(maximize=[False, True])
        >>> archive.add([[1, 5], [2, 4], [3, 9]], trial=[0, 1, 2]).tolist()
        [True, False, True]
        >>> archive.add([1, 6], trial=3).tolist()
        [True]
        >>> archive.points.tolist(), archive.data("trial").tolist()
        ([[3.0, 9.0], [1.0, 6.0]], [2, 3])
    """

    def __init__(
        self,
        *,
        maximize: Switches = False,
        capacity: int | None = None,
        measure: Measure = "mnn",
        epsilon: Numbers | None = None,
    ) -> None:
        # The first rows tell how many objectives there are. Until then, two settings stay as they came.
        self._settings: dict[str, Any] = {
            "maximize": copy.copy(maximize),
            "capacity": None if capacity is None else as_count("capacity", capacity),
            "measure": check_choice("measure", measure, MEASURES),
            "epsilon": copy.copy(epsilon),
        }
        if epsilon is not None and not isinstance(epsilon, Mapping):
            as_numbers("epsilon", epsilon, range(np.size(epsilon)), is_named=False)
        self._objectives: Names | None = None
        self._front: RunningFront | None = None
        self._lock = threading.Lock()

    def add(self, points: Any, /, *, violation: ArrayLike | None = None, **fields: Any) -> Mask:
        """Add one row or a batch, and return for each row whether it has entered and is now in the archive.

        A row with a missing or infinite objective never enters. A call that raises an error changes nothing.

        Args:
            points: The objectives of one row, or an array, a list of rows or a data frame of them.
            violation: One or several values for each row. The row enters only if all are at most 0.
            **fields: Anything to keep with the rows, such as their variables. For a batch, give an entry
                for each row, or a single value for all. Every call must give the same fields.
        """
        with self._lock:
            batch, objectives, is_usable = read_batch(points, violation, fields, self._objectives)
            if len(batch.points) == 0:
                return np.zeros(0, np.bool_)
            if self._front is not None:
                if objectives and not self._objectives:
                    raise ValueError("the first rows had no names to match these to; give their values alone")
                check_fits(batch, self._front.template)
                return self._front.add(batch, is_usable)
            check_first(batch, objectives)
            front = RunningFront(self._rules_for(batch, objectives), batch.take(np.arange(0)))
            entered = front.add(batch, is_usable)
            self._front, self._objectives, self._settings = front, objectives, front.rules._asdict()
            return entered

    def __len__(self) -> int:
        with self._lock:
            return 0 if self._front is None else len(self._front)

    def __repr__(self) -> str:
        return f"<Archive of {len(self):,} rows>"

    @property
    def points(self) -> Floats:
        """A copy of the objectives, with a row for each solution."""
        return self._rows().points.copy()

    @overload
    def data(self) -> dict[Hashable, NDArray[Any]]: ...
    @overload
    def data(self, field: str) -> NDArray[Any]: ...
    def data(self, field: str | None = None) -> dict[Hashable, NDArray[Any]] | NDArray[Any]:
        """Return a copy of all columns, ready for a data frame, or of one field in its own shape.

        Objectives without names are called `f_0`, `f_1` and so on. A field `x` with several values in each
        row gives the columns `x_0`, `x_1` and so on.
        """
        rows = self._rows()
        if field is None:
            return {name: values.copy() for name, values in rows.columns(self._objectives)}
        if field not in rows.fields:
            raise ValueError(f"the archive has no field {field!r}; its fields are {cited(list(rows.fields))}")
        return rows.fields[field].copy()

    def prune(
        self,
        n: int | str | None,
        measure: Measure | None = None,
        *,
        extremes: Extremes | None = None,
        ref_point: Numbers | None = None,
        refine: bool = False,
        weights: Numbers | None = None,
        target: Numbers | None = None,
        threads: int | None = None,
    ) -> "Archive":
        """Return a new archive with the same settings, and with the rows that `knnprune.prune` chooses.

        Without a capacity, they are the rows that `prune(..., dominated="drop")` keeps of all distinct rows
        that were added. The arguments are those of `knnprune.prune`.
        """
        options = {name: value for name, value in locals().items() if name not in ("self", "measure")}
        rows = self._rows()
        kept = api.prune(
            Matrix(rows.points, self._objectives),
            measure=measure or self._settings["measure"],
            maximize=self._settings["maximize"],
            **options,
        )
        pruned = Archive(**self._settings)
        if self._front is not None:
            pruned._restore(self._objectives, rows.take(kept))
        return pruned

    def __getstate__(self) -> dict[str, Any]:
        """Return only built-in types and arrays, so that every later version can load them."""
        with self._lock:
            state = {"version": _STATE_VERSION, "settings": self._settings}
            if self._front is not None:
                state |= self._front.rows()._asdict()
                state |= {"objectives": self._objectives, "discarded": self._front.discarded()}
            return state

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        if state["version"] > _STATE_VERSION:
            raise ValueError("this archive was stored by a later version of knnprune; upgrade to load it")
        Archive.__init__(self, **state["settings"])
        if "points" in state:
            self._restore(state["objectives"], Batch(state["points"], state["fields"]), state["discarded"])

    def _restore(self, objectives: Names | None, rows: Batch, discarded: Floats | None = None) -> None:
        self._objectives = objectives
        self._front = RunningFront(self._rules_for(rows, objectives), rows, discarded)

    def _rules_for(self, batch: Batch, objectives: Names | None) -> Rules:
        given, names, is_named = self._settings, objectives or range(batch.points.shape[1]), bool(objectives)
        epsilon = given["epsilon"]
        return Rules(
            maximize=as_switches("maximize", given["maximize"], names, is_named),
            capacity=given["capacity"],
            measure=given["measure"],
            epsilon=None if epsilon is None else as_numbers("epsilon", epsilon, names, is_named),
        )

    def _rows(self) -> Batch:
        with self._lock:
            return Batch(np.empty((0, 0)), {}) if self._front is None else self._front.rows()
