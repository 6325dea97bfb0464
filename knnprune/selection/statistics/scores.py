"""All statistics of a set of rows, as `stats` gives them."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from ...arrays import Floats, for_kernel
from ...kernel.columns import bounds
from ..dominance.fronts import is_nondominated
from ..groups import Group, take_rows
from ..population import Population
from ..stand_ins import with_stand_ins
from ..workers import ProgressListener
from .additive_epsilon import additive_epsilon
from .distances import Statistics, closeness, count_copies, evenness
from .hypervolume import Hypervolume, default_reference, hypervolume
from .igd_plus import igd_plus

AnyPopulation = TypeVar("AnyPopulation", bound=Population)
BeginStep = Callable[[str], ProgressListener | None]
"""Is told the name of each long step, and may return a listener for its progress."""


def _unobserved(_step: str) -> None:
    return None


class ReferencePoint(NamedTuple):
    in_own_units: list[float]
    spaced: Floats
    """As `Population.points` would hold it."""


class Basis(NamedTuple):
    """What all groups of a population are measured by."""

    full: Floats
    """The reference set, spaced as `Population.points`."""
    is_target: bool
    """Whether rows are judged by how close they come to `full`. It gives the scale in any case."""
    limits: Floats
    """The least and the greatest value of each objective in `full`."""
    ref_point: ReferencePoint


def basis_of(
    population: AnyPopulation, full: Floats, is_target: bool, ref_point: Sequence[float] | None
) -> tuple[AnyPopulation, Basis]:
    """Return the population and its basis. Without a reference point, take one just beyond `full`.

    `full` is spaced, and may hold missing and infinite values. Its stand-ins and those of the population
    are the same, and lie beyond both sets and the reference point, so that a failed row gains nothing.
    """
    given = None if ref_point is None else np.array(population.spaced("ref_point", ref_point))
    if not (population.is_finite and np.isfinite(full).all()):
        everything = np.concatenate([population.spaced_values, full, full[:0] if given is None else [given]])
        population = replace(population, is_finite=False, stand_ins_beyond=everything)
        full = with_stand_ins(full, population.maximize, everything)
    limits = bounds(for_kernel(full))
    spaced = default_reference(limits, population.maximize) if given is None else given
    shown = np.broadcast_to(population.in_own_units(spaced) if ref_point is None else ref_point, len(spaced))
    return population, Basis(full, is_target, limits, ReferencePoint(shown.tolist(), spaced))


@dataclass(frozen=True, kw_only=True)
class Scores:
    """The lists have an entry for each objective, in its own units, or none without rows."""

    objectives: tuple[Hashable, ...]
    maximize: tuple[bool, ...]
    figures: Statistics
    rows: int = 0
    ranges: list[tuple[float, float]] = field(default_factory=list)
    copies: int = 0
    dominated: int = 0
    hypervolume: Hypervolume = field(default_factory=lambda: Hypervolume(None))
    hypervolume_ratio: Hypervolume | None = None
    """Against a target: the hypervolume over that of the reference set."""
    ref_point: list[float] = field(default_factory=list)
    beyond_ref_point: int = 0
    """Only non-dominated rows count, as the others add no hypervolume wherever they lie."""

    def with_ratio(self, whole: Hypervolume) -> Self:
        """Add the ratio to the `whole` hypervolume of the reference set. There is none to a volume of 0."""
        own = self.hypervolume
        ratio = own.value / whole.value if own.value is not None and whole.value else math.inf
        known = Hypervolume(ratio, own.error + whole.error) if math.isfinite(ratio) else Hypervolume(None)
        return replace(self, hypervolume_ratio=known)

    def by_name(self) -> dict[str, Any]:
        """Return what users see. The names are promised: add to them, but never rename or remove one."""
        return {
            "rows": self.rows,
            "objectives": self.objectives,
            "maximize": self.maximize,
            "ranges": tuple(self.ranges) or None,
            "copies": self.copies,
            "dominated": self.dominated,
            **self.figures,
            **volume_by_name(self.hypervolume),
            **volume_by_name(self.hypervolume_ratio, "hypervolume_ratio"),
            "ref_point": tuple(self.ref_point) or None,
        }


def volume_by_name(volume: Hypervolume | None, name: str = "hypervolume") -> dict[str, Any]:
    return {} if volume is None else {name: volume.value, f"{name}_estimated": volume.estimated}


def score(
    population: Population, rows: Group, basis: Basis, threads: int | None, begin: BeginStep = _unobserved
) -> Scores:
    points, maximize = take_rows(population.points, rows), population.maximize
    if basis.is_target:
        figures = subset_figures(points, basis.full, maximize, threads, begin)
    else:
        figures = evenness(points, basis.limits, threads, begin("spacing"))
    volume, front = measure_volume(points, maximize, basis, threads, begin)
    if basis.is_target:
        begin("epsilon indicator")
        figures["additive_epsilon"] = additive_epsilon(front, basis.full, maximize, threads)
    return replace(
        describe(population, rows, basis, figures, volume),
        copies=count_copies(points),
        dominated=len(points) - len(front),
        beyond_ref_point=count_beyond(front, basis.ref_point.spaced, maximize),
    )


def score_no_rows(population: Population, has_target: bool) -> Scores:
    """These have the same figures as any other scores, and none has a value."""
    none = np.empty((0, 1))
    figures = evenness(none, none)
    if has_target:
        figures = subset_figures(none, none, [False], 1) | {"additive_epsilon": None}
    return Scores(
        objectives=population.objectives,
        maximize=population.maximize,
        figures=figures,
        hypervolume_ratio=Hypervolume(None) if has_target else None,
    )


def describe(
    population: Population, rows: Group, basis: Basis, figures: Statistics, volume: Hypervolume
) -> Scores:
    """Put measured figures together with what can be read off the rows."""
    points, values = take_rows(population.points, rows), take_rows(population.values, rows)
    return Scores(
        objectives=population.objectives,
        maximize=population.maximize,
        figures=figures,
        rows=len(points),
        ranges=_ranges(values, population.is_finite) if len(values) else [],
        hypervolume=volume,
        ref_point=basis.ref_point.in_own_units,
        beyond_ref_point=count_beyond(points, basis.ref_point.spaced, population.maximize),
    )


def _ranges(values: Floats, is_finite: bool) -> list[tuple[Any, Any]]:
    """Return the least and the greatest finite value of each objective, or twice `None` if it has none."""
    if is_finite:
        return list(zip(*bounds(for_kernel(values)).tolist(), strict=True))
    columns = (column[np.isfinite(column)] for column in values.T)
    return [(float(each.min()), float(each.max())) if len(each) else (None, None) for each in columns]


def subset_figures(
    points: Floats,
    full: Floats,
    maximize: Sequence[bool],
    threads: int | None,
    begin: BeginStep = _unobserved,
) -> Statistics:
    """Return how evenly the rows lie and how close they come to every row of `full`."""
    figures = evenness(points, full, threads, begin("spacing"))
    figures |= closeness(points, full, threads, begin("IGD"))
    figures["igd_plus"] = igd_plus(points, full, maximize, threads, begin("IGD+"))
    return figures


def measure_volume(
    points: Floats,
    maximize: Sequence[bool],
    basis: Basis,
    threads: int | None,
    begin: BeginStep = _unobserved,
) -> tuple[Hypervolume, Floats]:
    """Return the hypervolume, and the non-dominated rows, which alone add to it."""
    front = points[is_nondominated(points, maximize, threads, begin("dominance"))]
    begin("hypervolume")
    return hypervolume(front, basis.ref_point.spaced, maximize, threads), front


def count_beyond(points: Floats, reference: Sequence[float] | Floats, maximize: Sequence[bool]) -> int:
    """Count the rows that are not better than the reference point in every objective."""
    is_inside = np.ones(len(points), np.bool_)
    for column, bound, is_maximized in zip(points.T, reference, maximize, strict=True):
        is_inside &= column > bound if is_maximized else column < bound
    return len(points) - int(np.count_nonzero(is_inside))
