"""From an archive and a recipe to a contest among its rows, for `prune`, `batch` and `compare`."""

from collections.abc import Sequence
from dataclasses import replace

from ..archive.model import Archive
from ..arrays import Indices
from ..errors import KnnpruneError, UsageError
from ..printable import printable
from ..selection.candidates import CandidateSet, find_candidates
from ..selection.method import Method
from ..selection.near_copies import BoxOverflowError
from .objective_order import ObjectiveOrder
from .options import PruneSettings
from .progress import Progress
from .ref_point import given_reference, one_for_each


def fit_method(archive: Archive, settings: PruneSettings) -> Method:
    """Return the recipe's method with this archive's directions, and a reference point among its `points`."""
    order = settings.order or ObjectiveOrder()
    method = replace(settings.method, maximize=directions_in(archive, settings.maximize, order))
    if method.ref_point is None or len(archive.points) == 0:
        return replace(method, ref_point=None)
    given = one_for_each("--ref-point", method.ref_point, archive, order.places(archive.objectives))
    return replace(method, ref_point=tuple(given_reference(given, archive).spaced.tolist()))


def directions_in(archive: Archive, flag: str | None, order: ObjectiveOrder) -> tuple[bool, ...]:
    """Return whether each objective is maximized, and check that --log took the same as in the first file."""
    maximize = archive.directions(flag)
    if len(archive.points) == 0:
        return maximize
    require_logarithms(archive, order.as_in_first("--log", archive.objectives, archive.logarithmic))
    return maximize if flag is None else order.as_in_first("--maximize", archive.objectives, maximize)


def require_logarithms(archive: Archive, expected: Sequence[bool]) -> None:
    """Refuse to compare an objective's logarithms in one file with its plain values in another."""
    for name, ours, theirs in zip(archive.objectives, archive.logarithmic, expected, strict=True):
        if ours != theirs:
            problem = f"--log takes {printable(name)} in some files but not in others"
            raise UsageError(f"{archive.inputs.name}: {problem}; give names rather than positions")


def candidates_of(
    archive: Archive, settings: PruneSettings, method: Method, progress: Progress
) -> CandidateSet:
    goal = settings.goal
    if goal.epsilon is not None and len(archive.points) > 0:
        places = None if settings.order is None else settings.order.places(archive.objectives)
        goal = replace(goal, epsilon=tuple(one_for_each("--epsilon", goal.epsilon, archive, places)))
    on_progress = progress.begin("preparing" if goal.dominated == "keep" else "dominance")
    try:
        return find_candidates(
            archive.points, goal, method, labelings_of(archive, settings.per_set), on_progress
        )
    except BoxOverflowError:
        raise UsageError("--epsilon is too small to count boxes up to these values") from None


def labelings_of(archive: Archive, per_set: bool) -> list[Indices]:
    """Return what tells the rows' groups apart: their --group-by group, their set, both or neither."""
    labelings = [] if archive.groups is None else [archive.groups]
    return [*labelings, archive.set_numbers()] if per_set else labelings


def require_rows(archive: Archive, purpose: str) -> None:
    if len(archive.points) == 0:
        raise KnnpruneError(f"{archive.inputs.name}: no rows to {purpose}")
