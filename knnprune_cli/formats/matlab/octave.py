"""The text that Octave's `save` writes by default: `# name:`, `# type:` and the values of each variable."""

import codecs
import io
import math
import re
from typing import Any

import numpy as np

from ...printable import reason
from ...storage.loading import Source
from ...tables.kept import Kept
from ...tables.options import ReadOptions
from ...tables.table import Table
from .. import text
from ..named_arrays import Array, Limits, UnreadableError
from ..named_arrays.contents import BYTES_PER_ARRAY
from .reading import table_of
from .values import (
    Unread,
    Value,
    Workspace,
    cell_array,
    is_cell,
    is_struct,
    scalar_struct,
    struct_array,
    text_array,
)
from .workspace import WorkspaceTable
from .writing import workspace_of

_NAME = re.compile(rb"^[#%] name: ", re.MULTILINE)
_ONLY_IN_OCTAVE = re.compile(rb"^[#%] (?:Created by Octave|rows: |ndims: )", re.MULTILINE)
_KEYWORD = re.compile(rb"[#%] ([a-z]+): ?(.*)\n")
_NUMBERS = r"(?:(float|bool|u?int(?:8|16|32|64)) ?)?(?:scalar|matrix)?"
_TYPES = {None: "float64", "float": "float32"}
_ONE_MATRIX = rb"[#%] name: .*\n[#%] type: (?:global )?(?:float )?matrix\s*[#%] rows: "


def read(source: Source, options: ReadOptions) -> Table | None:
    """A lone matrix is left to the reader of text, and so is a file for which the flags describe text."""
    if options.delimiter or options.skip_rows:
        return None
    data = source.whole().removeprefix(codecs.BOM_UTF8)
    if not _ONLY_IN_OCTAVE.search(data):
        return None  # `# name: run 7` and `# type: nsga2` may be comments above a table.
    if re.search(_ONE_MATRIX, source.head) and len(_NAME.findall(data)) == 1:
        return None
    limits = Limits(source.origin, options.max_size)
    parser = _Parser(data, limits)
    try:
        workspace = parser.workspace()
    except _StaleRowCountError:  # Release 0.2.0 wrote such files, and they must keep opening.
        as_text = text.read(source, options)
        problem = "a matrix has fewer rows than its '# rows:' says, so all variables are read as one table"
        as_text.warnings.append(source.origin.says(f"{problem}; --delimiter space confirms this"))
        return as_text
    except UnreadableError as error:
        raise source.origin.error(f"holds a variable that {error}") from None
    except (ValueError, OverflowError, KeyError, TypeError) as error:
        line = data.count(b"\n", 0, parser.start) + 1
        raise source.origin.error(f"damaged Octave variable: {reason(error)}", f"line {line}") from None
    table = table_of(workspace, "octave", limits, options)
    table.octave_texts = parser.texts
    return table


def write(kept: Kept, format_name: str) -> bytes:
    """A variable that is not cut is copied as it was spelled."""
    first, stream = kept.inputs.tables[0], io.BytesIO()
    assert isinstance(first, WorkspaceTable)  # No flag asks for this format, so it is the first input's.
    stream.write(b"# Created by knnprune\n")
    for name, value in workspace_of(kept).items():
        is_unchanged = name in first.workspace and value is first.workspace[name]
        stream.write(first.octave_texts[name] if is_unchanged else _spelled(name, value))
    return stream.getvalue()


class _Parser:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self.data, self.limits = data if data.endswith(b"\n") else data + b"\n", limits
        self.at = 0
        self.start = 0
        """Where the variable or element begins that is being read."""
        self.texts: dict[str, bytes] = {}

    def workspace(self) -> Workspace:
        workspace = {}
        while first := _NAME.search(self.data, self.at):
            name, value = self._named_value(depth=0)
            workspace[name], self.texts[name] = value, self.data[first.start() : self._next_name()]
        return workspace

    def _next_name(self) -> int:
        match = _NAME.search(self.data, self.at)
        return match.start() if match else len(self.data)

    def _keyword(self, word: str) -> str | None:
        """Take the next line if it is `# word: value`, and return the value."""
        match = _KEYWORD.match(self.data, self.at)
        if match is None or match[1] != word.encode():
            return None
        self.at = match.end()
        return match[2].decode(errors="replace").strip()

    def _count(self, word: str) -> int:
        value = self._keyword(word)
        if value is None or not value.isdecimal():
            raise ValueError(f"'# {word}:' and a number are missing")
        return int(value)

    def _named_value(self, depth: int) -> tuple[str, Value]:
        self.limits.check_nesting(depth)
        self.limits.add_bytes(BYTES_PER_ARRAY)
        self.at = self.start = self._next_name()
        name, type_start = self._keyword("name"), self.at
        kind = self._keyword("type")
        if not name or kind is None:
            raise ValueError("a name or a type is missing")
        try:
            return name, self._value(kind.removeprefix("global "), depth + 1)
        except _UnknownValueError as error:
            self._pass_over(depth + 1)
            return name, Unread(str(error), "function" in kind, self.data[type_start : self.at])

    def _value(self, kind: str, depth: int) -> Value:
        if kind in ("string", "sq_string", "null_string", "null_sq_string"):
            return self._strings()
        if kind == "cell":
            shape = self._shape()
            self.limits.origin.check_size(math.prod(shape) * BYTES_PER_ARRAY, self.limits.max_size)
            return cell_array([self._named_value(depth)[1] for _ in range(math.prod(shape))], shape)
        if kind in ("struct", "scalar struct"):
            shape = self._shape()
            fields = dict(self._named_value(depth) for _ in range(self._count("length")))
            if not fields:
                raise _UnknownValueError("is a struct without fields")
            if kind == "scalar struct":
                return scalar_struct(fields)
            if not all(is_cell(cells) and cells.shape == shape for cells in fields.values()):
                raise ValueError("the fields of a struct array differ in their shapes")
            return struct_array(fields, shape)
        if kind in ("range", "double_range"):
            return self._range()
        if match := re.fullmatch(_NUMBERS, kind.removeprefix("null_")):
            return self._numbers(np.dtype(_TYPES.get(match[1], match[1])), kind.endswith("matrix"))
        raise _UnknownValueError(f"is a {kind}, which cannot be read")

    def _shape(self) -> tuple[int, ...]:
        if self._keyword("ndims") is None:
            shape: tuple[int, ...] = (self._count("rows"), self._count("columns"))
        else:
            start, self.at = self.at, self.data.index(b"\n", self.at) + 1
            shape = tuple(map(int, self.data[start : self.at].split()))
        if min(shape) < 0:
            raise ValueError("a shape is negative")
        if not math.prod(shape):
            self._count_unstored(shape)
        return shape

    def _count_unstored(self, shape: tuple[int, ...]) -> None:
        try:
            self.limits.add_unstored(shape)
        except UnreadableError as error:
            raise _UnknownValueError(str(error)) from None

    def _words(self) -> list[bytes]:
        """Take the values up to the next variable."""
        start, self.at = self.at, self._next_name()
        return re.sub(rb"[#%].*", b"", self.data[start : self.at]).replace(b"NA", b"NaN").split()

    def _numbers(self, dtype: np.dtype[Any], is_matrix: bool) -> Array:
        by_columns = self.data.startswith((b"# ndims", b"% ndims"), self.at)
        shape = self._shape() if is_matrix else (1, 1)
        words = self._words()
        is_closed = self.data.endswith((b"\n\n", b"\n\r\n"), 0, self.at)  # A file that was cut off is not.
        if is_closed and not by_columns and len(words) < math.prod(shape) and len(words) % shape[1] == 0:
            raise _StaleRowCountError
        if len(words) != math.prod(shape):
            raise ValueError(f"it has {len(words):,} values, and its shape needs {math.prod(shape):,}")
        self.limits.add_bytes(len(words) * dtype.itemsize)
        values = np.fromiter(map(float if dtype.kind == "f" else int, words), dtype, len(words))
        return values.reshape(shape, order="F" if by_columns else "C")

    def _range(self) -> Array:
        base, limit, step = map(float, self._words()[:3])
        if not step or not math.isfinite(steps := (limit - base) / step):
            raise _UnknownValueError("is a range without an end")
        count = max(math.floor(steps + 1e-10) + 1, 0)  # The division may fall just short of a whole number.
        self._count_unstored((1, count))
        return base + step * np.arange(count)[np.newaxis]

    def _strings(self) -> Array:
        if not self.data.startswith((b"# elements", b"% elements"), self.at):
            raise _UnknownValueError("is text with more than two axes, or with no rows")
        texts = []
        for _ in range(self._count("elements")):
            stop = self._count("length") + self.at
            texts.append(self.data[self.at : stop].decode(errors="replace"))
            self.at = self.data.index(b"\n", stop) + 1
        return text_array(texts, self.limits)

    def _pass_over(self, depth: int) -> None:
        """A function or an object announces with `# length:` how many variables belong to it."""
        start, self.at = self.at, self._next_name()
        announced = re.search(rb"[#%] length: (\d+)\s*\Z", self.data[start : self.at])
        for _ in range(int(announced[1]) if announced else 0):
            self._named_value(depth)
        self.at = self._next_name()


class _StaleRowCountError(Exception):
    """Whole rows were taken out of a matrix, and its header was left as it was."""


class _UnknownValueError(Exception):
    """A value cannot be read, but can be passed over and copied."""


def _spelled(name: str, value: Value) -> bytes:
    return f"# name: {name}\n".encode() + _spelled_value(value) + b"\n\n"


def _spelled_value(value: Value) -> bytes:
    if isinstance(value, Unread):
        return value.octave_text
    shape = f"# ndims: {value.ndim}\n {' '.join(map(str, value.shape))}\n"
    if is_cell(value):
        elements = [_spelled("<cell-element>", each) for each in value.ravel("F")]
        return f"# type: cell\n{shape}".encode() + b"".join(elements)
    if is_struct(value):
        kind = "scalar struct" if value.size == 1 else "struct"
        fields = [
            _spelled(key, value[key].item() if value.size == 1 else value[key]) for key in value.dtype.names
        ]
        return f"# type: {kind}\n{shape}# length: {len(fields)}\n".encode() + b"".join(fields)
    if value.dtype.kind == "U":
        texts = [each.encode(errors="replace") for each in value.tolist()]
        lines = [b"# length: %d\n%s\n" % (len(each), each) for each in texts]
        return b"# type: string\n# elements: %d\n" % len(texts) + b"".join(lines)
    kind = {"float64": "", "float32": "float "}.get(value.dtype.name, f"{value.dtype.name} ")
    if value.dtype.kind == "f" and value.ndim == 2:
        shape, rows = f"# rows: {len(value)}\n# columns: {value.shape[1]}\n", value.tolist()
    else:
        rows = (value.astype(np.uint8) if value.dtype == bool else value).reshape(-1, 1, order="F").tolist()
    numbers = (
        "".join(f" {' '.join(map(repr, row))}\n" for row in rows).replace("nan", "NaN").replace("inf", "Inf")
    )
    return f"# type: {kind}matrix\n{shape}{numbers}".encode()
