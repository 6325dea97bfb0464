"""What `knnprune stats` says of a file, or of each of its groups."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..archive.model import Archive
from ..arrays import Floats, for_kernel
from ..detection.advice import Advice, advise
from ..kernel.columns import bounds
from ..selection.dominance.fronts import is_nondominated
from ..selection.groups import Group, split_groups, take_rows
from ..selection.statistics.distances import Statistics, count_copies, evenness
from ..selection.statistics.hypervolume import Hypervolume, hypervolume
from ..tables.options import DirectionFlags
from .figures import subset_figures
from .objective_order import ObjectiveOrder
from .per_objective import one_for_each
from .progress import Progress
from .ref_point import advise_on_reference, choose_reference, count_beyond
from .reference_set import ReferenceSet, advise_on_constant_objectives, own_reference_set, require_logarithms
from .selecting import labelings_of


class StatsSettings(NamedTuple):
    """How to measure, whichever the file."""

    directions: DirectionFlags
    ref_point: Sequence[float] | None
    per_set: bool
    threads: int | None
    order: ObjectiveOrder
    """Remembers the first file, whose order of objectives the flags follow."""


class GroupName(NamedTuple):
    cells: dict[str, str] | None = None
    """In the columns of --group-by."""
    set_number: int | None = None
    """From 1, with --per-set."""


@dataclass(frozen=True)
class Assessment:
    """One file or group. The lists have an entry per objective, in the file's units, or none without rows."""

    file: str
    objectives: tuple[str, ...]
    maximize: tuple[bool, ...]
    figures: Statistics
    group: GroupName = field(default_factory=GroupName)
    rows: int = 0
    ranges: list[tuple[float, float]] = field(default_factory=list)
    copies: int = 0
    dominated: int = 0
    hypervolume: Hypervolume = field(default_factory=lambda: Hypervolume(None))
    ref_point: list[float] = field(default_factory=list)
    beyond_ref_point: int = 0


def assess(
    archive: Archive,
    reference_set: ReferenceSet | None,
    settings: StatsSettings,
    progress: Progress,
    subject: str = "",
) -> tuple[list[Assessment], tuple[Advice, ...]]:
    """Measure each group against the reference set, if there is one. `subject` is for the progress."""
    ref_point = settings.ref_point
    if len(archive.points) == 0:
        reference_set = own_reference_set(archive, reference_set is not None and reference_set.is_target)
    else:
        ref_point = _ref_point_for(archive, reference_set, settings)
        reference_set = (
            own_reference_set(archive)
            if reference_set is None
            else reference_set.turned_to(archive, settings.order)
        )
    maximize = _directions(archive, reference_set, settings)
    full = reference_set.points

    def figures_of(points: Floats, limits: Floats) -> Statistics:
        if reference_set.is_target:
            return subset_figures(points, full, maximize, settings.threads, progress)
        return evenness(points, limits, settings.threads, progress.begin("spacing"))

    described = (archive.inputs.name, archive.objectives, maximize)
    if len(archive.points) == 0:
        return [Assessment(*described, figures_of(archive.points, full))], ()

    limits = bounds(for_kernel(full))
    reference = choose_reference(ref_point, limits, maximize, archive)
    groups = split_groups(len(archive.points), *labelings_of(archive, settings.per_set))
    assessments = []
    for number, (group, name) in enumerate(
        zip(groups, _names(archive, groups, settings.per_set), strict=True)
    ):
        position = f"group {number + 1:,} of {len(groups):,}" if len(groups) > 1 else ""
        progress.focus(", ".join(filter(None, (subject, position))))
        points = take_rows(archive.points, group)
        figures = figures_of(points, limits)
        front = points[is_nondominated(points, maximize, settings.threads, progress.begin("dominance"))]
        progress.begin("hypervolume")
        assessment = Assessment(
            *described,
            figures,
            group=name,
            rows=len(points),
            ranges=list(zip(*bounds(for_kernel(take_rows(archive.values, group))).tolist(), strict=True)),
            copies=count_copies(points),
            dominated=len(points) - len(front),
            hypervolume=hypervolume(front, reference.spaced, maximize, settings.threads),
            ref_point=reference.in_file_units,
            beyond_ref_point=count_beyond(points, reference.spaced, maximize),
        )
        assessments.append(assessment)
    advice = advise(archive, groups, maximize, None, can_group=True)
    return assessments, (*advice, *advise_on_constant_objectives(limits, archive))


def _directions(archive: Archive, reference_set: ReferenceSet, settings: StatsSettings) -> tuple[bool, ...]:
    """Return whether each objective is maximized. Positions in flags mean what they do in the first file."""
    # A subset saved as CSV has lost the directions that its reference set declares.
    maximize = archive.directions(
        settings.directions, archive.maximize if any(archive.maximize) else reference_set.maximize
    )
    if len(archive.points) == 0:
        return maximize
    order = settings.order
    require_logarithms(archive, order.as_in_first("--log", archive.objectives, archive.logarithmic))
    return (
        order.as_in_first("--maximize", archive.objectives, maximize)
        if any(settings.directions)
        else maximize
    )


def _ref_point_for(
    archive: Archive, reference_set: ReferenceSet | None, settings: StatsSettings
) -> list[float] | None:
    """Return --ref-point in the archive's order. It is given in the reference set's, or the first file's."""
    if settings.ref_point is None:
        return None
    if reference_set is None:
        return one_for_each(
            "--ref-point", settings.ref_point, archive, settings.order.places(archive.objectives)
        )
    # The reference set may have columns besides, such as those of --group-by.
    columns = reference_set.columns_for(archive, settings.order)
    places = [sorted(columns).index(column) for column in columns]
    return one_for_each("--ref-point", settings.ref_point, archive, places)


def advise_on_hypervolumes(assessments: Sequence[Assessment]) -> Iterator[Advice]:
    """Warn of what would make the hypervolumes of a run mislead."""
    measured = [each for each in assessments if each.rows]
    # Volumes of different dimension cannot be compared by any reference point.
    if len({tuple(sorted(each.ref_point)) for each in measured}) > len(
        {len(each.ref_point) for each in measured}
    ):
        is_one_problem = len({frozenset(each.objectives) for each in measured}) == 1
        remedy = "--against all or --ref-point" if is_one_problem else "--ref-point"
        yield Advice(
            "reference points", f"the reference points differ; to compare hypervolumes, give {remedy}"
        )
    beyond = sum(each.beyond_ref_point for each in assessments)
    yield from advise_on_reference(beyond, sum(each.rows for each in assessments))


def _names(archive: Archive, groups: Sequence[Group], per_set: bool) -> Iterator[GroupName]:
    keys, sets = archive.group_keys(), archive.set_numbers() if per_set else None
    for group in groups:
        yield GroupName(
            None if archive.groups is None else keys[archive.groups[group[0]]],
            None if sets is None else int(sets[group[0]]) + 1,
        )
