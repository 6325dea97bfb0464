"""Prune one archive with every measure, and with refinement where a measure takes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import perf_counter

from ..archive.model import Archive
from ..arrays import Indices
from ..detection.advice import Advice
from ..selection.candidates import CandidateSet
from ..selection.method import MEASURES, Method
from ..selection.pruning import select_rows
from ..selection.statistics.distances import Statistics
from ..selection.statistics.hypervolume import Hypervolume, hypervolume
from .figures import subset_figures
from .options import PruneSettings
from .progress import UNSEEN, Progress
from .reading import read_archive
from .ref_point import advise_on_reference, choose_reference, count_beyond
from .review import review_rows
from .selecting import candidates_of, fit_method, require_rows

_WARM_UP_ROWS = 20


@dataclass(frozen=True)
class Trial:
    method: Method
    kept: Indices
    figures: Statistics
    hypervolume: Hypervolume
    seconds: float


@dataclass(frozen=True)
class Comparison:
    archive: Archive
    candidate_set: CandidateSet
    ref_point: list[float]
    advice: tuple[Advice, ...]
    trials: list[Trial]


def compare_measures(
    source: str, settings: PruneSettings, ref_point: Sequence[float] | None, progress: Progress = UNSEEN
) -> Comparison:
    """Try the recipe with each measure in turn. The times cover selection alone."""
    progress.begin_reading([source])
    archive = read_archive([source], settings.reading)
    require_rows(archive, "compare")
    base = fit_method(archive, settings)
    candidate_set = candidates_of(archive, settings, base, progress)
    full, maximize = candidate_set.competitors, base.maximize
    reference = choose_reference(ref_point, full, maximize, archive)
    methods = _methods(base, None if ref_point is None else tuple(reference.spaced.tolist()))

    trials: list[Trial] = []
    for method in methods:
        progress.focus(f"{method.name}, run {len(trials) + 1} of {len(methods)}")
        on_progress = progress.begin("pruning")
        select_rows(full[:_WARM_UP_ROWS], 2, method)  # The run would otherwise be charged for loading code.
        started = perf_counter()
        kept = candidate_set.decide(method, on_progress)
        seconds = perf_counter() - started
        subset = candidate_set.points[kept]
        figures = subset_figures(subset, full, maximize, method.threads, progress)
        progress.begin("hypervolume")
        volume = hypervolume(subset, reference.spaced, maximize, method.threads)
        trials.append(Trial(method, kept, figures, volume, seconds))
    advice = (
        *review_rows(archive, candidate_set, base, can_group=False),
        *advise_on_reference(count_beyond(full, reference.spaced, maximize), len(full)),
    )
    progress.end()
    return Comparison(archive, candidate_set, reference.in_file_units, advice, trials)


def _methods(base: Method, ref_point: tuple[float, ...] | None) -> list[Method]:
    """Return every measure, each followed by its refined run if it has one."""
    runs = (
        base.with_measure(measure, refine=refine, ref_point=ref_point)
        for measure in MEASURES
        for refine in (False, True)
    )
    return list(dict.fromkeys(runs))
