"""The two halves of pruning: `select_from_files` reads and selects, and `write_kept` writes."""

from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices
from knnprune.selection.candidates import CandidateSet
from knnprune.selection.options import SelectionOptions

from ..detection.advice import advise_on_candidates
from ..detection.advice.near_copies import advise_on_twins, note_kept_copies
from ..detection.advice.wording import advise_on_reference
from ..flag_names import Flag
from ..formats.writing import encode_row_numbers, encode_rows, refuse_lossy_replacement
from ..inputs.model import Solutions
from ..remarks import Remark
from ..storage.destination import write_outputs
from ..tables.inputs import Inputs
from .long_search import begin_pruning
from .options import PruneSettings, PruneTask
from .progress import UNSEEN, Progress
from .reading import note_pooled_sets, read_companion, read_solutions
from .selecting import candidates_of, fit_options

if TYPE_CHECKING:
    from knnprune.selection.statistics.distances import Statistics


class Pruned(NamedTuple):
    solutions: Solutions
    companions: list[tuple[Inputs, str]]
    """Each with its output."""
    candidate_set: CandidateSet
    options: SelectionOptions
    directions_matter: bool
    """Whether they affect the rows, the annotations or the statistics."""
    kept: Indices
    """Indices into `solutions.points`."""
    annotations: dict[str, pa.ChunkedArray] | None
    remarks: list[Remark]
    seconds: dict[str, float]


class Written(NamedTuple):
    remarks: list[Remark]
    """Those of the whole run, each once."""
    pipe_closed: bool
    seconds: float


def select_from_files(task: PruneTask, settings: PruneSettings, progress: Progress = UNSEEN) -> Pruned:
    """Do all that needs the inputs' values, the advice included, as writing may replace the inputs."""
    started = perf_counter()
    progress.begin_reading([*task.sources, *(source for source, _ in task.companions)])
    solutions = read_solutions(task.sources, settings.reading, task.source_column)
    options = fit_options(solutions, settings)
    if task.annotate:
        from .annotating import added_columns, require_free_names

        require_free_names(solutions.inputs)
    after_cut = solutions.inputs.tables[-1].omits_last_line
    companions = [
        (read_companion(source, settings.reading, solutions.inputs.row_count, after_cut), target)
        for source, target in task.companions
    ]
    read = perf_counter()

    candidate_set = candidates_of(solutions, options, progress)
    kept = candidate_set.select(options, begin_pruning(candidate_set, options, progress))
    annotations = None
    if task.annotate:
        annotations = added_columns(solutions, candidate_set, kept, options, progress.begin("annotating"))
    directions_matter = options.uses_directions or task.annotate or task.with_statistics
    remarks = [
        *note_pooled_sets(solutions, f" ({Flag.PER_SET} prunes each)"),
        *solutions.remarks,
        *(each for inputs, _ in companions for each in inputs.model.remarks if each.kind == "note"),
        *note_kept_copies(candidate_set, kept),
        *advise_on_candidates(solutions, candidate_set, can_group=True, directions_matter=directions_matter),
        *advise_on_twins(candidate_set, options, kept),
    ]
    if options.ref_point is not None and len(kept) > 0:
        from knnprune.selection.statistics.scores import count_beyond

        beyond = count_beyond(candidate_set.points[kept], options.ref_point, options.maximize)
        remarks += advise_on_reference(beyond, len(kept), "kept row")
    seconds = {"read": read - started, "prune": perf_counter() - read}
    return Pruned(
        solutions, companions, candidate_set, options, directions_matter, kept, annotations, remarks, seconds
    )


def write_kept(pruned: Pruned, task: PruneTask, to: str | None, progress: Progress = UNSEEN) -> Written:
    """Write the task's output and those of its companions: all of them, or none."""
    started, solutions = perf_counter(), pruned.solutions
    progress.begin("writing")
    rows = np.arange(solutions.inputs.row_count) if task.annotate else solutions.row_numbers(pruned.kept)
    remarks = list(pruned.remarks)
    encode = partial(encode_rows, per_set=solutions.request.per_set, tell=remarks.append)
    if task.indices:
        payload = encode_row_numbers(rows, task.target, remarks.append)
    else:
        payload = encode(solutions.inputs, rows, task.target, to, extra=pruned.annotations)
    outputs = [(task.target, payload)]
    outputs += [(path, encode(inputs, rows, path)) for inputs, path in pruned.companions]
    progress.end()

    def check_replaced_inputs() -> None:
        """Encoding and staging can take seconds, in which an optimizer may have appended rows."""
        for inputs, path in ((solutions.inputs, task.target), *pruned.companions):
            refuse_lossy_replacement(inputs, path)

    pipe_closed = write_outputs(outputs, check_replaced_inputs)
    return Written(list(dict.fromkeys(remarks)), pipe_closed, perf_counter() - started)


def before_and_after(pruned: Pruned, progress: Progress) -> tuple["Statistics", "Statistics"]:
    """Return the figures of the rows that competed, and of those that were kept."""
    from knnprune.selection.statistics.distances import evenness
    from knnprune.selection.statistics.scores import subset_figures

    full, options = pruned.candidate_set.competitors, pruned.options
    before = evenness(full, full, options.threads, progress.begin("spacing"))
    kept = pruned.candidate_set.points[pruned.kept]
    return before, subset_figures(kept, full, options.maximize, options.threads, progress.begin)
