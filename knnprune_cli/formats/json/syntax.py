"""JSON text to values and back. A number stays the `bytes` of its digits, so that none is ever rounded."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

MAX_DEPTH = 64
_LONGEST_UNINTERRUPTED = 1 << 23  # characters, which take about a tenth of a second

Value: TypeAlias = Any
"""None, a bool, a str, the bytes of a number, or a list or dict of values."""
KeyPath: TypeAlias = tuple[str | int, ...]
"""The keys and positions that lead from the top of a document to a value."""
ObjectHook: TypeAlias = Callable[[list[tuple[str, Value]]], Value]

STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"'
BLANKS = " \t\r\n"
_BLANKS = re.compile(f"[{BLANKS}]*")
_LINE_BREAK = re.compile(r"[ \t]*[\r\n][ \t\r\n]*")  # which no string can hold
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_STRUCTURAL = bytes(set(range(256)).difference(b'[]{}"'))


@dataclass(frozen=True)
class Document:
    text: str
    root: Value
    is_lines: bool
    """Whether the text is one value after another. The `root` is then a list of them."""
    repeated_keys: list[str]

    def at(self, path: KeyPath) -> Value:
        value = self.root
        for step in path:
            value = value[step]
        return value

    @property
    def line_end(self) -> str:
        return "\r\n" if "\r\n" in self.text else "\n"

    def as_one_line(self) -> "Document":
        return Document(self.text, [self.root], True, self.repeated_keys)


def parse(text: str) -> Document:
    """Read JSON or JSON Lines, or raise a `ValueError`. Of a repeated key, the last value counts."""
    if _depth(text) > MAX_DEPTH:
        raise ValueError(f"is nested more than {MAX_DEPTH} levels deep")
    repeated: dict[str, None] = {}

    def to_dict(pairs: list[tuple[str, Value]]) -> dict[str, Value]:
        members = dict(pairs)
        if len(members) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            repeated.update({key: None for key, count in counts.items() if count > 1})
        return members

    decode = decoder_for(text, str.encode, to_dict).raw_decode
    values: list[Value] = []
    at = skip_blanks(text, 0)
    while at < len(text) or not values:
        value, stop = decode(text, at)
        values.append(value)
        at = skip_blanks(text, stop)
        if text[at : at + 1] not in "[{" and not _LINE_BREAK.match(text, stop):
            raise json.JSONDecodeError("Extra data", text, at)
    return Document(text, values if len(values) > 1 else values[0], len(values) > 1, list(repeated))


def parse_valid(texts: Iterable[str]) -> list[Value]:
    """Read values that are known to be valid JSON, without the checks of `parse`."""
    return list(map(_decoder(str.encode, None).decode, texts))


def decoder_for(text: str, to_number: Callable[[str], Value], to_object: ObjectHook) -> json.JSONDecoder:
    """Return a decoder that Ctrl-C can stop, and that lets progress be drawn.

    Either needs Python code to run. `to_object` is such code, but a large matrix has no objects. There a
    Python function converts the numbers, which makes the decoder a third slower.
    """
    stretches = range(0, len(text) - _LONGEST_UNINTERRUPTED, _LONGEST_UNINTERRUPTED)
    if all(text.find("}", start, start + _LONGEST_UNINTERRUPTED) >= 0 for start in stretches):
        return _decoder(to_number, to_object)
    return _decoder(lambda digits: to_number(digits), to_object)


def _decoder(to_number: Callable[[str], Value], to_object: ObjectHook | None) -> json.JSONDecoder:
    return json.JSONDecoder(
        object_pairs_hook=to_object, parse_float=to_number, parse_int=to_number, parse_constant=to_number
    )


def skip_blanks(text: str, at: int) -> int:
    return _BLANKS.match(text, at).end()  # type: ignore[union-attr]


def _depth(text: str) -> int:
    """Count the nesting without parsing, which would recurse as deep."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    signs = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURAL), np.uint8)
    is_quote = signs == ord('"')
    brackets = signs[~(np.logical_xor.accumulate(is_quote) | is_quote)]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def dump(value: Value) -> str:
    r"""Return a value as JSON on one line.

    >>> print(dump({"é": [b"1.50", None, "\ud800"]}))
    {"é": [1.50, null, "\ud800"]}
    """
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(dump, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(members(value))}}}"
    return json.dumps(value, ensure_ascii=isinstance(value, str) and has_lone_surrogate(value))


def members(values: Mapping[str, Value]) -> list[str]:
    return [f"{dump(key)}: {dump(value)}" for key, value in values.items()]


def has_lone_surrogate(text: str) -> bool:
    """JSON can escape half a character, which no encoding can hold."""
    return not text.isascii() and _SURROGATE.search(text) is not None


def on_one_line(text: str) -> str:
    r"""Return the JSON with every token as it is.

    >>> on_one_line('{\n  "a": 1.0,\n  "b": [\n    2\n  ]\n}')
    '{"a": 1.0, "b": [2]}'
    """
    return _LINE_BREAK.sub(lambda found: " " if text[found.start() - 1] == "," else "", text)


def extended(container: str, items: Iterable[str]) -> str:
    r"""Return the JSON of a list or an object with further items, laid out like its first.

    >>> extended("[1]", ["2"]), extended("{}", ['"a": 1']), extended("[\n 1\n]", ["2"])
    ('[1, 2]', '{"a": 1}', '[\n 1,\n 2\n]')
    """
    body = container[:-1].rstrip(BLANKS)
    separator = "," + (body[1 : skip_blanks(body, 1)] or " ")
    added = "".join(separator + item for item in items)
    return body + (added if len(body) > 1 else added[len(separator) :]) + container[len(body) :]


def name_of(path: KeyPath) -> str:
    """Return a path as `--table` takes it."""
    return ".".join(map(str, path)) or "."
