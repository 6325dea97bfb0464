"""MATLAB's values as SciPy holds them, which is also how mat-io and our reader of Octave's text do.

A cell array is an array of objects, and a struct array has a field of objects for each of its own.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...printable import reason
from ..named_arrays import Array, Limits

Value: TypeAlias = Any
"""An array, a sparse matrix, an object of mat-io's, or `Unread`."""
Workspace = dict[str, Value]
"""The variables of a file, by name."""


class Unread(NamedTuple):
    """Stands for a value that could not be read."""

    problem: str
    is_function: bool = False
    octave_text: bytes = b""
    """How an Octave file spelled it, so that it can be copied to another."""

    @classmethod
    def because_of(cls, error: Exception) -> "Unread":
        return cls(f"cannot be read: {reason(error)}")


def is_object(value: object) -> bool:
    """Tell whether a value is of a type of mat-io's, without loading that library."""
    return type(value).__module__.startswith("matio.")


def is_struct(value: object) -> bool:
    return type(value) is np.ndarray and value.dtype.names is not None


def is_cell(value: object) -> bool:
    return type(value) is np.ndarray and value.dtype == object


def cell_array(values: list[Value], shape: tuple[int, ...]) -> Array:
    """Return a cell array of values that are listed column by column."""
    return np.fromiter(values, object, len(values)).reshape(shape, order="F")


def struct_array(fields: dict[str, Array], shape: tuple[int, ...]) -> Array:
    """Return a struct array from a cell array for each of its fields."""
    structs = np.empty(shape, [(name, object) for name in fields])
    for name, cells in fields.items():
        structs[name] = cells
    return structs


def scalar_struct(fields: dict[str, Value]) -> Array:
    return struct_array({name: cell_array([value], (1, 1)) for name, value in fields.items()}, (1, 1))


def text_array(texts: list[str], limits: Limits) -> Array:
    """Return an array in which every text takes the room of the longest."""
    limits.add_bytes(4 * len(texts) * max(map(len, texts), default=0))
    return np.array(texts, str)


def is_complete(value: Value) -> bool:
    """Tell whether all of a value was read. mat-io leaves enumerations and Java's objects undecoded."""
    return not any(
        isinstance(part, Unread | str) or not isinstance(getattr(part, "properties", {}), dict | tuple)
        for part in _parts(value)
    )


def needs_matio(value: Value) -> bool:
    """Tell whether SciPy cannot write a value. Cut strings and timetables have NumPy's and pandas' types."""
    return any(
        is_object(part) or hasattr(part, "iloc") or (isinstance(part, np.ndarray) and part.dtype.kind == "T")
        for part in _parts(value)
    )


def has_non_ascii_text(value: Value) -> bool:
    texts = (part for part in _parts(value) if isinstance(part, np.ndarray) and part.dtype.kind == "U")
    return not all(text.isascii() for array in texts for text in array.flat)


def _parts(value: Value) -> Iterator[Value]:
    """Yield a value, and all that is within it. Objects can refer to each other in circles."""
    waiting, seen = [value], set()
    while waiting:
        part = waiting.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        yield part
        if isinstance(part, np.ndarray) and part.dtype.hasobject and part.dtype.kind != "T":
            for cells in [part[name] for name in part.dtype.names] if part.dtype.names else [part]:
                waiting += cells.flat
        elif isinstance(properties := getattr(part, "properties", None), dict):
            waiting += properties.values()
