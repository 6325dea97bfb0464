"""`stats`, and the record that it returns."""

# ruff: noqa: ANN401 (the data can be of any library)

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .api import Names, Numbers, Switches
from .arguments import as_numbers, as_threads, group_labels, named_by, population_of
from .arrays import Floats
from .frames import Columns, cited, columns_of
from .selection.groups import split_groups
from .selection.population import Invalid, Population
from .selection.statistics.scores import Basis, measure_volume, score, score_no_rows


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The statistics of a set of rows. A figure is `None` where it has no value.

    The fields are the keys of `knnprune stats --json`. Those from `igd` on need `against`.
    """

    group: dict[Hashable, Any] | None = None
    rows: int
    objectives: tuple[Hashable, ...]
    maximize: tuple[bool, ...]
    ranges: tuple[tuple[float, float], ...] | None
    copies: int
    dominated: int
    spacing: float | None
    min_distance: float | None
    max_spread: float | None
    hypervolume: float | None
    hypervolume_estimated: bool
    ref_point: tuple[float, ...] | None
    igd: float | None = None
    coverage: float | None = None
    igd_plus: float | None = None
    additive_epsilon: float | None = None
    hypervolume_ratio: float | None = None
    hypervolume_ratio_estimated: bool = False


@overload
def stats(
    data: Any,
    *,
    against: Any = None,
    ref_point: Numbers | None = None,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    threads: int | None = None,
) -> Stats: ...
@overload
def stats(data: Any, *, by: str | list[Any] | np.ndarray[Any, Any], **others: Any) -> list[Stats]: ...
def stats(  # type: ignore[misc]
    data: Any,
    *,
    against: Any = None,
    ref_point: Numbers | None = None,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: Names | ArrayLike | None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    threads: int | None = None,
) -> Stats | list[Stats]:
    """Return the spacing, the hypervolume and the other statistics of the rows, as a frozen `Stats` record.

    With `by`, the result is a list with a record for each group, in order of appearance. All groups share
    one scale and one reference point. The other arguments are those of `prune`.

    Args:
        against: A reference set, such as the whole front. It adds IGD, IGD+, coverage, the additive epsilon
            indicator and the hypervolume ratio, and it sets the scale and the default reference point.
            If it and `data` both have names, its objectives are found by name. If it has the columns that
            `violation` names, its infeasible rows are left out.

    Example:
        >>> front = [[0, 4], [1, 1], [4, 0]]
        >>> result = stats(front[:2], against=front, ref_point=5)
        >>> result.hypervolume, result.additive_epsilon
        (17.0, 0.25)
    """
    arguments = dict(locals())
    columns, threads = columns_of(data), as_threads(threads)
    if not columns.names and not columns.row_count:  # An empty list does not say how many objectives it has.
        arguments |= dict.fromkeys(("objectives", "by", "violation")) | {"maximize": False, "log": False}
    population, is_target = population_of(columns, arguments), against is not None
    if len(population.values) == 0:
        return Stats(**score_no_rows(population, is_target).by_name()) if by is None else []
    if ref_point is not None:
        ref_point = as_numbers("ref_point", ref_point, population.objectives, columns.is_named)
    full = _reference_set(against, columns, population, arguments) if is_target else population.points
    basis = Basis.of(population, full, is_target, ref_point)
    groups = sorted(split_groups(len(population.values), *population.labelings), key=lambda rows: rows[0])
    scores = [score(population, rows, basis, threads) for rows in groups]
    if is_target:
        whole, _ = measure_volume(full, population.maximize, basis, threads)
        scores = [each.with_ratio(whole) for each in scores]
    records = [Stats(**each.by_name()) for each in scores]
    if by is None:
        return records[0]
    labels, first_rows = (
        group_labels(columns, by),
        population.row_numbers(np.array([each[0] for each in groups])),
    )
    return [
        replace(record, group={name: _plain(column[row]) for name, column in labels.items()})
        for record, row in zip(records, first_rows, strict=True)
    ]


def _reference_set(
    against: Any, own: Columns, population: Population, arguments: Mapping[str, Any]
) -> Floats:
    """Read `against` as the data was read. It needs no columns but the objectives."""
    try:
        columns = columns_of(against)
        if not columns.row_count:
            raise ValueError("it has no rows")
        has_same_names = columns.is_named == own.is_named and (own.is_named or columns.names == own.names)
        if not has_same_names and len(columns.names) != len(population.objectives):
            raise ValueError(
                f"it has {len(columns.names)} columns for the objectives {cited(population.objectives)}"
            )
        violation = named_by(own, "violation", arguments["violation"]) if has_same_names else []
        reading = {
            "objectives": list(population.objectives if has_same_names else columns.names),
            "maximize": population.maximize,
            "log": population.logarithmic,
            "by": None,
            "violation": [name for name in violation if name in columns.names] or None,
            "invalid": arguments["invalid"],
        }
        if reading["violation"] and not columns.is_named:  # In a list, positions would pass for values.
            reading["violation"] = violation[0]
        points = population_of(columns, reading).points
        if not len(points):
            raise ValueError("all its rows are left out")
    except ValueError as error:
        raise ValueError(f"against cannot be used: {error}") from None
    return points


def _plain(label: object) -> object:
    return label.item() if isinstance(label, np.generic) else label
