"""The columns of a caller's data: an array or a list of rows, or a data frame that Narwhals knows."""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Indices, for_kernel

if TYPE_CHECKING:
    import narwhals

_NOT_A_NUMBER = (TypeError, ValueError, OverflowError)
_ROWS = (np.ndarray, list, tuple)
_NAMES_CITED = 20


class Matrix:
    """Numbers alone. Unless they come with `names`, a column goes by its position, from 0."""

    def __init__(self, data: object, names: Sequence[Hashable] | None = None) -> None:
        if isinstance(data, np.ndarray) and hasattr(data, "mask") and np.ma.is_masked(data):
            raise ValueError("data has masked values; fill them with NaN, or drop those rows first")
        self._cells = np.asarray(as_array(data))
        if self._cells.shape == (0,):
            self._cells = np.empty((0, 0))
        if self._cells.ndim != 2 or (self._cells.shape[1] == 0 and len(self._cells) > 0):
            found = f"but this {type(data).__name__} has the shape {self._cells.shape}"
            raise ValueError(f"data must be a data frame, or have the shape (rows, objectives), {found}")
        self.row_count, width = self._cells.shape
        self.is_named, self.names = names is not None, range(width) if names is None else names
        self.index: object = None

    def numbers(self, names: Sequence[Hashable], are_chosen: bool = True) -> Floats:
        cells = self._cells if names == self.names else self._cells[:, [self.names.index(n) for n in names]]
        if cells.dtype.kind not in "fiubO":
            raise ValueError(f"data must hold real numbers, not {cells.dtype}")
        try:
            return for_kernel(cells)
        except _NOT_A_NUMBER:
            return np.column_stack(
                [_floats(name, column) for name, column in zip(names, cells.T, strict=True)]
            )

    def labels(self, name: Hashable) -> Sequence[Hashable] | NDArray[Any]:
        return self._cells[:, self.names.index(name)]

    def take(self, data: Any, rows: Indices) -> Any:  # noqa: ANN401
        if isinstance(data, list | tuple):
            return (list if isinstance(data, list) else tuple)(data[row] for row in rows.tolist())
        if not isinstance(data, np.ndarray):
            raise ValueError(
                f"rows cannot be taken from a {type(data).__name__}; prune gives their positions"
            )
        return data[rows]


class Frame:
    """A data frame. Only the columns that are asked for are converted."""

    is_named = True

    def __init__(self, frame: "narwhals.DataFrame[Any]") -> None:
        self._frame = frame
        self.row_count = len(frame)
        self.names: Sequence[Hashable] = frame.columns

    @property
    def index(self) -> object:
        """The row labels of a pandas frame."""
        import narwhals

        return narwhals.maybe_get_index(self._frame)

    def numbers(self, names: Sequence[Hashable], are_chosen: bool = True) -> Floats:
        """Truth values count as 0 and 1 only if the caller has chosen their column by name."""
        matrix = np.empty((self.row_count, len(names)))
        for at, name in enumerate(names if self.row_count else ()):
            column = self._column(name)
            if not _is_numeric(column, are_chosen):
                numeric = [each for each in self.names if _is_numeric(self._column(each), False)]
                raise ValueError(
                    f"column {name!r} is not numeric; the numeric columns are {cited(numeric)}"
                    + ("" if are_chosen else ", so name the objectives among them with objectives=")
                )
            cells = column.to_numpy()
            if cells.dtype == object:  # Each library has its own object for a missing value.
                cells = np.where(column.is_null().to_numpy(), np.nan, cells)
            matrix[:, at] = _floats(name, cells)
        return matrix

    def labels(self, name: Hashable) -> Sequence[Hashable] | NDArray[Any]:
        column = self._column(name)
        if not column.null_count():
            return column.to_numpy() if column.dtype.is_numeric() else column.to_list()
        # With a gap among them, NumPy would get whole numbers as floats, which round.
        cells = zip(column.to_list(), column.is_null().to_list(), strict=True)
        return [None if is_missing else cell for cell, is_missing in cells]

    def take(self, _data: object, rows: Indices) -> Any:  # noqa: ANN401
        import narwhals

        try:
            return self._frame[rows, :].to_native()
        except NotImplementedError:  # Arrow can only slice some types, such as the text that Polars gives it.
            slices = [self._frame[row : row + 1, :] for row in rows.tolist()]
            return narwhals.concat([self._frame[:0, :], *slices]).to_native()

    def _column(self, name: Any) -> "narwhals.Series[Any]":  # noqa: ANN401
        return self._frame.get_column(name)


Columns = Matrix | Frame


def columns_of(data: object) -> Columns:
    if isinstance(data, _ROWS):
        return Matrix(data)
    if isinstance(data, Matrix | Frame):
        return data
    import narwhals

    frame = narwhals.from_native(data, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        raise ValueError("data is a lazy frame, whose rows have no positions yet; collect it first")
    if isinstance(frame, narwhals.DataFrame):
        return Frame(frame)
    return Matrix(data, getattr(data, "column_names", None))  # Arrow's RecordBatch has them.


def as_array(given: object) -> NDArray[Any]:
    try:
        return np.asanyarray(given)
    except ValueError:
        raise ValueError("the rows differ in their length, so they have no common shape") from None


def is_index(value: object) -> bool:
    """Tell whether this is an index of pandas, such as `frame.columns`."""
    return hasattr(value, "get_loc")


def _is_numeric(column: "narwhals.Series[Any]", with_truth_values: bool) -> bool:
    import narwhals

    if (dtype := column.dtype).is_numeric() or (with_truth_values and dtype == narwhals.Boolean):
        return True
    if dtype not in (narwhals.Object, narwhals.Unknown, narwhals.String):
        return False
    from decimal import Decimal
    from numbers import Real

    # Only the cells can tell what such a column holds. Without any, even the guess of "text" means nothing.
    cells = column.drop_nulls().to_list()
    return all(isinstance(each, Real | Decimal) for each in cells)


def _floats(name: Hashable, cells: NDArray[Any]) -> Floats:
    try:
        return cells.astype(np.float64, copy=False)
    except _NOT_A_NUMBER as error:
        raise ValueError(f"column {name!r} is not numeric: it must hold real numbers ({error})") from None


def number_labels(labels: Sequence[Hashable] | NDArray[Any]) -> Indices:
    """Return a number for each label, which is equal where the labels are. All missing labels are equal.

    >>> number_labels(["b", None, "b", float("nan"), 1]).tolist()
    [0, 1, 0, 1, 2]
    """
    if isinstance(labels, np.ndarray) and labels.dtype != object:
        return np.unique(labels, return_inverse=True)[1]
    known: dict[Hashable, int] = {}
    filled = (None if isinstance(each, float) and math.isnan(each) else each for each in labels)
    try:
        return np.array([known.setdefault(each, len(known)) for each in filled], np.intp)
    except TypeError as error:
        raise ValueError(f"by must give one plain value for each row ({error})") from None


def cited(names: Sequence[Hashable]) -> str:
    """
    >>> cited(["cost", 1]), cited([])
    ("'cost', 1", 'none')
    """
    rest = f" and {len(names) - _NAMES_CITED:,} more" if len(names) > _NAMES_CITED else ""
    return (", ".join(map(repr, names[:_NAMES_CITED])) or "none") + rest
