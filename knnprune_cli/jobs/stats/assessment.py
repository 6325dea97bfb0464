"""The quality indicators of one file, or of each of its groups."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from knnprune.arrays import Floats, for_kernel
from knnprune.kernel.columns import bounds
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.groups import take_rows
from knnprune.selection.statistics.distances import Statistics, count_copies, evenness
from knnprune.selection.statistics.hypervolume import Hypervolume, hypervolume

from ...inputs.model import Solutions
from ..figures import subset_figures
from ..progress import UNSEEN, Progress
from ..ref_point import count_beyond
from .basis import Basis
from .groups import GroupName, NamedGroup
from .settings import StatsSettings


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
    hypervolume_ratio: Hypervolume | None = None
    """With --against: the hypervolume over that of the reference set."""
    ref_point: list[float] = field(default_factory=list)
    beyond_ref_point: int = 0
    """Only non-dominated rows count, as the others add no hypervolume wherever they lie."""


def assess_empty(solutions: Solutions, settings: StatsSettings) -> Assessment:
    """Describe a file without valid rows. It has the same figures as any other, and none has a value."""
    has_target = settings.against is not None
    return Assessment(
        solutions.inputs.name,
        solutions.objectives,
        solutions.directions(settings.reading.directions),
        figures_without_rows(has_target),
        hypervolume_ratio=Hypervolume(None) if has_target else None,
    )


def figures_without_rows(has_target: bool) -> Statistics:
    none = np.empty((0, 1))
    return subset_figures(none, none, [False], 1, UNSEEN) if has_target else evenness(none, none)


def assess_group(
    solutions: Solutions, group: NamedGroup, basis: Basis, threads: int | None, progress: Progress
) -> Assessment:
    points = take_rows(solutions.points, group.rows)
    if basis.reference_set.is_target:
        figures = subset_figures(points, basis.reference_set.points, basis.maximize, threads, progress)
    else:
        figures = evenness(points, basis.limits, threads, progress.begin("spacing"))
    volume, front = measure_volume(points, basis, threads, progress)
    return replace(
        describe_group(solutions, group, basis, figures, volume),
        copies=count_copies(points),
        dominated=len(points) - len(front),
        beyond_ref_point=count_beyond(front, basis.ref_point.spaced, basis.maximize),
    )


def measure_volume(
    points: Floats, basis: Basis, threads: int | None, progress: Progress
) -> tuple[Hypervolume, Floats]:
    """Return the hypervolume, and the non-dominated rows, which alone add to it."""
    front = points[is_nondominated(points, basis.maximize, threads, progress.begin("dominance"))]
    progress.begin("hypervolume")
    return hypervolume(front, basis.ref_point.spaced, basis.maximize, threads), front


def describe_group(
    solutions: Solutions, group: NamedGroup, basis: Basis, figures: Statistics, volume: Hypervolume
) -> Assessment:
    """Put measured figures together with what can be read off the group's rows."""
    points, values = take_rows(solutions.points, group.rows), take_rows(solutions.values, group.rows)
    return Assessment(
        solutions.inputs.name,
        solutions.objectives,
        basis.maximize,
        figures,
        group=group.name,
        rows=len(points),
        ranges=list(zip(*bounds(for_kernel(values)).tolist(), strict=True)) if len(values) else [],
        hypervolume=volume,
        ref_point=basis.ref_point.in_file_units,
        beyond_ref_point=count_beyond(points, basis.ref_point.spaced, basis.maximize),
    )


def with_ratio(assessment: Assessment, whole: Hypervolume) -> Assessment:
    """Add the hypervolume's ratio to the `whole` one of the reference set. There is none to a volume of 0."""
    own = assessment.hypervolume
    ratio = own.value / whole.value if own.value is not None and whole.value else math.inf
    known = Hypervolume(ratio, own.error + whole.error) if math.isfinite(ratio) else Hypervolume(None)
    return replace(assessment, hypervolume_ratio=known)
