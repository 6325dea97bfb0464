"""The quality indicators of one file, or of each of its groups."""

from dataclasses import dataclass, field

from ...archive.model import Archive
from ...arrays import for_kernel
from ...kernel.columns import bounds
from ...selection.dominance.fronts import is_nondominated
from ...selection.groups import take_rows
from ...selection.statistics.distances import Statistics, count_copies, evenness
from ...selection.statistics.hypervolume import Hypervolume, hypervolume
from ..figures import subset_figures
from ..progress import Progress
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
    ref_point: list[float] = field(default_factory=list)
    beyond_ref_point: int = 0


def assess_empty(archive: Archive, settings: StatsSettings, progress: Progress) -> Assessment:
    """Describe a file without valid rows. It has the same figures as any other, and none has a value."""
    maximize, none = archive.directions(settings.reading.directions), archive.points
    figures = (
        evenness(none, none)
        if settings.against is None
        else subset_figures(none, none, maximize, 1, progress)
    )
    return Assessment(archive.inputs.name, archive.objectives, maximize, figures)


def assess_group(
    archive: Archive, group: NamedGroup, basis: Basis, threads: int | None, progress: Progress
) -> Assessment:
    points, maximize = take_rows(archive.points, group.rows), basis.maximize
    if basis.reference_set.is_target:
        figures = subset_figures(points, basis.reference_set.points, maximize, threads, progress)
    else:
        figures = evenness(points, basis.limits, threads, progress.begin("spacing"))
    front = points[is_nondominated(points, maximize, threads, progress.begin("dominance"))]
    progress.begin("hypervolume")
    return Assessment(
        archive.inputs.name,
        archive.objectives,
        maximize,
        figures,
        group=group.name,
        rows=len(points),
        ranges=list(zip(*bounds(for_kernel(take_rows(archive.values, group.rows))).tolist(), strict=True)),
        copies=count_copies(points),
        dominated=len(points) - len(front),
        hypervolume=hypervolume(front, basis.ref_point.spaced, maximize, threads),
        ref_point=basis.ref_point.in_file_units,
        beyond_ref_point=count_beyond(points, basis.ref_point.spaced, maximize),
    )
