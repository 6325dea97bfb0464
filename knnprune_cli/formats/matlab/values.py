"""MATLAB's values as SciPy holds them, which is also how mat-io and our reader of Octave's text do.

A cell array is an array of objects, and a struct array has a field of objects for each of its own.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from knnprune.arrays import Mask

from ...printable import reason
from ..named_arrays import Array, Limits

Value: TypeAlias = Any
"""An array, a sparse matrix, an object of mat-io's, or `Unread`."""
Workspace = dict[str, Value]
"""The variables of a file, by name."""

NA = float(np.uint64(0x7FF840F440000000).view(np.float64))
"""Octave's missing value, which is a NaN with these bits."""
RAW_BYTE = re.compile("[\udc80-\udcff]")
"""Octave's text may be any bytes. Those that are not UTF-8 are held as `surrogateescape` decodes them."""


class Unread(NamedTuple):
    """Stands for a value that could not be read."""

    problem: str
    is_function: bool = False
    shape: tuple[int, ...] = ()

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


def is_na(floats: Array) -> Mask:
    with np.errstate(invalid="ignore"):
        return np.asarray(floats.astype(np.float64).view(np.uint64) == np.float64(NA).view(np.uint64))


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


def non_ascii_text(value: Value) -> str:
    """Return all texts within a value that are not ASCII, joined."""
    arrays = (part for part in _parts(value) if isinstance(part, np.ndarray) and part.dtype.kind == "U")
    return "".join(text for array in arrays for text in array.flat if not text.isascii())


def has_emoji(value: Value) -> bool:
    """Tell whether a value has any character that takes two units of UTF-16."""
    return max(non_ascii_text(value), default="") > "\uffff"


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
