"""Prune one archive: read, select, write."""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from knnprune.arrays import Indices
from knnprune.selection.candidates import CandidateSet
from knnprune.selection.options import SelectionOptions

from ..detection.advice import Advice, advise_on_candidates
from ..detection.advice.near_copies import advise_on_twins, note_kept_copies
from ..formats.writing import encode_row_numbers, encode_rows, refuse_lossy_replacement
from ..inputs.model import Solutions
from ..storage.destination import write_outputs
from .options import PruneSettings, PruneTask
from .progress import UNSEEN, Progress
from .reading import read_companion, read_solutions
from .ref_point import advise_on_reference
from .selecting import candidates_of, fit_options

if TYPE_CHECKING:
    from knnprune.selection.statistics.distances import Statistics


class Pruned(NamedTuple):
    solutions: Solutions
    candidate_set: CandidateSet
    options: SelectionOptions
    directions_matter: bool  # whether they affect the rows, the annotations or the statistics
    kept: Indices  # indices into archive.points
    notes: tuple[str, ...]  # on the reading, the selection and the writing
    warnings: tuple[str, ...]  # on the reading and on the writing
    advice: tuple[Advice, ...]
    pipe_closed: bool
    seconds: dict[str, float]


def prune_files(
    task: PruneTask,
    settings: PruneSettings,
    progress: Progress = UNSEEN,
    before_writing: Callable[[Solutions, Indices], None] | None = None,
) -> Pruned:
    """Run the task. Its files are all written, or none is.

    `before_writing` gets the kept rows while the input, which the task may replace, can still be read.
    """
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
    kept = candidate_set.select(options, progress.begin("pruning"))
    on_companions = [note for inputs, _ in companions for note in inputs.model.notes]
    notes = [*dict.fromkeys([*solutions.notes, *on_companions]), *note_kept_copies(candidate_set, kept)]
    directions_matter = options.uses_directions or task.annotate or task.with_statistics
    advice = (
        *advise_on_candidates(solutions, candidate_set, can_group=True, directions_matter=directions_matter),
        *advise_on_twins(candidate_set, options, kept),
    )
    if options.ref_point is not None and len(kept) > 0:
        from knnprune.selection.statistics.scores import count_beyond

        beyond = count_beyond(candidate_set.points[kept], options.ref_point, options.maximize)
        advice += tuple(advise_on_reference(beyond, len(kept), "kept row"))
    rows, extra = solutions.row_numbers(kept), None
    if task.annotate:
        rows = np.arange(solutions.inputs.row_count)
        extra = added_columns(solutions, candidate_set, kept, options, progress.begin("annotating"))
    selected = perf_counter()

    if before_writing:
        before_writing(solutions, kept)
    writing = perf_counter()
    progress.begin("writing")
    warnings = list(solutions.warnings)
    encode = partial(encode_rows, per_set=settings.reading.per_set, warn=warnings.append)
    if task.indices:
        payload = encode_row_numbers(rows, task.target, warnings.append)
    else:
        payload = encode(solutions.inputs, rows, task.target, settings.to, extra=extra, note=notes.append)
    outputs = [(task.target, payload), *((path, encode(inputs, rows, path)) for inputs, path in companions)]
    progress.end()

    def check_replaced_inputs() -> None:
        """Encoding and staging can take seconds, in which an optimizer may have appended rows."""
        for inputs, path in ((solutions.inputs, task.target), *companions):
            refuse_lossy_replacement(inputs, path)

    pipe_closed = write_outputs(outputs, check_replaced_inputs)
    seconds = {"read": read - started, "prune": selected - read, "write": perf_counter() - writing}
    return Pruned(
        solutions,
        candidate_set,
        options,
        directions_matter,
        kept,
        tuple(notes),
        tuple(warnings),
        advice,
        pipe_closed,
        seconds,
    )


def before_and_after(pruned: Pruned, progress: Progress) -> tuple["Statistics", "Statistics"]:
    """Return the figures of the rows that competed, and of those that were kept."""
    from knnprune.selection.statistics.distances import evenness
    from knnprune.selection.statistics.scores import subset_figures

    full, options = pruned.candidate_set.competitors, pruned.options
    before = evenness(full, full, options.threads, progress.begin("spacing"))
    kept = pruned.candidate_set.points[pruned.kept]
    return before, subset_figures(kept, full, options.maximize, options.threads, progress.begin)
