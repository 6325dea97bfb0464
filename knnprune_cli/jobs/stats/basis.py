"""The directions, reference set and reference point of a run, in the order of one file's objectives."""

from typing import NamedTuple

from knnprune.arrays import Floats, for_kernel
from knnprune.kernel.columns import bounds

from ...inputs.model import Solutions
from ..objective_order import ObjectiveOrder
from ..per_objective import one_for_each
from ..ref_point import Reference, choose_reference
from .reference_set import ReferenceSet, own_reference_set, require_logarithms
from .settings import StatsSettings


class Basis(NamedTuple):
    """What all groups of one file are measured by. The columns are that file's objectives."""

    maximize: tuple[bool, ...]
    reference_set: ReferenceSet
    limits: Floats
    """The least and the greatest value of each objective in the reference set, which give the scale."""
    ref_point: Reference


def basis_for(
    solutions: Solutions, shared: ReferenceSet | None, settings: StatsSettings, order: ObjectiveOrder
) -> Basis:
    """Fit the flags and the `shared` reference set to an archive that has rows.

    Positions in flags mean what they do in the first file, which `order` remembers.
    """
    given_point = _given_ref_point(solutions, shared, settings, order)
    reference_set = own_reference_set(solutions) if shared is None else shared.turned_to(solutions, order)
    flags = settings.reading.directions
    # A subset saved as CSV has lost the directions that its reference set declares.
    maximize = solutions.directions(
        flags, solutions.maximize if any(solutions.maximize) else reference_set.maximize
    )
    require_logarithms(solutions, order.as_in_first("--log", solutions.objectives, solutions.logarithmic))
    if any(flags):
        maximize = order.as_in_first("--maximize", solutions.objectives, maximize)
    limits = bounds(for_kernel(reference_set.points))
    return Basis(maximize, reference_set, limits, choose_reference(given_point, limits, maximize, solutions))


def _given_ref_point(
    solutions: Solutions, shared: ReferenceSet | None, settings: StatsSettings, order: ObjectiveOrder
) -> list[float] | None:
    """Return --ref-point in the archive's order. It is given in the reference set's, or the first file's."""
    if settings.ref_point is None:
        return None
    if shared is None:
        return one_for_each("--ref-point", settings.ref_point, solutions, order.places(solutions.objectives))
    # The reference set may have columns besides, such as those of --group-by.
    columns = shared.columns_for(solutions, order)
    places = [sorted(columns).index(column) for column in columns]
    return one_for_each("--ref-point", settings.ref_point, solutions, places)
