"""The values under one key, spread over columns: an object by its keys, a list of numbers by its elements."""

from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Mask

from ...tables.columns import MAX_COLUMNS, element_names
from ...tables.values.cells import to_float
from ...tables.values.narrowing import narrowed
from ...tables.values.numpy_bridge import from_numpy, from_strings
from .cells import Cells
from .shapes import commonest_type, is_numeral, sample
from .syntax import Value, dump


@dataclass
class Field:
    """The values under one key, and how they are spread over columns."""

    name: str
    cells: Cells
    keys: list[str]
    """Those of its objects, if it is spread by them."""
    parts: list["Field"]
    """A field for each key or element. With none, this is a column."""

    @classmethod
    def of(cls, name: str, cells: Cells) -> "Field":
        name, sampled = _encodable(name), cells.sample()
        kind = commonest_type(sampled)
        if kind is dict and _is_worth_spreading(cells, dict, len(keys := cells.keys())):
            members = zip(keys, cells.members(keys, is_sparse=False), strict=True)
            return cls(name, cells, keys, [cls.of(f"{name}.{key}", each) for key, each in members])
        if kind is list and _are_vectors(sampled):
            counts = cells.lengths(list)
            length = max(sorted(counts), key=counts.__getitem__)
            if _is_worth_spreading(cells, list, length):
                blank = [None] * length
                rows = [
                    each if type(each) is list and len(each) == length else blank for each in cells.values
                ]
                parts = [
                    cls(each, cells.with_values([row[at] for row in rows]), [], [])
                    for at, each in enumerate(element_names(name, length))
                ]
                return cls(name, cells, [], parts)
        return cls(name, cells, [], [])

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

    def descend(self, values: list[Value], steps: Sequence[int]) -> list[Value]:
        """Return what a part holds of some values. Each step is a position among a field's parts."""
        if not steps:
            return values
        at = steps[0]
        if self.keys:
            inner = [value.get(self.keys[at]) if type(value) is dict else None for value in values]
        else:
            inner = [value[at] if value is not None and self.fits(value) else None for value in values]
        return self.parts[at].descend(inner, steps[1:])

    def as_texts(self, values: list[Value]) -> Iterator[tuple[str, pa.ChunkedArray]]:
        """Yield some values of this field as named columns of text."""
        if self.parts and all(map(self.fits, values)):
            for at, part in enumerate(self.parts):
                yield from part.as_texts(self.descend(values, [at]))
        else:
            yield self.name, texts(values)

    def as_typed(self, values: list[Value], is_objective: Callable[["Field"], bool]) -> pa.Array:
        """Return some values of this field in the Arrow type that holds them, or else as text."""
        types = set(map(type, values)) - {type(None)}
        nulls = from_numpy(~_present(values)).chunk(0)
        if self.keys and types <= {dict}:
            arrays = [
                part.as_typed(self.descend(values, [at]), is_objective) for at, part in enumerate(self.parts)
            ]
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


def _are_vectors(sampled: list[Value]) -> bool:
    elements = [element for each in sampled if type(each) is list for element in sample(each)]
    return bool(elements) and 2 * sum(map(is_numeral, elements)) >= len(elements)


def _is_worth_spreading(cells: Cells, kind: type[Sized], width: int) -> bool:
    """Objects whose keys differ from row to row would give columns that are all but empty."""
    return width <= MAX_COLUMNS and not cells.is_sparse(kind, width)


def _scalars(values: list[Value], types: set[type], objective: bool) -> pa.ChunkedArray:
    cells = list(map(text_of, values))
    if types in ({bytes}, {bool}) and not pa.types.is_string((column := narrowed(cells)).type):
        return column
    if objective:
        return from_numpy(numbers(values), _present(values))
    return texts(values) if types else pa.chunked_array([pa.nulls(len(values))])


def _lists(name: str, values: list[Value], nulls: pa.Array, objective: bool, length: int) -> pa.Array:
    elements = [element for value in values for element in value or ()]
    inner = Field.of(name, Cells.of(elements)).as_typed(elements, lambda _: objective)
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
