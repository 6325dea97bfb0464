"""From an archive and the settings to the candidates among its rows, for `prune`, `batch` and `compare`."""

from dataclasses import replace
from typing import Any

from knnprune.arrays import Indices
from knnprune.selection.candidates import CandidateSet, find_candidates
from knnprune.selection.options import OPTIONS, OptionError, SelectionOptions

from ..errors import KnnpruneError, UsageError
from ..inputs.model import Solutions
from .options import PruneSettings, flag_name
from .per_objective import as_spaced, one_for_each
from .progress import Progress


def fit_options(solutions: Solutions, settings: PruneSettings) -> SelectionOptions:
    """Return the selection's options with this archive's directions, and with values for its objectives."""
    fitted: dict[str, Any] = {"maximize": solutions.directions(settings.reading.directions)}
    for name, option in OPTIONS.items():
        given = getattr(settings.selection, name)
        if option.numbers and given and len(solutions.points) > 0:
            places = settings.order.places(solutions.objectives) if settings.order else None
            values = one_for_each(flag_name(name), given, solutions, places)
            fitted[name] = tuple(
                as_spaced(flag_name(name), values, solutions) if option.numbers == "point" else values
            )
    return replace(settings.selection, **fitted)


def candidates_of(
    solutions: Solutions, options: SelectionOptions, per_set: bool, progress: Progress
) -> CandidateSet:
    on_progress = progress.begin("preparing" if options.dominated == "keep" else "dominance")
    try:
        return find_candidates(solutions.points, options, labelings_of(solutions, per_set), on_progress)
    except OptionError as error:
        raise UsageError(f"{flag_name(error.option)} {error.reason}") from None


def labelings_of(solutions: Solutions, per_set: bool) -> list[Indices]:
    """Return what tells the rows' groups apart: their --group-by group, their set, both or neither."""
    labelings = [] if solutions.groups is None else [solutions.groups]
    return [*labelings, solutions.set_numbers()] if per_set else labelings


def require_rows(solutions: Solutions, purpose: str) -> None:
    if len(solutions.points) == 0:
        raise KnnpruneError(f"{solutions.inputs.name}: no rows to {purpose}")
