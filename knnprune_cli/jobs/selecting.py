"""From an archive and the settings to the candidates among its rows, for `prune`, `batch` and `compare`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from knnprune.selection.candidates import CandidateSet, find_candidates
from knnprune.selection.options import OPTIONS, OptionError, SelectionOptions

from ..errors import KnnpruneError
from ..inputs.model import Solutions
from ..printable import plural
from .options import PruneSettings
from .progress import Progress


def fit_options(solutions: Solutions, settings: PruneSettings) -> SelectionOptions:
    """Return the selection's options with the directions, and with a value for each objective."""
    listed: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        given = getattr(settings.selection, name)
        if option.numbers and given and len(solutions.points) > 0:
            places = settings.order.places(solutions.objectives) if settings.order else None
            listed[name] = one_for_each(name, given, solutions, places)
    return solutions.fit(replace(settings.selection, **listed))


def one_for_each(
    option: str, values: Sequence[float], solutions: Solutions, places: Sequence[int] | None = None
) -> tuple[float, ...]:
    """Return a value for each objective, from an option that may give one for all.

    `places` says where the option lists each objective, if not in the solutions' own order.
    """
    objectives = len(solutions.objectives)
    if len(values) not in (1, objectives):
        raise OptionError(option, f"has {plural(len(values), 'value')} for {plural(objectives, 'objective')}")
    return tuple(values[place if len(values) > 1 else 0] for place in places or range(objectives))


def candidates_of(solutions: Solutions, options: SelectionOptions, progress: Progress) -> CandidateSet:
    step = "preparing" if options.dominated == "keep" else "dominance"
    return find_candidates(solutions, options, progress.begin(step))


def require_rows(solutions: Solutions, purpose: str) -> None:
    if len(solutions.points) == 0:
        raise KnnpruneError(f"{solutions.inputs.name}: no rows to {purpose}")
