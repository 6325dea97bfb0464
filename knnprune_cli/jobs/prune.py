"""Prune one archive: read, select, write."""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ..archive.model import Archive
from ..archive.reading import read_archive, read_companion
from ..archive.storage.destination import write_outputs
from ..archive.writing import encode_row_numbers, encode_rows, refuse_lossy_replacement
from ..selection.arrays import Indices
from ..selection.contest import Contest
from ..selection.method import Method
from .advice import Advice
from .options import PruneTask, Recipe
from .progress import UNSEEN, Progress
from .review import note_kept_copies, review_kept, review_rows
from .selecting import contest_in, fit_method


class Pruned(NamedTuple):
    archive: Archive
    contest: Contest
    method: Method
    kept: Indices  # indices into archive.points
    notes: tuple[str, ...]  # on the reading and on the selection
    warnings: tuple[str, ...]  # on the reading and on the writing
    advice: tuple[Advice, ...]
    pipe_closed: bool
    seconds: dict[str, float]


def prune_archive(
    task: PruneTask,
    recipe: Recipe,
    progress: Progress = UNSEEN,
    before_writing: Callable[[Archive, Indices], None] | None = None,
) -> Pruned:
    """Run the task. Its files are all written, or none is.

    `before_writing` gets the kept rows while the input, which the task may replace, can still be read.
    """
    started = perf_counter()
    progress.begin_reading([*task.sources, *(source for source, _ in task.companions)])
    archive = read_archive(task.sources, recipe.reading, task.source_column)
    method = fit_method(archive, recipe)
    if task.annotate:
        from .annotating import added_columns, require_free_names

        require_free_names(archive.inputs)
    companions = [
        (read_companion(source, recipe.reading, row_count=archive.inputs.row_count), target)
        for source, target in task.companions
    ]
    read = perf_counter()

    contest = contest_in(archive, recipe, method, progress)
    kept = contest.decide(method, progress.begin("pruning"))
    notes = (*archive.notes, *note_kept_copies(contest, kept))
    advice = (*review_rows(archive, contest, method, can_group=True), *review_kept(contest, method, kept))
    rows, extra = archive.row_numbers(kept), None
    if task.annotate:
        rows = np.arange(archive.inputs.row_count)
        extra = added_columns(archive, contest, kept, method, progress.begin("annotating"))
    selected = perf_counter()

    if before_writing:
        before_writing(archive, kept)
    writing = perf_counter()
    progress.begin("writing")
    warnings = list(archive.warnings)
    encode = partial(encode_rows, per_set=recipe.per_set, warn=warnings.append)
    if task.indices:
        payload = encode_row_numbers(rows, task.target, warnings.append)
    else:
        payload = encode(archive.inputs, rows, task.target, recipe.to, extra=extra)
    outputs = [(task.target, payload), *((path, encode(inputs, rows, path)) for inputs, path in companions)]
    progress.end()

    def check_replaced_inputs() -> None:
        """Encoding and staging can take seconds, in which an optimizer may have appended rows."""
        for inputs, path in ((archive.inputs, task.target), *companions):
            refuse_lossy_replacement(inputs, path)

    pipe_closed = write_outputs(outputs, check_replaced_inputs)
    seconds = {"read": read - started, "prune": selected - read, "write": perf_counter() - writing}
    return Pruned(archive, contest, method, kept, notes, tuple(warnings), advice, pipe_closed, seconds)
