"""Prune one archive with every measure, and with refinement where a measure takes it."""

from dataclasses import dataclass, replace
from time import perf_counter

from knnprune.arrays import Indices
from knnprune.selection.candidates import CandidateSet
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.options import COMPARED_MEASURES, SelectionOptions
from knnprune.selection.pruning import select_rows
from knnprune.selection.statistics.distances import Statistics
from knnprune.selection.statistics.hypervolume import Hypervolume, hypervolume
from knnprune.selection.statistics.scores import basis_of, count_beyond, subset_figures

from ..detection.advice import advise_on_candidates
from ..detection.advice.wording import advise_on_reference
from ..inputs.model import Solutions
from ..remarks import Remark
from .long_search import begin_pruning
from .options import PruneSettings
from .progress import UNSEEN, Progress
from .reading import note_pooled_sets, read_solutions
from .selecting import candidates_of, fit_options, require_rows

_WARM_UP_ROWS = 20


@dataclass(frozen=True)
class Trial:
    options: SelectionOptions
    kept: Indices
    figures: Statistics
    hypervolume: Hypervolume
    seconds: float


@dataclass(frozen=True)
class Comparison:
    solutions: Solutions
    candidate_set: CandidateSet
    ref_point: list[float]
    remarks: list[Remark]
    trials: list[Trial]


def compare_measures(source: str, settings: PruneSettings, progress: Progress = UNSEEN) -> Comparison:
    """Try each measure in turn. The times cover selection alone."""
    progress.begin_reading([source])
    solutions = read_solutions([source], settings.reading)
    require_rows(solutions, "compare")
    base = fit_options(solutions, settings)
    candidate_set = candidates_of(solutions, base, progress)
    full, maximize = candidate_set.competitors, base.maximize
    reference = basis_of(solutions, full, True, settings.selection.ref_point)[1].ref_point
    runs = _runs(base)

    trials: list[Trial] = []
    for options in runs:
        progress.focus(f"{options.name}, run {len(trials) + 1} of {len(runs)}")
        on_progress = begin_pruning(candidate_set, options, progress)
        select_rows(full[:_WARM_UP_ROWS], 2, options)  # The run would otherwise be charged for loading code.
        started = perf_counter()
        kept = candidate_set.select(options, on_progress)
        seconds = perf_counter() - started
        subset = candidate_set.points[kept]
        figures = subset_figures(subset, full, maximize, options.threads, progress.begin)
        progress.begin("hypervolume")
        volume = hypervolume(subset, reference.spaced, maximize, options.threads)
        trials.append(Trial(options, kept, figures, volume, seconds))
    remarks = [*note_pooled_sets(solutions), *solutions.remarks]
    remarks += advise_on_candidates(solutions, candidate_set, can_group=False, directions_matter=True)
    if count_beyond(full, reference.spaced, maximize):  # Only then is it worth finding the front.
        front = full[is_nondominated(full, maximize, base.threads, progress.begin("dominance"))]
        beyond = count_beyond(front, reference.spaced, maximize)
        remarks += advise_on_reference(beyond, len(front), "non-dominated row")
    progress.end()
    return Comparison(solutions, candidate_set, reference.in_own_units, remarks, trials)


def _runs(base: SelectionOptions) -> list[SelectionOptions]:
    """Return every measure, each followed by its refined run if it has one."""
    runs = (
        replace(base, refine=refine).with_measure(measure)
        for measure in COMPARED_MEASURES
        for refine in (False, True)
    )
    return list(dict.fromkeys(runs))
