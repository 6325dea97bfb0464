"""The rows that an `Archive` is given and holds: their objectives, and the caller's own fields."""

# ruff: noqa: ANN401 (a caller can pass anything)

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Indices, Mask
from .frames import Matrix, cited, columns_of, is_index
from .naming import require_same_index
from .selection.options import OptionError

Names = tuple[Hashable, ...]

_MIXABLE_KINDS = "biufcO"  # Numbers and objects. Dates and records mix only with their own kind.


class Batch(NamedTuple):
    """Every array has one entry for each row."""

    points: Floats
    fields: dict[str, NDArray[Any]]

    def take(self, rows: Indices) -> "Batch":
        fields = {name: values.take(rows, axis=0) for name, values in self.fields.items()}
        return Batch(self.points.take(rows, axis=0), fields)

    def columns(self, objectives: Names | None) -> Iterator[tuple[Hashable, NDArray[Any]]]:
        """Yield the name and the values of each column of a flat table."""
        yield from zip(objectives, self.points.T, strict=True) if objectives else _spread("f", self.points)
        for name, values in self.fields.items():
            yield from _spread(name, values)


def _spread(name: str, values: NDArray[Any]) -> Iterator[tuple[str, NDArray[Any]]]:
    for index in np.ndindex(values.shape[1:]):
        yield "_".join([name, *map(str, index)]), values[:, *index]


def joined(batches: Sequence[Batch]) -> Batch:
    fields = {name: _concatenated([each.fields[name] for each in batches]) for name in batches[0].fields}
    return Batch(np.concatenate([each.points for each in batches]), fields)


def _concatenated(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    values = np.concatenate(parts)
    # NumPy joins signed and unsigned 64-bit integers as floats, which would round seeds and hashes.
    is_rounded = values.dtype.kind == "f" and all(part.dtype.kind != "f" for part in parts)
    return np.concatenate(parts, dtype=object) if is_rounded else values


def read_batch(
    points: Any, violation: Any, fields: Mapping[str, Any], objectives: Names | None
) -> tuple[Batch, Names | None, Mask | None]:
    """Return the rows, the names of their objectives, and which rows are feasible and finite, or None if all.

    If both the points and `objectives` have names, the columns come in the order of `objectives`.
    """
    matrix, names, is_one_row = _read_points(points, objectives)
    rows = len(matrix)
    for name, given in {**fields, "violation": violation}.items() if names and not is_one_row else ():
        require_same_index(name, given, points.index if is_index(getattr(points, "index", None)) else None)
    batch = Batch(matrix, {name: _for_each_row(name, fields[name], rows, is_one_row) for name in fields})
    is_finite = np.isfinite(matrix)
    is_usable = None if is_finite.all() else np.asarray(is_finite.all(axis=1))
    if violation is not None and rows > 0:
        violations = _for_each_row("violation", violation, rows, is_one_row)
        if violations.dtype.kind not in "fiub":
            raise OptionError("violation", f"must hold real numbers, not {violations.dtype}")
        is_feasible = np.asarray((violations <= 0).all(axis=tuple(range(1, violations.ndim))))
        is_usable = is_feasible if is_usable is None else is_usable & is_feasible
    return batch, names, is_usable


def _read_points(points: Any, objectives: Names | None) -> tuple[Floats, Names | None, bool]:
    if isinstance(points, list | tuple):
        points = _as_array("points", points)
    is_one_row = isinstance(points, Mapping) or (len(getattr(points, "shape", ())) == 1 and len(points) > 0)
    if not is_one_row:
        columns = columns_of(points)
    elif hasattr(points, "items"):  # a dict, or a row of a pandas frame
        columns = Matrix([[value for _, value in points.items()]], [name for name, _ in points.items()])
    else:
        columns = Matrix(np.asanyarray(points)[np.newaxis])
    if not columns.is_named:
        return columns.numbers(columns.names), None, is_one_row
    names = objectives or tuple(columns.names)
    if Counter(columns.names) != Counter(names):
        raise ValueError(f"points has the columns {cited(columns.names)}, but the archive has {cited(names)}")
    return columns.numbers(names), names, is_one_row


def _as_array(name: str, given: Any) -> NDArray[Any]:
    try:
        return np.asarray(given)
    except ValueError:
        raise OptionError(name, "must have the same number of values in each row") from None


def _for_each_row(name: str, given: Any, rows: int, is_one_row: bool) -> NDArray[Any]:
    values = _as_array(name, given)
    if values.dtype.kind in "US":  # NumPy would turn the numbers beside a text into text too.
        values = np.array(given, object)
    if is_one_row:
        return values[np.newaxis]
    if values.ndim == 0:
        return values.repeat(rows)
    if len(values) != rows:
        raise OptionError(name, f"must have one entry for each of the {rows:,} rows, not {len(values):,}")
    return values


def check_first(batch: Batch, objectives: Names | None) -> None:
    """Refuse a batch whose columns could not be told apart in a table."""
    if batch.points.shape[1] == 0:
        raise ValueError("points must have at least one objective")
    counts = Counter(name for name, _ in batch.columns(objectives))
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise ValueError(f"several columns would have the name {cited(repeated)}; rename a field")


def check_fits(batch: Batch, earlier: Batch) -> None:
    """Refuse a batch that could not be joined to an earlier one."""
    if (width := batch.points.shape[1]) != earlier.points.shape[1]:
        raise ValueError(f"points has {width} objectives, but the archive has {earlier.points.shape[1]}")
    if batch.fields.keys() != earlier.fields.keys():
        given, held = cited(list(batch.fields)), cited(list(earlier.fields))
        raise ValueError(f"the fields of these rows are {given}, but those of the archive are {held}")
    for name, values in batch.fields.items():
        known = earlier.fields[name]
        if values.shape[1:] != known.shape[1:]:
            raise OptionError(name, f"has the shape {values.shape[1:]} in each row, not {known.shape[1:]}")
        if values.dtype != known.dtype and not _can_mix(values.dtype, known.dtype):
            raise OptionError(name, f"holds {values.dtype}, which does not go with {known.dtype}")


def _can_mix(one: np.dtype[Any], other: np.dtype[Any]) -> bool:
    return (one.kind in _MIXABLE_KINDS and other.kind in _MIXABLE_KINDS) or one.kind == other.kind != "V"
