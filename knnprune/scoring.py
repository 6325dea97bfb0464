"""`stats`, and the record that it returns."""

# ruff: noqa: ANN401 (the data can be of any library)

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .api import Names, Numbers, Switches
from .arguments import as_numbers, as_threads, population_of
from .arrays import Floats
from .frames import Columns, cited, columns_of
from .naming import row_values
from .selection.groups import split_groups
from .selection.population import Invalid, Population
from .selection.statistics.scores import basis_of, measure_volume, score, score_no_rows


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
def stats(
    data: Any,
    *,
    against: Any = None,
    ref_point: Numbers | None = None,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: int | Iterable[Any],
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    threads: int | None = None,
) -> list[Stats]: ...
def stats(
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

    With `by`, the result is a list with a record for each group that has rows left, in order of appearance.
    All groups share one scale and one reference point. The other arguments are those of `prune`.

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
    full = _reference_set(against, columns, population, arguments) if is_target else population.spaced_values
    population, basis = basis_of(population, full, is_target, ref_point)
    groups = sorted(split_groups(len(population.values), *population.labelings), key=lambda rows: rows[0])
    scores = [score(population, rows, basis, threads) for rows in groups]
    if is_target:
        whole, _ = measure_volume(basis.full, population.maximize, basis, threads)
        scores = [each.with_ratio(whole) for each in scores]
    records = [Stats(**each.by_name()) for each in scores]
    if by is None:
        return records[0]
    table, names = row_values(columns, "by", by)
    labels = {name: table.labels(name) for name in names}
    first_rows = population.row_numbers(np.array([each[0] for each in groups]))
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
        table, names = row_values(own, "violation", arguments["violation"])
        violation = (
            [name for name in names if name in columns.names] if table is own and has_same_names else []
        )
        reading = {
            "objectives": list(population.objectives if has_same_names else columns.names),
            "maximize": population.maximize,
            "log": population.logarithmic,
            "by": None,
            "violation": columns.numbers(violation) if violation else None,
            "invalid": arguments["invalid"],
        }
        points = population_of(columns, reading).spaced_values
        if not len(points):
            raise ValueError("all its rows are left out")
    except ValueError as error:
        raise ValueError(f"against cannot be used: {error}") from None
    return points


def _plain(label: object) -> object:
    return label.item() if isinstance(label, np.number | np.bool_ | np.str_) else label
