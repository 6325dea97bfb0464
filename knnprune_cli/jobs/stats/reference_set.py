"""The rows that `stats` measures several files or groups against, so that their figures can be compared."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.near_copies import first_of_equals
from knnprune.selection.stand_ins import with_stand_ins

from ...errors import KnnpruneError, UsageError
from ...flag_names import Flag
from ...inputs.model import Solutions
from ...printable import printable
from ...tables.column_specs import folded
from ..objective_order import ObjectiveOrder, are_unnamed
from ..progress import Progress
from ..selecting import require_rows


class ReferenceSet(NamedTuple):
    """`points` set the scale and the default reference point. Their columns are those of `model`."""

    model: Solutions
    points: Floats
    maximize: tuple[bool, ...]
    is_target: bool
    """Whether rows are judged by how close they come to `points`, too."""

    def turned_to(self, solutions: Solutions, order: ObjectiveOrder) -> "ReferenceSet":
        """Return the reference set with its columns in the order of the archive's objectives."""
        columns = self.columns_for(solutions, order)
        maximize = tuple(self.maximize[column] for column in columns)
        return ReferenceSet(solutions, self.points.take(columns, axis=1), maximize, self.is_target)

    def columns_for(self, solutions: Solutions, order: ObjectiveOrder) -> list[int]:
        """Return the column of `points` that holds each of the archive's objectives."""
        require_rows(self.model, "measure against")
        columns = _matching_columns(self.model, solutions, order)
        require_logarithms(solutions, [self.model.logarithmic[column] for column in columns])
        return columns


def own_reference_set(solutions: Solutions, is_target: bool = False) -> ReferenceSet:
    return ReferenceSet(solutions, solutions.spaced_values, solutions.declared_maximize, is_target)


def pooled_reference_set(runs: Sequence[Solutions]) -> ReferenceSet:
    """Return all rows of all inputs, in the first one's columns, with the directions that any declares."""
    model, *others = [solutions for solutions in runs if len(solutions.points) > 0] or runs[:1]
    order = ObjectiveOrder()
    parts, maximize, declaring = [model.spaced_values], model.declared_maximize, model
    for solutions in others:
        back = np.argsort(own_reference_set(model).columns_for(solutions, order))
        parts.append(solutions.spaced_values.take(back, axis=1))
        declared = tuple(solutions.declared_maximize[column] for column in back)
        if not any(maximize):
            maximize, declaring = declared, solutions
        elif any(declared) and declared != maximize:
            both = f"{declaring.inputs.name} and {solutions.inputs.name}"
            raise KnnpruneError(f"{both} declare different directions")
    return ReferenceSet(model, np.concatenate(parts), maximize, False)


def merged_front(runs: Sequence[Solutions], threads: int | None, progress: Progress) -> ReferenceSet:
    """Return the distinct, non-dominated points of all inputs together: the best front that is known."""
    model, points, declared, _ = pooled_reference_set(runs)
    maximize = model.directions(declared)
    finite = with_stand_ins(points, maximize)
    front = np.flatnonzero(is_nondominated(finite, maximize, threads, progress.begin("dominance")))
    return ReferenceSet(model, points[front[first_of_equals(finite[front], ())]], declared, True)


def require_logarithms(solutions: Solutions, expected: Sequence[bool]) -> None:
    """Refuse to compare an objective's logarithms in one file with its plain values in another."""
    for name, ours, theirs in zip(solutions.objectives, solutions.logarithmic, expected, strict=True):
        if ours != theirs:
            problem = f"{Flag.LOG} takes {printable(name)} in some files but not in others"
            raise UsageError(f"{solutions.inputs.name}: {problem}; give names rather than positions")


def _matching_columns(full: Solutions, solutions: Solutions, order: ObjectiveOrder) -> list[int]:
    """Return where `full` has each of the archive's objectives: by name, or in order without names."""
    ours = [folded(name) for name in solutions.objectives]
    # A reference front need not have the columns of --group-by, so it is read without that flag.
    keys = {folded(key.name) for key in solutions.grouped_by} if len(full.objectives) > len(ours) else set()
    columns = [column for column, name in enumerate(full.objectives) if folded(name) not in keys]
    theirs = [folded(full.objectives[column]) for column in columns]
    if len(ours) == len(theirs) and are_unnamed(theirs):
        return [columns[place] for place in order.places(ours)]
    if ours == theirs or (len(ours) == len(theirs) and are_unnamed(ours)):
        return columns
    if len(set(ours)) == len(ours) and sorted(ours) == sorted(theirs):
        return [columns[theirs.index(name)] for name in ours]
    listed = " but ".join(
        f"{each.inputs.name} has {', '.join(each.objectives)}" for each in (solutions, full)
    )
    raise KnnpruneError(printable(f"the objectives differ: {listed}"))
