"""The note that names `--search approximate` while an exact search still has most of a long wait ahead."""

from time import monotonic, process_time

from knnprune.selection.candidates import CandidateSet
from knnprune.selection.measures.approximate import rows_for_exact_search
from knnprune.selection.options import SelectionOptions
from knnprune.selection.pruning import MEASURE_SHARE_OF_REFINED_RUN
from knnprune.selection.workers import ProgressListener

from ..flag_names import Flag
from .progress import Progress

# The first steps are the slowest, so a run that they project to this takes about ten seconds.
_LONG_PROJECTED_SECONDS = 14
_FIRST_SECONDS = 1  # These are too few to project from.
_EARLY_SHARE = 1 / 3
_APPROXIMATE_SECONDS_PER_VALUE = 5e-7  # of processor time

_NOTE = (
    f"note: the exact search will take a while; {Flag.SEARCH} approximate is several times faster here,"
    " and keeps other rows of similar quality"
)


def begin_pruning(
    candidate_set: CandidateSet, options: SelectionOptions, progress: Progress
) -> ProgressListener | None:
    """Start the step of pruning, and return its listener.

    The size of a front does not tell how long its search takes, as a curve is quick in any number of
    objectives. So the note waits until the run has used the processor time of a whole approximate one.
    """
    show = progress.begin("pruning")
    values = _values_if_approximation_helps(candidate_set, options)
    if not values:
        return show
    began, break_even = monotonic(), process_time() + values * _APPROXIMATE_SECONDS_PER_VALUE
    search_share = MEASURE_SHARE_OF_REFINED_RUN if options.refine else 1

    def listen(done: float) -> None:
        if show:
            show(done)
        searched = done / search_share
        is_long = monotonic() - began > max(_LONG_PROJECTED_SECONDS * searched, _FIRST_SECONDS)
        if is_long and searched < _EARLY_SHARE and process_time() > break_even:
            progress.note_once(_NOTE)

    return listen


def _values_if_approximation_helps(candidate_set: CandidateSet, options: SelectionOptions) -> int:
    """Return how many values compete, or 0 unless the approximate search would drop half of them early."""
    if options.measure not in ("mnn", "2nn") or options.search == "approximate":
        return 0
    rows, left, objectives = 0, 0, int(candidate_set.points.shape[1])
    for _, candidates, places in candidate_set.shortlists:
        rows += len(candidates)
        left += rows_for_exact_search(len(candidates), objectives, places)
    return rows * objectives if 2 * left <= rows else 0
