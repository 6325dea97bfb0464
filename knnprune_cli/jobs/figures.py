"""The statistics of some rows, on the scale of those they came from."""

from collections.abc import Sequence

from knnprune.arrays import Floats
from knnprune.selection.statistics.distances import Statistics, closeness, evenness
from knnprune.selection.statistics.igd_plus import igd_plus

from .progress import Progress
from .prune import Pruned


def subset_figures(
    points: Floats, full: Floats, maximize: Sequence[bool], threads: int | None, progress: Progress
) -> Statistics:
    """Return how evenly the rows lie and how close they come to every row of `full`."""
    figures = evenness(points, full, threads, progress.begin("spacing"))
    figures |= closeness(points, full, threads, progress.begin("IGD"))
    figures["igd_plus"] = igd_plus(points, full, maximize, threads, progress.begin("IGD+"))
    return figures


def before_and_after(pruned: Pruned, progress: Progress) -> tuple[Statistics, Statistics]:
    """Return the figures of the rows that competed, and of those that were kept."""
    candidate_set, options = pruned.candidate_set, pruned.options
    before = evenness(
        candidate_set.competitors, candidate_set.competitors, options.threads, progress.begin("spacing")
    )
    kept = candidate_set.points[pruned.kept]
    return before, subset_figures(
        kept, candidate_set.competitors, options.maximize, options.threads, progress
    )
