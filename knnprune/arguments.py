"""From a caller's arguments to a `Population` and its options. What is not plain raises ValueError."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from numbers import Number
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .frames import Columns, cited, number_labels
from .selection.options import OPTIONS, Numbers, OptionError, Quota, SelectionOptions
from .selection.population import Invalid, Population, usable_cells

# ruff: noqa: ANN401 (a caller can pass anything)

Names = Sequence[Hashable]

_INVALID: tuple[Invalid, ...] = get_args(Invalid)
_WHOLE_NUMBER = (int, np.integer)
_DEFAULTS = {name: getattr(SelectionOptions, name) for name in OPTIONS}
_LEFT_OUT_OF_A_DICT = {"maximize": False, "log": False, "weights": 1}
_OTHER_RULES = 'invalid="drop" leaves such rows out, and invalid="worst" keeps them'


def population_of(
    columns: Columns, arguments: Mapping[str, Any], with_infeasible: bool = False
) -> Population:
    """Apply the arguments that say what the data means. Infeasible rows are left out, unless asked for."""
    by, violation, invalid = arguments["by"], arguments["violation"], arguments["invalid"]
    check_choice("invalid", invalid, _INVALID)
    reserved = [] if by is None else named_by(columns, "by", by)
    violation_names = [] if violation is None else named_by(columns, "violation", violation)
    objectives = _objectives(columns, arguments["objectives"], reserved + violation_names)
    population = Population(
        values=columns.numbers(objectives, are_chosen=arguments["objectives"] is not None),
        objectives=tuple(objectives),
        maximize=as_switches("maximize", arguments["maximize"], objectives, columns.is_named),
        logarithmic=as_switches("log", arguments["log"], objectives, columns.is_named),
        labelings=() if by is None else tuple(map(number_labels, group_labels(columns, by).values())),
    )
    if violation is not None:
        violations = _total_violations(columns, violation, violation_names, invalid)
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


def _objectives(columns: Columns, given: object, reserved: list[Hashable]) -> Names:
    if given is not None:
        objectives = _as_names("objectives", given, columns.names)
    elif reserved:
        objectives = [name for name in columns.names if name not in reserved]
    else:
        return columns.names
    if not objectives:
        raise OptionError("objectives", "must be at least one column")
    return objectives


def named_by(columns: Columns, argument: str, given: Any) -> list[Hashable]:
    """Return the columns that `by` or `violation` names. There are none if it has a value for each row."""
    if given is None or (hasattr(given, "__array__") and np.ndim(given) > 0 and not _is_index(given)):
        return []
    if isinstance(given, list | tuple) and not _is_among(given, columns.names):
        are_names = all(isinstance(each, str) or _is_among(each, columns.names) for each in given)
        if not (columns.is_named and are_names):
            return []
    return _as_names(argument, given, columns.names)


def _is_index(value: object) -> bool:
    """Tell whether this is such as `frame.columns[2:]`."""
    return hasattr(value, "get_loc")


def _as_names(argument: str, given: Any, known: Names, kind: str = "columns") -> list[Hashable]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable) or _is_among(given, known)
    names = [given] if is_one else given.tolist() if hasattr(given, "tolist") else list(given)
    for name in names:
        if isinstance(name, bool | np.bool_) or not _is_among(name, known):
            raise OptionError(argument, f"names {name!r}, but the {kind} are {cited(known)}")
    if len(set(names)) < len(names):
        raise OptionError(argument, f"names a column twice: {cited(names)}")
    return names


def _is_among(name: object, known: Names) -> bool:
    return isinstance(name, Hashable) and not _is_index(name) and name in known


def group_labels(columns: Columns, by: Any) -> dict[Hashable, Sequence[Hashable] | NDArray[Any]]:
    """Return each row's label in each column of `by`. Labels that come as an array have the name "by"."""
    if names := named_by(columns, "by", by):
        return {name: columns.labels(name) for name in names}
    if by is None or (isinstance(by, list | tuple) and not by):
        return {}
    labels = _for_each_row(columns, "by", np.array(by, object) if isinstance(by, list | tuple) else by)
    if labels.ndim != 1:
        raise OptionError("by", f"must have one label for each row, not the shape {labels.shape}")
    return {"by": labels}


def _for_each_row(columns: Columns, argument: str, given: Any) -> NDArray[Any]:
    array = np.asarray(given)
    if array.ndim not in (1, 2) or len(array) != columns.row_count:
        expected = f"name columns, or have values for each of the {columns.row_count:,} rows"
        raise OptionError(argument, f"must {expected}, but has the shape {array.shape}")
    index = getattr(given, "index", None)
    if _is_index(index) and columns.index is not None and not given.index.equals(columns.index):
        raise OptionError(argument, "has another index than the frame; align the two, or pass an array")
    return array


def _total_violations(columns: Columns, given: Any, names: Names, invalid: Invalid) -> Floats:
    """Sum what is above 0. A missing value gives NaN under the rule "drop", and infinity under "worst"."""
    if names or (isinstance(given, list | tuple) and not given):
        values = columns.numbers(names)
    else:
        array = _for_each_row(columns, "violation", given)
        if array.dtype.kind not in "fiub":
            raise OptionError("violation", f"must hold real numbers, not {array.dtype}")
        values = (array[:, np.newaxis] if array.ndim == 1 else array).astype(np.float64)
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
    switches = np.asarray(listed, None if hasattr(listed, "dtype") else object)
    items = switches.reshape(-1).tolist()
    if items and all(isinstance(each, bool | np.bool_) for each in items):
        if switches.shape in ((), (len(objectives),)):
            return tuple(map(bool, np.broadcast_to(switches, len(objectives))))
    # Whole numbers are refused, as [0, 1] could mean two directions or two columns.
    elif listed is given and (
        not items or (is_named and not any(isinstance(each, Number) for each in items))
    ):
        names = _as_names(argument, given, objectives, "objectives")
        return tuple(name in names for name in objectives)
    expected = "one bool, one for each objective" + (", or the names of some" if is_named else "")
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
    elif is_named and _is_index(getattr(given, "index", None)) and given.ndim == 1:
        labels = given.index.tolist()
        is_unlabelled = labels == list(range(len(labels))) and set(labels) != set(objectives)
        if is_unlabelled or labels == list(objectives):
            return given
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
    if value is not None and not (isinstance(value, int | np.integer | np.bool_) and value in (0, 1)):
        raise OptionError(name, f"must be True or False, not {value!r}")
    return bool(value)


def check_choice(argument: str, value: Any, choices: Sequence[str]) -> Any:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(argument, f"must be one of {', '.join(choices)}, not {value!r}")
    return value


def as_quota(n: object) -> Quota | None:
    if n is None:
        return None
    if _is_count(n):
        return Quota(int(n))  # type: ignore[call-overload]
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
