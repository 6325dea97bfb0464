"""Values of any Arrow type as plain Python values, and as text. pyarrow's own way needs pandas for some."""

import json
from decimal import Decimal
from itertools import islice
from typing import Any, TypeAlias
from uuid import UUID

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from .lists import is_list, list_lengths, list_values, storage_of
from .nesting import entries_of, member
from .numpy_bridge import from_strings, to_numpy
from .pandas_notes import PandasType
from .times import spelled_period, spelled_times

Plain: TypeAlias = "bool | int | float | Decimal | str | bytes | list[Plain] | dict[str, Plain] | None"


def plain_values(column: pa.ChunkedArray) -> list[Any]:
    """Return each value as a `Plain` one. Times, periods and UUIDs are text, and a map is a list of pairs."""
    kind = column.type
    if isinstance(kind, pa.BaseExtensionType):
        return _extension_values(column)
    if pa.types.is_dictionary(kind):
        return [value for chunk in column.chunks for value in _decoded(chunk)]
    if pa.types.is_run_end_encoded(kind):
        return [value for chunk in column.chunks for value in _repeated(chunk)]
    if pa.types.is_temporal(kind):
        return spelled_times(column)
    if pa.types.is_nested(kind):
        values = zip(_nested_values(column), column.is_valid().to_pylist(), strict=True)
        return [value if valid else None for value, valid in values]
    return list((column.cast(pa.float64()) if pa.types.is_floating(kind) else column).to_pylist())


def _decoded(chunk: pa.DictionaryArray) -> list[Plain]:
    values = plain_values(pa.chunked_array([chunk.dictionary]))
    return [None if code is None else values[code] for code in chunk.indices.to_pylist()]


def _repeated(chunk: pa.RunEndEncodedArray) -> list[Plain]:
    values = plain_values(pa.chunked_array([chunk.values]))
    runs = np.searchsorted(chunk.run_ends.to_pylist(), chunk.offset + np.arange(len(chunk)), side="right")
    return [values[run] for run in runs]


def _nested_values(column: pa.ChunkedArray) -> list[Plain]:
    kind = column.type
    if is_list(kind):
        elements = iter(plain_values(list_values(column)))
        return [list(islice(elements, length)) for length in list_lengths(column).tolist()]
    if pa.types.is_map(kind):
        entries = plain_values(entries_of(column))
        return [[list(entry.values()) for entry in row or ()] for row in entries]
    names = unique_names([field.name for field in kind])
    fields = {name: plain_values(member(column, (at,))) for at, name in enumerate(names)}
    return [{name: values[row] for name, values in fields.items()} for row in range(len(column))]


def _extension_values(column: pa.ChunkedArray) -> list[Any]:
    kind, stored = column.type, plain_values(storage_of(column))
    return [None if value is None else _meaning(value, kind) for value in stored]


def _meaning(stored: Any, kind: pa.BaseExtensionType) -> Any:  # noqa: ANN401
    match kind.extension_name:
        case "arrow.uuid":
            return str(UUID(bytes=stored))
        case "arrow.bool8":
            return bool(stored)
        case "pandas.period" if isinstance(kind, PandasType):
            return spelled_period(stored, kind.parameter)
        case "pandas.interval" if isinstance(kind, PandasType):
            opening = "[" if kind.parameter in ("left", "both") else "("
            closing = "]" if kind.parameter in ("right", "both") else ")"
            return f"{opening}{spell(stored['left'])}, {spell(stored['right'])}{closing}"
    return stored


def spelled(column: pa.ChunkedArray) -> list[str]:
    """Return a column as text from which every float comes back exactly. Null is empty."""
    return list(map(spell, plain_values(column)))


def as_text(values: list[Plain]) -> pa.ChunkedArray:
    """Return values as a column of text, in which null stays null."""
    return from_strings(list(map(spell, values)), np.array([value is not None for value in values], bool))


def spell(value: Plain) -> str:
    r"""Return one value as text. Lists and structs are JSON, and bytes that are not text have escapes.

    >>> print(spell([True, Decimal("1.50")]), spell(b"a\\b"), spell(b"a\\b\xff"))
    [true, "1.50"] a\b a\\b\xff
    """
    if isinstance(value, list | dict | bool):
        return json.dumps(value, default=spell, ensure_ascii=False)
    if isinstance(value, bytes):
        if is_text(value):
            return value.decode()
        return value.replace(b"\\", b"\\\\").replace(b"\0", b"\\x00").decode(errors="backslashreplace")
    return "" if value is None else str(value)


def is_text(value: bytes) -> bool:
    """Tell whether bytes are UTF-8 that a text file can hold."""
    try:
        return "\0" not in value.decode()
    except UnicodeDecodeError:
        return False


def holds_raw_bytes(value: Plain) -> bool:
    """Tell whether `spell` would need escapes anywhere in a value."""
    if isinstance(value, list | dict):
        return any(map(holds_raw_bytes, value.values() if isinstance(value, dict) else value))
    return isinstance(value, bytes) and not is_text(value)


def unique_names(names: list[str]) -> list[str]:
    """Tell repeated names apart by their positions.

    >>> unique_names(["a", "b", "a"])
    ['a', 'b', 'a_3']
    """
    unique: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        while name in unique:
            name += f"_{position}"
        unique[name] = None
    return list(unique)


def distinct_texts(column: pa.ChunkedArray) -> tuple[Indices, list[str]]:
    """Return a code for each row, and the text that each code stands for."""
    if not (pa.types.is_string(column.type) or pa.types.is_integer(column.type)):
        column = from_strings(spelled(column))
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    codes = to_numpy(pa.chunked_array([encoded.indices]), np.intp, 0)
    return codes, [text.strip() for text in spelled(pa.chunked_array([encoded.dictionary]))]
