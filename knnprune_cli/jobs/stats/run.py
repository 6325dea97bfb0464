"""Read the files, choose the reference set that they share, and assess each file's groups."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from ...archive.model import Archive
from ..objective_order import ObjectiveOrder
from ..progress import Progress
from ..reading import read_archive
from .advice import advise_on_dominated_reference, advise_on_file
from .assessment import Assessment, assess_empty, assess_group
from .basis import basis_for
from .groups import groups_as_they_appear
from .reference_set import ReferenceSet, merged_front, own_reference_set, pooled_reference_set
from .settings import StatsSettings


class Listener(Protocol):
    """Is told of each file in its turn, so that a later file's error does not cost what was known."""

    def has_read(self, archive: Archive, per_set: bool) -> None: ...

    def warn(self, text: str) -> None: ...


def assess_files(
    sources: Sequence[str], settings: StatsSettings, progress: Progress, listener: Listener
) -> list[Assessment]:
    """Return an assessment for each group of each file."""
    archives, shared = _read_inputs(sources, settings, progress, listener)
    order = ObjectiveOrder()
    unchecked_full = shared.model.inputs.name if shared and _reference_file(settings) else None
    assessments: list[Assessment] = []
    for number, archive in enumerate(archives, 1):
        if len(archive.points) == 0:
            assessments.append(assess_empty(archive, settings, progress))
            continue
        basis = basis_for(archive, shared, settings, order)
        groups = groups_as_they_appear(archive, settings.per_set)
        for place, group in enumerate(groups, 1):
            progress.focus(_position(file=(number, len(sources)), group=(place, len(groups))))
            assessments.append(assess_group(archive, group, basis, settings.threads, progress))
        for advice in advise_on_file(archive, groups, basis):
            listener.warn(f"{archive.inputs.name}: {advice.text}" if len(sources) > 1 else advice.text)
        if unchecked_full is not None:  # Its directions are known only with the first file that has rows.
            for advice in advise_on_dominated_reference(
                unchecked_full, basis.reference_set.points, basis.maximize, settings.threads, progress
            ):
                listener.warn(advice.text)
            unchecked_full = None
    return assessments


def _read_inputs(
    sources: Sequence[str], settings: StatsSettings, progress: Progress, listener: Listener
) -> tuple[Iterable[Archive], ReferenceSet | None]:
    """Return the archives, and the reference set unless each is its own.

    The archives are read one at a time, as they are needed, unless the reference set is made of them all.
    """

    def read(source: str, settings: StatsSettings = settings) -> Archive:
        progress.begin_reading([source])
        archive = read_archive([source], settings.reading)
        listener.has_read(archive, settings.per_set)
        return archive

    if (path := _reference_file(settings)) is not None:
        # A reference front often has no columns but the objectives.
        reading = replace(settings.reading, group_by=None, where_is_optional=True)
        full = read(path, settings._replace(reading=reading, per_set=False))
        return map(read, sources), own_reference_set(full, is_target=True)
    if settings.against is None and not settings.is_grouped:
        return map(read, sources), None
    archives = [read(source) for source in sources]
    if settings.against is None:
        return archives, pooled_reference_set(archives)
    return archives, merged_front(archives, settings.reading.directions, settings.threads, progress)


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
