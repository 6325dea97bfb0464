"""The functions that choose and rate rows: `prune`, `select`, `ranks` and `crowding`."""

# ruff: noqa: ANN401 (the data can be of any library, and all of its column names of any type)

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeVar, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from .arguments import as_quota, as_threads, options_of, population_of
from .arrays import Floats, Indices
from .frames import columns_of
from .selection.candidates import find_candidates
from .selection.crowding import CrowdingMeasure, crowding_values
from .selection.dominance.fronts import front_ranks
from .selection.groups import split_groups, take_rows
from .selection.options import MEASURES, Dominated, Extremes, Measure, SearchName, check_choice
from .selection.population import Invalid
from .selection.pruning import select_rows

Count = int | np.integer[Any] | str | None
Names = Hashable | Iterable[Hashable]
Switches = bool | str | Iterable[Hashable] | Mapping[Any, bool]
Numbers = ArrayLike | Mapping[Any, float]
Table = TypeVar("Table")


def prune(
    data: Any,
    n: Count,
    measure: Measure = "mnn",
    *,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: Names | ArrayLike | None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    dominated: Dominated = "keep",
    extremes: Extremes | None = None,
    ref_point: Numbers | None = None,
    refine: bool = False,
    weights: Numbers | None = None,
    target: Numbers | None = None,
    unique: bool = False,
    epsilon: Numbers | None = None,
    search: SearchName = "auto",
    threads: int | None = None,
) -> Indices:
    """Choose `n` rows that stand for all, and return their positions in ascending order.

    The default is the method of Kukkonen and Deb, "A Fast and Effective Method for Pruning of Non-Dominated
    Solutions in Many-Objective Problems" (2006). Its time is about O(rows * log rows) for few objectives, and
    nears O(rows ** 2) for many.

    Args:
        data: An array, a list of rows, or a pandas, Polars or Arrow table, with a row for each solution.
            It is never changed.
        n: How many rows to keep in each group: a count, a share such as `"10%"`, or `None` for all rows that
            compete.
        measure: For an even spread, `"mnn"` or `"2nn"` (nearest neighbours), `"cd"` or `"pcd"` (crowding
            distance), or `"fps"` (farthest-point sampling). For a short list, `"hv"` (the most hypervolume),
            or `"igd"` or `"igd+"` (the most typical rows). For the best compromises, `"asf"`.
        objectives: The name of a column, or a list of names. The columns of an array are named 0, 1 and so
            on. By default, they are all columns that `by` and `violation` do not name.
        maximize: The objectives in which more is better. Give their names, a dict by name, one bool for each
            objective, or one bool for all.
        log: The objectives that are spaced by their logarithm, in the same forms as `maximize`.
        by: The names of columns, or an array with a label for each row. Rows with equal labels form a group,
            and each group is treated on its own.
        violation: The names of columns, or an array with one or several values for each row. A row is
            feasible if none of its values is above 0. The other rows are left out, but see `dominated`.
        invalid: What to do with a row that has a missing or infinite objective, or a missing violation.
            `"error"` raises an error, and `"drop"` leaves the row out. With `"worst"`, a missing value is
            worse than all others, and an infinite one keeps its sign.
        dominated: `"keep"` prunes all rows alike. `"drop"` prunes the non-dominated rows, so fewer than `n`
            may remain. `"rank"` takes whole fronts in order, and prunes the one that does not fit. Infeasible
            rows then fill any room that is left, the least total violation first.
        extremes: Protect the best and the worst row of each objective (`"both"`, the default of `"mnn"`,
            `"2nn"` and `"fps"`), only the `"best"`, or `"none"`. It is not for `"cd"`, `"pcd"` and `"asf"`.
        ref_point: The reference point of the hypervolume. Give one number for all objectives, one for each,
            or a dict by name. The default lies a tenth of each range beyond the worst value.
        refine: Afterwards swap kept rows for dropped ones, for a more even spread.
        weights: For `"asf"`, how much each objective matters, in the same forms as `ref_point`. They are
            positive, and 1 by default.
        target: For `"asf"`, the values to aim at, in the same forms. The default is the best values.
        unique: Keep no two rows that agree to 12 significant digits.
        epsilon: Keep at most one row in each box of this size, given in the same forms as `ref_point`.
        search: How `"mnn"` and `"2nn"` find neighbours. `"auto"`, `"kdtree"` and `"enns"` keep the same rows.
            `"approximate"` is much faster with many rows and objectives. Its rows are of similar quality.
        threads: The largest number of threads to use. The default is all cores. The rows are the same.

    Example:
        >>> front = [[0, 10], [1, 9], [4, 6], [5, 5], [9, 1], [10, 0]]
        >>> prune(front, 3).tolist()
        [0, 3, 5]
    """
    arguments = locals()
    columns = columns_of(data)
    if not columns.names and not columns.row_count:  # An empty list does not say how many objectives it has.
        as_quota(n)
        check_choice("measure", measure, MEASURES)
        return np.arange(0)
    is_bare = objectives is None and by is None and violation is None and log is False and invalid == "error"
    if is_bare and columns.names and dominated == "keep" and epsilon is None and unique is False:
        # All rows compete as they are. For 200 rows, the general way would add a tenth to the time.
        points = columns.numbers(columns.names, are_chosen=False)
        options = options_of(columns.names, columns.is_named, arguments)
        try:
            return select_rows(points, options.places(len(points)), options)
        except ValueError:
            population_of(columns, arguments)  # It has the better words for a value that is not finite.
            raise
    population = population_of(columns, arguments, with_infeasible=dominated == "rank")
    options = population.fit(options_of(population.objectives, columns.is_named, arguments))
    return population.row_numbers(find_candidates(population, options).select(options))


def select(
    frame: Table,
    n: Count,
    measure: Measure = "mnn",
    *,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: Names | ArrayLike | None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    dominated: Dominated = "keep",
    extremes: Extremes | None = None,
    ref_point: Numbers | None = None,
    refine: bool = False,
    weights: Numbers | None = None,
    target: Numbers | None = None,
    unique: bool = False,
    epsilon: Numbers | None = None,
    search: SearchName = "auto",
    threads: int | None = None,
) -> Table:
    """Return the rows that `prune` chooses, in a frame of the same type with all its columns and its index.

    The arguments are those of `prune`. An array gives an array, and a list gives a list.

    Example:
        >>> import pandas as pd
        >>> designs = pd.DataFrame({"name": list("abc"), "cost": [1, 2, 3], "gain": [5, 4, 9]})
        >>> select(designs, None, objectives=["cost", "gain"], maximize="gain", dominated="drop")
          name  cost  gain
        0    a     1     5
        2    c     3     9
    """
    arguments = {name: value for name, value in locals().items() if name != "frame"}
    columns = columns_of(frame)
    return cast(Table, columns.take(frame, prune(columns, **arguments)))


def ranks(
    data: Any,
    *,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: Names | ArrayLike | None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    threads: int | None = None,
) -> Indices:
    """Return each row's front within its group: 1 if no row dominates it, 2 if only those do, and so on.

    A row that is left out, as infeasible or invalid, gets 0. The arguments are those of `prune`.

    Example:
        >>> ranks([[1, 4], [2, 2], [3, 3], [4, 4]]).tolist()
        [1, 1, 2, 3]
    """
    arguments = locals()
    columns, threads = columns_of(data), as_threads(threads)
    fronts = np.zeros(columns.row_count, np.intp)
    if columns.names or columns.row_count:
        population = population_of(columns, arguments)
        input_rows = population.all_row_numbers()
        for group in split_groups(len(input_rows), *population.labelings):
            own = front_ranks(take_rows(population.points, group), population.maximize, threads)
            fronts[take_rows(input_rows, group)] = own + 1
    return fronts


def crowding(
    data: Any,
    measure: CrowdingMeasure = "cd",
    *,
    objectives: Names | None = None,
    maximize: Switches = False,
    log: Switches = False,
    by: Names | ArrayLike | None = None,
    violation: Names | ArrayLike | None = None,
    invalid: Invalid = "error",
    threads: int | None = None,
) -> Floats:
    """Return how much room each row has within its group. `prune` removes the row with the least first.

    The objectives are scaled by their ranges. `"cd"` is the crowding distance of NSGA-II, summed over the
    objectives. `"2nn"` is the squared distance to the nearest row. `"mnn"` is the product of the squared
    distances to the nearest rows, as many as there are objectives.

    The extremes get infinity, a copy of an earlier row gets 0, and a row that is left out gets NaN. The other
    arguments are those of `prune`. `by=ranks(data)` measures each front on its own, as NSGA-II does.

    Example:
        >>> crowding([[0, 4], [1, 3], [2, 2], [4, 0]]).tolist()
        [inf, 1.0, 1.5, inf]
    """
    arguments = locals()
    check_choice("measure", measure, get_args(CrowdingMeasure))
    columns, threads = columns_of(data), as_threads(threads)
    values = np.full(columns.row_count, np.nan)
    if columns.names or columns.row_count:
        population = population_of(columns, arguments)
        input_rows = population.all_row_numbers()
        for group in split_groups(len(input_rows), *population.labelings):
            values[take_rows(input_rows, group)] = crowding_values(population.among(group), measure, threads)
    return values
