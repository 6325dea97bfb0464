"""Arguments that name columns of the data, or that come with a value for each of its rows."""

# ruff: noqa: ANN401 (a caller can pass anything)

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .frames import Columns, as_array, cited, columns_of, is_index
from .selection.options import OptionError

Names = Sequence[Hashable]


class RowValues(NamedTuple):
    """Where `by` or `violation` has its values: in some columns of the data, or in a table of its own."""

    table: Columns
    names: Names


def as_names(argument: str, given: Any, known: Names, kind: str = "columns") -> list[Hashable]:
    """Return one name, or several, as a list."""
    if isinstance(given, Mapping):
        raise OptionError(argument, "must be a name or a list of names, not a dict")
    is_one = isinstance(given, str) or not isinstance(given, Iterable) or is_among(given, known)
    names = [given] if is_one else given.tolist() if hasattr(given, "tolist") else list(given)
    for name in names:
        if not is_among(name, known):
            raise OptionError(argument, f"names {name!r}, but the {kind} are {cited(known)}")
    if len(set(names)) < len(names):
        raise OptionError(argument, f"names a column twice: {cited(names)}")
    return names


def is_among(name: object, known: Names) -> bool:
    try:
        return not isinstance(name, bool | np.bool_) and name in set(known)
    except TypeError:  # It cannot be hashed, so it is no name.
        return False


def row_values(columns: Columns, argument: str, given: Any) -> RowValues:
    if given is None:
        return RowValues(columns, [])
    if _names_columns(columns, argument, given):
        return RowValues(columns, as_names(argument, given, columns.names))
    require_same_index(argument, given, columns.index)
    try:
        table = _as_table(given, keeps_types=argument == "by")
    except ValueError as error:
        raise OptionError(argument, f"cannot be used: {error}") from None
    if table.row_count != columns.row_count:
        expected = f"name columns, or have values for each of the {columns.row_count:,} rows"
        raise OptionError(argument, f"must {expected}, but has {table.row_count:,}")
    return RowValues(table, table.names)


def _names_columns(columns: Columns, argument: str, given: Any) -> bool:
    """An array or a Series holds values, and a list may hold either names or values."""
    if not (isinstance(given, list | tuple) or is_index(given)) or is_among(given, columns.names):
        return not getattr(given, "shape", ()) and not hasattr(given, "__arrow_c_stream__")
    items = list(given)
    has_text = any(isinstance(each, str) for each in items)
    are_columns = all(is_among(each, columns.names) for each in items) and len(set(items)) == len(items)
    if len(items) != columns.row_count:
        return are_columns or (has_text and columns.is_named)
    if are_columns and items and not has_text:
        raise OptionError(
            argument, f"could be columns, or values for the rows, as {items}; give values as an array"
        )
    return are_columns


def _as_table(given: Any, keeps_types: bool) -> Columns:
    if hasattr(given, "to_frame") and not is_index(given):
        return columns_of(given.to_frame())
    if hasattr(given, "columns"):
        return columns_of(given)
    array = np.array(given, object) if keeps_types and isinstance(given, list | tuple) else as_array(given)
    return columns_of(array[:, np.newaxis] if array.ndim == 1 else array)


def require_same_index(argument: str, given: Any, index: object) -> None:
    """Values go with the rows by position, so pandas' labels must not say otherwise."""
    if index is not None and is_index(getattr(given, "index", None)) and not given.index.equals(index):
        raise OptionError(argument, "has another index than the frame; align the two, or pass an array")
