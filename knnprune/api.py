"""`knnprune_cli.prune`, and the checks of what a caller hands it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Floats, Indices, for_kernel
from .kernel.columns import bounds
from .selection.candidates import find_candidates
from .selection.options import (
    OPTIONS,
    Dominated,
    Extremes,
    Measure,
    Numbers,
    OptionError,
    Quota,
    SearchName,
    SelectionOptions,
)
from .selection.pruning import select_rows

_WHOLE_NUMBER = (int, np.integer)
_NOT_A_NUMBER = (TypeError, ValueError, OverflowError)


def prune(
    points: ArrayLike,
    n: int | None,
    measure: Measure = "mnn",
    *,
    maximize: bool | Sequence[bool] | NDArray[np.bool_] = False,
    dominated: Dominated = "keep",
    extremes: Extremes | None = None,
    ref_point: ArrayLike | None = None,
    refine: bool = False,
    weights: ArrayLike | None = None,
    target: ArrayLike | None = None,
    unique: bool = False,
    epsilon: ArrayLike | None = None,
    search: SearchName = "auto",
    threads: int | None = None,
) -> Indices:
    """Choose `n` rows of `points` that stand for all, and return their indices, ascending.

    Takes about O(rows * log rows) time for few objectives, nearing O(rows ** 2) for many, and
    O(rows * objectives) memory. It releases the GIL and never changes `points`.

    Args:
        points: Finite real numbers, a row per solution and a column per objective, in any units.
        n: How many rows to keep, at least 1. With `n >= rows`, all are kept. With an `epsilon` it may be
            `None`, which keeps one row of each box.
        measure: For an even spread, "mnn" or "2nn" (nearest neighbours), "cd" or "pcd" (crowding distance),
            or "fps" (farthest-point inclusion, the fastest for huge inputs with many objectives).
            For a short list, "hv" (the most hypervolume), or "igd" or "igd+" (the most typical rows).
            For the best compromises, "asf" (the achievement scalarizing function).
        maximize: Whether more is better: one bool for each objective, or one for all.
        dominated: "keep" prunes all rows alike. "drop" prunes the non-dominated ones, so fewer than `n` may
            remain. "rank" takes whole fronts in order, and prunes the one that overflows.
        extremes: Protect each objective's best and worst row ("both", the default of "mnn", "2nn" and
            "fps"), only its "best", or "none". Not for "cd", "pcd" and "asf".
        ref_point: The reference point of "hv": one value for each objective, or one for all. By default, a
            tenth of each range beyond the worst value.
        refine: Then swap kept rows for dropped ones, for a more even result. Only for an even spread.
        weights: For "asf", how much each objective matters: positive values, by default 1.
        target: For "asf", the value to aim at in each objective. By default, its best value.
        unique: Keep no two rows that agree to 12 significant digits.
        epsilon: Keep at most one row in each box of this size: one value for each objective, or one for all.
        search: How "mnn" and "2nn" find neighbours: "kdtree", "enns" or "auto". The rows are the same.
        threads: At most this many; by default, the available cores. The rows are the same.

    Raises:
        ValueError: If any argument is not as described.

    Example:
        >>> front = [[0, 10], [1, 9], [4, 6], [5, 5], [9, 1], [10, 0]]
        >>> prune(front, 3).tolist()
        [0, 3, 5]
    """
    arguments = dict(locals())
    matrix = _as_matrix(points)
    objectives = matrix.shape[1]
    options = SelectionOptions(
        quota=None if n is None and epsilon is not None else Quota(_as_count("n", n)),
        threads=None if threads is None else _as_count("threads", threads),
        maximize=_as_directions(maximize, objectives),
        **{name: _as_option(name, arguments[name], objectives) for name in OPTIONS},
    )
    options.refuse_unused()
    if dominated == "keep" and epsilon is None and not unique:  # All rows compete.
        return select_rows(matrix, options.places(len(matrix)), options)
    if len(matrix) > 0:
        bounds(matrix)  # Refuses what is not finite, before dominance can hide it.
    return find_candidates(matrix, options).select(options)


def _as_option(name: str, value: Any, objectives: int) -> Any:  # noqa: ANN401
    if value is getattr(SelectionOptions, name):  # the default
        return value
    option = OPTIONS[name]
    if option.choices and value not in option.choices:
        raise OptionError(name, f"must be one of {', '.join(option.choices)}, not {value!r}")
    return _as_numbers(name, value, objectives) if option.numbers else value


def _as_count(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, _WHOLE_NUMBER) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}")
    return int(value)


def _as_directions(maximize: ArrayLike, objectives: int) -> tuple[bool, ...]:
    if isinstance(maximize, bool):
        return (maximize,) * objectives
    # Whole numbers are refused, as [0, 1] could mean two directions or two columns.
    given = np.asarray(maximize)
    if given.dtype != bool or given.shape not in ((), (objectives,)):
        raise ValueError(f"maximize must be one bool, or one for each objective, not {maximize!r}")
    return tuple(np.broadcast_to(given, objectives).tolist())


def _as_numbers(name: str, value: ArrayLike, objectives: int) -> Numbers:
    given, option = np.atleast_1d(value), OPTIONS[name]
    if (
        given.dtype.kind not in "fiu"
        or given.shape not in ((1,), (objectives,))
        or not (np.isfinite(given) & (given > option.lower_limit)).all()
    ):
        kind = "positive" if option.numbers == "positive" else "finite"
        raise OptionError(name, f"must be one {kind} number, or one for each objective, not {value!r}")
    return tuple(given.astype(float).tolist())


def _as_matrix(points: ArrayLike) -> Floats:
    if isinstance(points, np.ndarray) and hasattr(points, "mask") and np.ma.is_masked(points):
        raise ValueError("points has masked values; drop or fill those rows first")
    array = np.asarray(points)
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"points must have the shape (rows, objectives), not {array.shape}")
    if array.dtype.kind not in "fiubO":
        raise ValueError(f"points must hold real numbers, not {array.dtype}")
    try:
        return for_kernel(array)
    except _NOT_A_NUMBER as error:
        _refuse_text_column(points, array)
        raise ValueError(f"points must hold real numbers: {error}") from None


def _refuse_text_column(frame: object, cells: NDArray[np.generic]) -> None:
    """Name a data frame's first column that cannot be read as numbers. Arrow has `column_names`."""
    names = getattr(frame, "column_names" if hasattr(type(frame), "column_names") else "columns", ())
    for name, column in zip(names, cells.T, strict=False):
        try:
            column.astype(np.float64)
        except _NOT_A_NUMBER as error:
            raise ValueError(f"column {name!r} is not numeric ({error}); pass only the objectives") from None
