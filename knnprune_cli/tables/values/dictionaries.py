"""Categorical columns, which Arrow stores as codes into a dictionary. Each chunk may bring its own."""

from contextlib import suppress

import pyarrow as pa


def decoded_type(kind: pa.DataType) -> pa.DataType:
    """Return a type with the values of each dictionary in its place, also within lists, structs and maps.

    >>> print(decoded_type(pa.list_(pa.dictionary(pa.int8(), pa.float32()))))
    list<item: float>
    """
    if pa.types.is_dictionary(kind):
        return decoded_type(kind.value_type)
    fields = [each.with_type(decoded_type(each.type)) for each in map(kind.field, range(kind.num_fields))]
    if pa.types.is_struct(kind):
        return pa.struct(fields)
    if pa.types.is_map(kind):
        return pa.map_(*fields[0].type, kind.keys_sorted)
    if pa.types.is_large_list(kind):
        return pa.large_list(*fields)
    if pa.types.is_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.list_(*fields, getattr(kind, "list_size", -1))
    return kind


def with_shared_dictionaries(table: pa.Table) -> pa.Table:
    """Give each column one dictionary with no null in it, as `take`, pandas and the writers need."""
    for at, (field, column) in enumerate(zip(table.schema, table.columns, strict=True)):
        if column.num_chunks and decoded_type(field.type) != field.type:
            shared = _shared(column) if pa.types.is_dictionary(field.type) else _shared_within(column)
            nullable = field.nullable or shared.null_count > 0
            table = table.set_column(at, field.with_type(shared.type).with_nullable(nullable), shared)
    return table


def _shared(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Arrow's own `unify_dictionaries` fails on a null, and on more categories than the codes can count."""
    first = column.chunk(0).dictionary
    if not first.null_count and all(chunk.dictionary.equals(first) for chunk in column.chunks):
        return column
    entries = pa.concat_arrays([chunk.dictionary for chunk in column.chunks])
    try:
        encoded = entries.dictionary_encode()
    except pa.ArrowNotImplementedError:  # Arrow cannot tell which lists or structs are equal.
        plain = [chunk.dictionary_decode() for chunk in column.chunks]
        return pa.chunked_array(plain, column.type.value_type)
    code_type = column.type.index_type
    if len(encoded.dictionary) >= 2 ** (code_type.bit_width - 1):
        code_type = pa.int32()
    new_codes, chunks = encoded.indices.cast(code_type), []
    for chunk in column.chunks:
        codes, new_codes = new_codes.take(chunk.indices), new_codes[len(chunk.dictionary) :]
        chunks.append(pa.DictionaryArray.from_arrays(codes, encoded.dictionary, ordered=column.type.ordered))
    return pa.chunked_array(chunks)


def _shared_within(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Within a list or a struct, the dictionaries that Arrow cannot unify give way to their values."""
    with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
        # Arrow passes a lone chunk without looking for nulls, so it gets an empty one more.
        return pa.chunked_array([*column.chunks, column.chunk(0)[:0]]).unify_dictionaries()
    with suppress(pa.ArrowNotImplementedError):  # for a dictionary of lists
        return column.cast(decoded_type(column.type))
    return column
