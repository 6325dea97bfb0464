"""Read the files, choose the reference set that they share, and assess each file's groups."""

import os
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from knnprune.selection.statistics.hypervolume import Hypervolume
from knnprune.selection.statistics.scores import Basis, measure_volume, score, score_no_rows

from ...errors import KnnpruneError
from ...inputs.model import Solutions
from ...printable import printable
from ...remarks import Remark
from ..batch.optional_files import refuse_likely_settings
from ..objective_order import ObjectiveOrder
from ..progress import Progress
from ..reading import note_pooled_sets, read_solutions
from .advice import advise_on_dominated_reference, advise_on_file
from .assessment import Assessment
from .basis import basis_for
from .cumulative import score_cumulatively
from .groups import GroupName, NamedGroup, groups_as_they_appear, groups_in_sequence
from .reference_set import ReferenceSet, merged_front, own_reference_set, pooled_reference_set
from .settings import StatsSettings

Listener = Callable[[Sequence[Remark], str], None]
"""Gets the remarks on each file in its turn, with its name, so that a later error does not cost them."""


def assess_files(
    sources: Sequence[str],
    settings: StatsSettings,
    progress: Progress,
    listener: Listener,
    optional: Container[str],
) -> list[Assessment]:
    """Return an assessment for each group of each file.

    The `optional` files were found in a folder. As in a batch, they are passed over if they hold no run.
    """
    runs, shared = _read_inputs(sources, settings, progress, listener, optional)
    order = ObjectiveOrder()
    unchecked_full = shared.model.inputs.name if shared and _reference_file(settings) else None
    whole_volumes: dict[Hashable, Hypervolume] = {}  # It may take seconds, and is the same for most files.
    assessments: list[Assessment] = []
    for number, as_read in enumerate(runs, 1):
        if len(as_read.points) == 0:
            assessments.append(
                Assessment.of(as_read, GroupName(), score_no_rows(as_read, settings.against is not None))
            )
            continue
        solutions, basis = basis_for(as_read, shared, settings, order)
        groups = _groups_of(solutions, settings, listener)
        own = _assess_groups(solutions, groups, basis, settings, progress, (number, len(sources)))
        if basis.is_target:
            key = (solutions.objectives, solutions.maximize)
            if key not in whole_volumes:
                whole_volumes[key], _ = measure_volume(
                    basis.full, solutions.maximize, basis, settings.threads, progress.begin
                )
            own = [each.with_ratio(whole_volumes[key]) for each in own]
        assessments += own
        name = solutions.inputs.name
        advice = list(advise_on_file(solutions, groups, basis, settings.cumulative))
        if len(sources) > 1:
            advice = [each._replace(text=f"{name}: {each.text}") for each in advice]
        if unchecked_full is not None:  # Its directions are known only with the first file that has rows.
            advice += advise_on_dominated_reference(
                unchecked_full, basis.full, solutions.maximize, settings.threads, progress
            )
            unchecked_full = None
        listener(advice, name)
    return assessments


def _groups_of(solutions: Solutions, settings: StatsSettings, listener: Listener) -> list[NamedGroup]:
    if not settings.cumulative:
        return groups_as_they_appear(solutions)
    groups, are_reordered = groups_in_sequence(solutions)
    if are_reordered:
        columns = printable(", ".join(key.name for key in solutions.grouped_by))
        text = f"groups taken in the order of {columns}, not that of the rows"
        listener([Remark.note("groups-reordered", text)], solutions.inputs.name)
    return groups


def _assess_groups(
    solutions: Solutions,
    groups: Sequence[NamedGroup],
    basis: Basis,
    settings: StatsSettings,
    progress: Progress,
    file_position: tuple[int, int],
) -> list[Assessment]:
    if settings.cumulative:
        coming = score_cumulatively(solutions, groups, basis, settings.threads, progress)
    else:
        coming = (score(solutions, group.rows, basis, settings.threads, progress.begin) for group in groups)
    assessments = []
    for place, group in enumerate(groups, 1):
        progress.focus(_position(file=file_position, group=(place, len(groups))))
        assessments.append(Assessment.of(solutions, group.name, next(coming)))
    return assessments


def _read_inputs(
    sources: Sequence[str],
    settings: StatsSettings,
    progress: Progress,
    listener: Listener,
    optional: Container[str],
) -> tuple[Iterable[Solutions], ReferenceSet | None]:
    """Return the archives, and the reference set unless each is its own.

    The archives are read one at a time, as they are needed, unless the reference set is made of them all.
    """
    each = _read_each(sources, settings, progress, listener, optional)
    if (path := _reference_file(settings)) is not None:
        # A reference front often has no columns but the objectives.
        reading = replace(settings.reading, group_by=None, per_set=False, where_is_optional=True)
        (full,) = _read_each([path], settings._replace(reading=reading), progress, listener)
        return each, own_reference_set(full, is_target=True)
    if settings.against is None and not settings.is_grouped:
        return each, None
    runs = list(each)
    if settings.against is None:
        return runs, pooled_reference_set(runs)
    return runs, merged_front(runs, settings.threads, progress)


def _read_each(
    sources: Sequence[str],
    settings: StatsSettings,
    progress: Progress,
    listener: Listener,
    optional: Container[str] = (),
) -> Iterator[Solutions]:
    passed_over = 0
    for source in sources:
        progress.begin_reading([source])
        try:
            solutions = read_solutions([source], settings.reading)
            if source in optional:
                refuse_likely_settings(solutions)
        except KnnpruneError as error:
            if source not in optional:
                raise
            passed_over += 1
            name = printable(source)
            text = f"passed over {error}" if name in str(error) else f"passed over {name}: {error}"
            listener([Remark.warning("passed-over", text)], name)
        else:
            listener([*note_pooled_sets(solutions), *solutions.remarks], solutions.inputs.name)
            yield solutions
    if passed_over == len(sources):
        raise KnnpruneError("every file was passed over")


def _reference_file(settings: StatsSettings) -> str | None:
    """Return the file that --against names. The word "all" names none, unless a file is called so."""
    is_word = settings.against == "all" and (os.path.isdir("all") or not os.path.exists("all"))
    return None if is_word else settings.against


def _position(**counts: tuple[int, int]) -> str:
    """Say how far the run has come, leaving out what there is only one of.

    >>> _position(file=(1, 1), group=(7, 2000))
    'group 7 of 2,000'
    """
    return ", ".join(f"{noun} {at:,} of {total:,}" for noun, (at, total) in counts.items() if total > 1)
