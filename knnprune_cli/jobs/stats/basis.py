"""The directions, reference set and reference point of a run, in the order of one file's objectives."""

from dataclasses import replace

from knnprune.selection.statistics.scores import Basis, basis_of

from ...flag_names import Flag
from ...inputs.model import Solutions
from ..objective_order import ObjectiveOrder
from ..selecting import one_for_each
from .reference_set import ReferenceSet, own_reference_set, require_logarithms
from .settings import StatsSettings


def basis_for(
    solutions: Solutions, shared: ReferenceSet | None, settings: StatsSettings, order: ObjectiveOrder
) -> tuple[Solutions, Basis]:
    """Fit the flags and the `shared` reference set to a file that has rows, and give it its directions.

    Positions in flags mean what they do in the first file, which `order` remembers.
    """
    given_point = _given_ref_point(solutions, shared, settings, order)
    reference_set = own_reference_set(solutions) if shared is None else shared.turned_to(solutions, order)
    # A subset saved as CSV has lost the directions that its reference set declares.
    maximize = (
        solutions.maximize
        if any(solutions.declared_maximize)
        else solutions.directions(reference_set.maximize)
    )
    require_logarithms(solutions, order.as_in_first(Flag.LOG, solutions.objectives, solutions.logarithmic))
    if solutions.request.states_directions:
        maximize = order.as_in_first(Flag.MAXIMIZE, solutions.objectives, maximize)
    solutions = solutions if maximize == solutions.maximize else replace(solutions, maximize=maximize)
    return basis_of(solutions, reference_set.points, reference_set.is_target, given_point)


def _given_ref_point(
    solutions: Solutions, shared: ReferenceSet | None, settings: StatsSettings, order: ObjectiveOrder
) -> tuple[float, ...] | None:
    """Return --ref-point in the archive's order. It is given in the reference set's, or the first file's."""
    if settings.ref_point is None:
        return None
    if shared is None:
        return one_for_each("ref_point", settings.ref_point, solutions, order.places(solutions.objectives))
    # The reference set may have columns besides, such as those of --group-by.
    columns = shared.columns_for(solutions, order)
    places = [sorted(columns).index(column) for column in columns]
    return one_for_each("ref_point", settings.ref_point, solutions, places)
