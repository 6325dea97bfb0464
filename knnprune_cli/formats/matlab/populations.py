"""A PlatEMO result as one table, with a set for each saved generation."""

from dataclasses import replace

import numpy as np

from knnprune.arrays import Indices

from ...printable import quoted
from ...producers import platemo
from ...remarks import Remark, Tell
from ...tables.choice import Candidate
from ..named_arrays import Array, Limits, NamedArrays, Selection
from ..named_arrays.choosing import candidates, is_matrix
from .values import Value, Workspace, cell_array, is_cell, is_struct, scalar_struct
from .workspace import WorkspaceTable, plain, stacked


class PopulationsTable(WorkspaceTable):
    def __init__(
        self,
        format_name: str,
        populations: list[Array],
        others: NamedArrays,
        workspace: Workspace,
        limits: Limits,
    ) -> None:
        """`others` is what the rest of the workspace holds."""
        sizes = [population.size for population in populations]
        self._edges = np.cumsum([0, *sizes])
        arrays, uneven = _properties(populations, limits)
        widths = {name: array.shape[1] for name, array in arrays.items()}
        evaluations = [each.item() for each in workspace[platemo.RESULT][:, 0]]
        arrays[platemo.EVALUATIONS] = np.repeat(_whole_if_possible(np.array(evaluations)), sizes)

        found = replace(others, arrays=others.arrays | arrays, unreadable=others.unreadable | uneven)
        matrices = [name for name, array in others.arrays.items() if is_matrix(array)]
        tables = [Candidate(platemo.RESULT, sum(sizes), sum(widths.values()) + 1)]
        tables += candidates(others.arrays, matrices)
        selection = Selection(found, platemo.OBJECTIVES, dict.fromkeys(arrays, 0), tables)
        super().__init__(format_name, selection, workspace, limits)
        self.columns, self.table_name = platemo.columns(widths), platemo.RESULT
        left_behind = selection.left_behind()
        remark = f"; not part of the rows: {self.cite(left_behind)}" if left_behind else ""
        self.remarks = [
            Remark.note("chosen-table", self.origin.says(f"read PlatEMO's {quoted(platemo.RESULT)}{remark}"))
        ]

    def set_starts(self) -> Indices:
        return np.unique(self._edges)[:-1]

    def how_read(self) -> dict[str, str]:
        return {"written by": "PlatEMO"} | super().how_read()

    def cut_workspace(self, rows: Indices, tell: Tell) -> Workspace:
        """Return a result that PlatEMO can open, without the generations of which no solution is kept."""
        result = self.workspace[platemo.RESULT]
        shares = np.split(rows, np.searchsorted(rows, self._edges[1:-1]))
        saved = [at for at, share in enumerate(shares) if len(share)]
        populations = [_some(result[at, 1], shares[at] - self._edges[at]) for at in saved]
        cut = {platemo.RESULT: cell_array([*result[saved, 0], *populations], (len(saved), 2))}
        metrics: Value = self.workspace.get(platemo.METRICS)
        if is_struct(metrics) and metrics.size == 1 and len(rows) < self.row_count:
            fields = {name: metrics[name].item() for name in metrics.dtype.names}
            if stale := [f"{platemo.METRICS}.{name}" for name in fields if name != platemo.RUN_TIME]:
                problem = f"left out {self.cite(stale)}, which PlatEMO computed for the whole populations"
                tell(Remark.warning("metrics-left-out", problem))
                cut[platemo.METRICS] = scalar_struct({platemo.RUN_TIME: fields.get(platemo.RUN_TIME, np.nan)})
        return self.workspace | cut


def populations_in(workspace: Workspace, limits: Limits) -> list[Array] | None:
    """Return the population of each generation as structs, if the workspace holds a result of PlatEMO's."""
    result: Value = workspace.get(platemo.RESULT)
    if not (is_cell(result) and result.size and result.shape[1:] == (2,)):
        return None
    if not all(
        type(each) is np.ndarray and each.size == 1 and each.dtype.kind in "iuf" for each in result[:, 0]
    ):
        return None
    populations = [plain(each, limits) for each in result[:, 1]]
    needed = {platemo.OBJECTIVES, platemo.VARIABLES}
    return (
        populations
        if all(is_struct(each) and needed <= {*each.dtype.names} for each in populations)
        else None
    )


def _properties(populations: list[Array], limits: Limits) -> tuple[dict[str, Array], dict[str, str]]:
    """Return a matrix for each property that holds numbers, and what is wrong with the others."""
    arrays, problems = {}, {}
    for name in platemo.COLUMN_PREFIXES:
        if all(name in (each.dtype.names or ()) for each in populations):
            matrix = stacked(np.concatenate([each[name].ravel("F") for each in populations]), limits)
            if matrix is None or matrix.dtype.kind not in "biuf":
                problems[name] = "does not hold equally many numbers for each solution"
            elif matrix.size:
                arrays[name] = matrix
    if platemo.OBJECTIVES not in arrays:
        raise limits.origin.error(
            "is a PlatEMO result whose solutions have no objectives, or different numbers of them"
        )
    return arrays, problems


def _whole_if_possible(numbers: Array) -> Array:
    is_whole = (np.abs(numbers) < 2**53).all() and not (numbers % 1).any()
    return numbers.astype(np.int64) if is_whole else numbers


def _some(population: Value, solutions: Indices) -> Value:
    """A population of one solution is loaded as that object, and not as an array."""
    return population.ravel("F")[solutions][np.newaxis] if isinstance(population, np.ndarray) else population
