"""Nested columns, spread out: a struct over `parent.field`, and a list of numbers over its elements."""

from collections.abc import Container, Iterator

import numpy as np
import pyarrow as pa

from ..columns import element_names
from .lists import is_list, is_vector, list_element, list_lengths, list_values, storage_of

MemberPath = tuple[int, ...]
"""The way down through structs, by the position of a field in each."""


def has_members(kind: pa.DataType) -> bool:
    return bool(pa.types.is_struct(kind) and kind.num_fields)


def members(kind: pa.DataType, name: str) -> Iterator[tuple[str, MemberPath]]:
    """Yield what a column is made of: the fields of a struct at any depth, or else the column itself.

    >>> list(members(pa.struct({"cost": pa.int8(), "size": pa.struct({"x": pa.int8()})}), "f"))
    [('f.cost', (0,)), ('f.size.x', (1, 0))]
    """
    if not has_members(kind):
        yield name, ()
        return
    for at, field in enumerate(kind):
        for inner_name, path in members(field.type, f"{name}.{field.name}"):
            yield inner_name, (at, *path)


def member(column: pa.ChunkedArray, path: MemberPath) -> pa.ChunkedArray:
    """Return one field of a column of structs; null where a struct is."""
    if not path:
        return column
    import pyarrow.compute as pc

    return pc.struct_field(column, list(path))


def types_within(kind: pa.DataType) -> Iterator[pa.DataType]:
    """Yield the types that hold the values, under all lists, structs, maps and encodings."""
    if isinstance(kind, pa.BaseExtensionType):
        yield from types_within(kind.storage_type)
    elif pa.types.is_dictionary(kind) or is_list(kind):
        yield from types_within(kind.value_type)
    elif pa.types.is_nested(kind):
        for at in range(kind.num_fields):
            yield from types_within(kind.field(at).type)
    else:
        yield kind


def values_within(column: pa.ChunkedArray) -> Iterator[pa.ChunkedArray]:
    """Yield the values under all lists, structs and maps, a column for each of `types_within`."""
    column = entries_of(storage_of(column))
    if is_list(column.type):
        yield from values_within(list_values(column))
    elif pa.types.is_struct(column.type):
        for values in column.flatten():
            yield from values_within(values)
    else:
        yield column


def entries_of(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return maps as lists of structs, and anything else as it is."""
    if not pa.types.is_map(column.type):
        return column
    # Not by `cast`, which cuts short an inner list of the null type.
    kind = pa.list_(column.type.field(0))
    chunks = [
        pa.Array.from_buffers(
            kind, len(chunk), chunk.buffers()[:2], chunk.null_count, chunk.offset, [chunk.values]
        )
        for chunk in column.chunks
    ]
    return pa.chunked_array(chunks, kind)


def flattened(table: pa.Table, whole: Container[str] = ()) -> pa.Table:
    """Spread out the structs and the equally long lists of numbers, but for the columns that stay `whole`."""
    spread: list[tuple[str, pa.ChunkedArray]] = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name in whole:
            spread.append((name, column))
            continue
        for member_name, path in members(column.type, name):
            spread += _elements(member_name, member(column, path))
    return pa.Table.from_arrays([column for _, column in spread], [name for name, _ in spread])


def _elements(name: str, column: pa.ChunkedArray) -> list[tuple[str, pa.ChunkedArray]]:
    lengths = list_lengths(column) if is_vector(column.type) else None
    if lengths is None or not lengths.any() or np.ptp(lengths):
        return [(name, column)]
    length = int(lengths[0])
    return [(each, list_element(column, length, at)) for at, each in enumerate(element_names(name, length))]
