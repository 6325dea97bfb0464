"""From a caller's arguments to a `Population` and its options. What is not plain raises ValueError."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import lru_cache
from typing import Any, get_args

import numpy as np

from .arrays import Floats
from .frames import Columns, cited, is_index, number_labels
from .naming import Names, RowValues, as_names, row_values
from .selection.options import OPTIONS, Numbers, OptionError, Quota, SelectionOptions, check_choice
from .selection.population import Invalid, Population, usable_cells

# ruff: noqa: ANN401 (a caller can pass anything)

_INVALID: tuple[Invalid, ...] = get_args(Invalid)
_WHOLE_NUMBER = (int, np.integer)
_DEFAULTS = {name: getattr(SelectionOptions, name) for name in OPTIONS}
_LEFT_OUT_OF_A_DICT = {"maximize": False, "log": False, "weights": 1}
_OTHER_RULES = 'invalid="drop" leaves such rows out, and invalid="worst" keeps them'


def population_of(
    columns: Columns, arguments: Mapping[str, Any], with_infeasible: bool = False
) -> Population:
    """Apply the arguments that say what the data means. Infeasible rows are left out, unless asked for."""
    invalid = check_choice("invalid", arguments["invalid"], _INVALID)
    by, violation = (row_values(columns, name, arguments[name]) for name in ("by", "violation"))
    objectives = _objectives(columns, arguments["objectives"], {"by": by, "violation": violation})
    population = Population(
        values=columns.numbers(objectives, are_chosen=arguments["objectives"] is not None),
        objectives=tuple(objectives),
        maximize=as_switches("maximize", arguments["maximize"], objectives, columns.is_named),
        logarithmic=as_switches("log", arguments["log"], objectives, columns.is_named),
        labelings=tuple(number_labels(by.table.labels(name)) for name in by.names),
    )
    if violation.names:
        violations = _total_violations(violation, invalid)
        return _rows_that_count(population, violations, invalid, with_infeasible)
    if any(population.logarithmic) or not np.isfinite(population.values).all():
        return _rows_that_count(population, np.zeros(columns.row_count), invalid, with_infeasible)
    return population


def options_of(objectives: Names, is_named: bool, arguments: Mapping[str, Any]) -> SelectionOptions:
    """Check the arguments that say how to select."""
    given = {
        name: _as_option(name, arguments[name], objectives, is_named)
        for name, default in _DEFAULTS.items()
        if arguments[name] is not default
    }
    maximize = as_switches("maximize", arguments["maximize"], objectives, is_named)
    quota, threads = as_quota(arguments["n"]), as_threads(arguments["threads"])
    return _checked_options(quota=quota, threads=threads, maximize=maximize, **given)


@lru_cache(maxsize=16)  # An optimizer gives the same ones in each generation.
def _checked_options(**given: Any) -> SelectionOptions:
    options = SelectionOptions(**given)
    options.refuse_unused()
    return options


def _objectives(columns: Columns, given: object, others: Mapping[str, RowValues]) -> Names:
    if isinstance(given, Set):
        raise OptionError("objectives", "must be a name or a list of names, as a set has no order")
    objectives = columns.names if given is None else as_names("objectives", given, columns.names)
    for argument, (table, names) in others.items() if given is None else ():
        if table is columns and names:
            objectives = [name for name in objectives if name not in names]
        elif table.is_named and (shared := [name for name in names if name in objectives]):
            remedy = "give the column's name instead, or list the objectives"
            raise OptionError(
                argument, f"comes from {cited(shared)}, which would be an objective too; {remedy}"
            )
    if not objectives and columns.row_count:
        raise OptionError("objectives", "must be at least one column")
    return objectives


def _total_violations(violation: RowValues, invalid: Invalid) -> Floats:
    """Sum what is above 0. A missing value gives NaN under the rule "drop", and infinity under "worst"."""
    try:
        values = violation.table.numbers(violation.names)
    except ValueError as error:
        raise OptionError("violation", f"cannot be used: {error}") from None
    with np.errstate(over="ignore"):
        totals: Floats = np.maximum(values, 0).sum(axis=1)
    is_missing = np.isnan(totals)
    if invalid == "error" and is_missing.any():
        raise OptionError("violation", f"is missing in row {is_missing.argmax()}; {_OTHER_RULES}")
    return np.where(is_missing, np.inf, totals) if invalid == "worst" else totals


def _rows_that_count(
    population: Population, violations: Floats, invalid: Invalid, with_infeasible: bool
) -> Population:
    """Leave out the infeasible and the invalid rows, or refuse the latter."""
    values, is_feasible = population.values, violations == 0
    usable = usable_cells(values, population.logarithmic, invalid)
    is_bad = is_feasible & ~usable.all(axis=1)
    if invalid != "drop" and is_bad.any():
        row = int(is_bad.argmax())
        at = int(usable[row].argmin())
        fault = f"row {row} of column {population.objectives[at]!r} is {values[row, at]:g}"
        if np.isfinite(values[row, at]):
            raise ValueError(f'{fault}, which has no logarithm; invalid="drop" leaves such rows out')
        raise ValueError(f"{fault}, but objectives must be finite; {_OTHER_RULES}") from None
    rows = np.flatnonzero((is_feasible & ~is_bad) | (with_infeasible & (violations > 0)))
    # Only its violation decides on an infeasible row, so it may have any values.
    values = np.where(usable, values, np.nan).take(rows, axis=0)
    return replace(
        population,
        values=values,
        is_finite=bool(np.isfinite(values).all()),
        labelings=tuple(labels[rows] for labels in population.labelings),
        violations=violations[rows] if violations[rows].any() else None,
        input_rows=rows,
    )


def as_switches(argument: str, given: Any, objectives: Names, is_named: bool) -> tuple[bool, ...]:
    """Read `maximize` or `log`: one bool for all objectives, one for each, or the names of some."""
    if isinstance(given, bool):
        return (given,) * len(objectives)
    listed = _in_order(argument, given, objectives, is_named)
    plain = np.asarray(listed).tolist() if hasattr(listed, "__array__") else listed
    is_one = isinstance(plain, str) or not isinstance(plain, Iterable)
    items = [plain] if is_one else list(plain)
    if items and all(isinstance(each, bool | np.bool_) for each in items):
        if is_one or (len(items) == len(objectives) and not isinstance(plain, Set)):
            return tuple(map(bool, items * len(objectives) if is_one else items))
    # Whole numbers are refused, as [0, 1] could mean two directions or two columns.
    elif listed is given and all(is_named and isinstance(each, str | tuple) for each in items):
        names = as_names(
            argument, plain if is_one or isinstance(plain, tuple) else items, objectives, "objectives"
        )
        return tuple(name in names for name in objectives)
    expected = f"one bool, one for each objective, {'their names, ' * is_named}or a dict of bools by column"
    raise OptionError(argument, f"must be {expected}, not {given!r}")


def as_numbers(name: str, given: Any, objectives: Names, is_named: bool) -> Numbers:
    """Read one of the `OPTIONS` that take one number for all objectives, or one for each."""
    values, option = np.atleast_1d(_in_order(name, given, objectives, is_named)), OPTIONS[name]
    if (
        values.dtype.kind not in "fiu"
        or values.shape not in ((1,), (len(objectives),))
        or not (np.isfinite(values) & (values > option.lower_limit)).all()
    ):
        kind = "positive" if option.numbers == "positive" else "finite"
        raise OptionError(name, f"must be one {kind} number, or one for each objective, not {given!r}")
    return tuple(values.astype(float).tolist())


def _in_order(argument: str, given: Any, objectives: Names, is_named: bool) -> Any:
    """List the values of a dict or of a labelled Series in the order of the objectives."""
    if isinstance(given, Mapping):
        labels = list(given)
        if argument in _LEFT_OUT_OF_A_DICT:
            given = dict.fromkeys(objectives, _LEFT_OUT_OF_A_DICT[argument]) | dict(given)
    elif is_index(getattr(given, "index", None)) and given.ndim == 1:
        labels = given.index.tolist()
        # An array has no names to match, and the labels 0, 1, 2 are only those that pandas gives by default.
        if set(labels) != set(objectives) and (not is_named or labels == list(range(len(labels)))):
            return given.infer_objects()
        given = dict(zip(labels, given.tolist(), strict=True))
    else:
        return given
    if set(given) != set(objectives) or len(set(labels)) < len(labels):
        raise OptionError(
            argument, f"has values for {cited(labels)}, but the objectives are {cited(objectives)}"
        )
    return [given[name] for name in objectives]


def _as_option(name: str, value: Any, objectives: Names, is_named: bool) -> Any:
    option = OPTIONS[name]
    if option.choices:
        return check_choice(name, value, option.choices)
    if option.numbers:
        return as_numbers(name, value, objectives, is_named)
    if np.ndim(value) > 0 or value not in (None, False, True):
        raise OptionError(name, f"must be True or False, not {value!r}")
    return bool(value)


def as_quota(n: Any) -> Quota | None:
    if n is None:
        return None
    if _is_count(n):
        return Quota(int(n))
    if isinstance(n, str) and (share := Quota.of_percentage(n)):
        return share
    raise OptionError(
        "n", f'must be a whole number of at least 1, a percentage such as "10%", or None, not {n!r}'
    )


def as_threads(threads: object) -> int | None:
    return None if threads is None else as_count("threads", threads)


def as_count(argument: str, value: Any) -> int:
    if not _is_count(value):
        raise OptionError(argument, f"must be a whole number of at least 1, not {value!r}")
    return int(value)


def _is_count(value: object) -> bool:
    return isinstance(value, _WHOLE_NUMBER) and not isinstance(value, bool) and bool(value >= 1)
