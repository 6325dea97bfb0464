"""The values under one key, spread over columns: an object by its keys, a list of numbers by its elements."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np
import pyarrow as pa

from ...arrays import Floats, Mask
from ...tables.columns import MAX_COLUMNS, element_names
from ...tables.values.cells import to_float
from ...tables.values.narrowing import narrowed
from ...tables.values.numpy_bridge import from_numpy, from_strings
from .shapes import is_numeral, sample, usual_type
from .syntax import Value, dump

_CELLS_PER_VALUE, _CELLS_ALWAYS_SPREAD = 16, 100_000


@dataclass
class Field:
    name: str
    values: list[Value]
    keys: list[str]
    """Those of its objects, if it is spread by them."""
    parts: list["Field"]
    """A field for each key or element. With none, this is a column."""

    @classmethod
    def of(cls, name: str, values: list[Value]) -> "Field":
        name, kind = _encodable(name), usual_type(values)
        if kind is dict:
            objects = [value if type(value) is dict else {} for value in values]
            keys = list(dict.fromkeys(chain.from_iterable(objects)))
            if _is_worth_spreading(objects, len(keys)):
                parts = [cls.of(f"{name}.{key}", [each.get(key) for each in objects]) for key in keys]
                return cls(name, values, keys, parts)
        if kind is list and _are_vectors(values):
            lists = [value for value in values if type(value) is list and value]
            counts = Counter(map(len, lists))
            length = max(sorted(counts), key=counts.__getitem__)
            if _is_worth_spreading([each if type(each) is list else () for each in values], length):
                blank = [None] * length
                rows = [each if type(each) is list and len(each) == length else blank for each in values]
                names = enumerate(element_names(name, length))
                return cls(
                    name, values, [], [cls(each, [row[at] for row in rows], [], []) for at, each in names]
                )
        return cls(name, values, [], [])

    def columns(self) -> Iterator["Field"]:
        if not self.parts:
            yield self
        for part in self.parts:
            yield from part.columns()

    def fits(self, value: Value) -> bool:
        """Tell whether the parts hold all of a value."""
        if self.keys:
            return value is None or type(value) is dict
        return value is None or (type(value) is list and len(value) == len(self.parts))

    def as_texts(self, rows: Sequence[int]) -> Iterator[tuple[str, pa.ChunkedArray]]:
        """Yield named columns of text for some rows."""
        values = [self.values[row] for row in rows]
        if self.parts and all(map(self.fits, values)):
            for part in self.parts:
                yield from part.as_texts(rows)
        else:
            yield self.name, texts(values)

    def as_typed(self, rows: Sequence[int], is_objective: Callable[["Field"], bool]) -> pa.Array:
        """Return some rows in the Arrow type that holds them, or else as text."""
        values = [self.values[row] for row in rows]
        types = set(map(type, values)) - {type(None)}
        nulls = from_numpy(~_present(values)).chunk(0)
        if self.keys and types <= {dict}:
            arrays = [part.as_typed(rows, is_objective) for part in self.parts]
            return pa.StructArray.from_arrays(arrays, list(map(_encodable, self.keys)), mask=nulls)
        objective = any(map(is_objective, self.columns()))
        if types == {list} or (self.parts and not types):
            return _lists(self.name, values, nulls, objective, len(self.parts))
        if types & {list, dict}:
            return _as_json(values)
        return _scalars(values, types, objective).chunk(0)


def numbers(values: list[Value]) -> Floats:
    """Return the nearest float to each value, and NaN where there is none."""
    if set(map(type, values)) <= {bytes}:
        return np.fromiter(map(float, values), np.float64, len(values))
    return np.array([float(v) if type(v) in (bytes, bool) else to_float(text_of(v).strip()) for v in values])


def text_of(value: Value) -> str:
    return value if isinstance(value, str) else "" if value is None else dump(value)


def texts(values: list[Value]) -> pa.ChunkedArray:
    return from_strings(list(map(text_of, values)), _present(values))


def _present(values: list[Value]) -> Mask:
    return np.array([value is not None for value in values], bool)


def _encodable(name: str) -> str:
    return name.encode(errors="backslashreplace").decode()


def _are_vectors(values: list[Value]) -> bool:
    elements = [element for each in sample(values) if type(each) is list for element in sample(each)]
    return bool(elements) and 2 * sum(map(is_numeral, elements)) >= len(elements)


def _is_worth_spreading(containers: Sequence[Value], width: int) -> bool:
    """Objects whose keys differ from row to row would give columns that are all but empty."""
    most = max(_CELLS_ALWAYS_SPREAD, _CELLS_PER_VALUE * sum(map(len, containers)))
    return width <= MAX_COLUMNS and width * len(containers) <= most


def _scalars(values: list[Value], types: set[type], objective: bool) -> pa.ChunkedArray:
    cells = list(map(text_of, values))
    if types in ({bytes}, {bool}) and not pa.types.is_string((column := narrowed(cells)).type):
        return column
    if objective:
        return from_numpy(numbers(values), _present(values))
    return texts(values) if types else pa.chunked_array([pa.nulls(len(values))])


def _lists(name: str, values: list[Value], nulls: pa.Array, objective: bool, length: int) -> pa.Array:
    elements = [element for value in values for element in value or ()]
    inner = Field.of(name, elements).as_typed(range(len(elements)), lambda _: objective)
    if inner.type == pa.json_() or (
        inner.type == pa.string() and set(map(type, elements)) - {str, type(None)}
    ):
        return _as_json(values)
    if length and not elements:
        inner = inner.cast(pa.float64())
    offsets = np.array([0, *accumulate(len(value or ()) for value in values)], np.int32)
    return pa.ListArray.from_arrays(from_numpy(offsets).chunk(0), inner, mask=nulls)


def _as_json(values: list[Value]) -> pa.Array:
    stored = from_strings(list(map(dump, values)), _present(values))
    return pa.ExtensionArray.from_storage(pa.json_(), stored.chunk(0))
