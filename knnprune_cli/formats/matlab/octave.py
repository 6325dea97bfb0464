"""The text that Octave's `save` writes by default: `# name:`, `# type:` and the values of each variable."""

import codecs
import math
import re
import sys
from typing import Any

import numpy as np

from ...flag_names import Flag
from ...printable import reason
from ...remarks import Remark
from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from .. import text
from ..named_arrays import Array, Limits, UnreadableError
from ..named_arrays.contents import BYTES_PER_ARRAY
from .octave_writing import Spelling, write
from .reading import table_of
from .values import (
    NA,
    Unread,
    Value,
    Workspace,
    cell_array,
    is_cell,
    scalar_struct,
    struct_array,
    text_array,
)

__all__ = ["read", "write"]

_NAME = re.compile(rb"^[#%] name: ", re.MULTILINE)
_ONLY_IN_OCTAVE = re.compile(rb"^[#%] (?:Created by Octave|rows: |ndims: )", re.MULTILINE)
_KEYWORD = re.compile(rb"[#%] ([a-z]+): ?(.*)\n")
_NUMBERS = r"(?:(float|bool|u?int(?:8|16|32|64)) ?)?(complex )?(diagonal )?(?:scalar|matrix)?"
_SHAPE = re.compile(rb"(?:[#%] nnz:.*\n)?[#%] (?:rows: (\d+)\s+[#%] columns: (\d+)|ndims: \d+\s*\n([ \d]+))")
_TYPES = {None: "float64", "float": "float32"}
_RANGE_TOLERANCE = 3 * sys.float_info.epsilon  # Octave's own
_ONE_MATRIX = rb"[#%] name: .*\n[#%] type: (?:global )?(float )?matrix\s*[#%] rows: "


def read(source: Source, options: OpenOptions) -> Table | None:
    """A lone matrix is left to the reader of text, and so is a file for which the flags describe text."""
    if options.delimiter or options.skip_rows:
        return None
    data = source.whole().removeprefix(codecs.BOM_UTF8)
    if not _ONLY_IN_OCTAVE.search(data):
        return None  # `# name: run 7` and `# type: nsga2` may be comments above a table.
    if (matrix := re.search(_ONE_MATRIX, source.head)) and len(_NAME.findall(data)) == 1:
        as_text = text.read(source, options)
        as_text.float_type = np.dtype(np.float32) if matrix[1] else None
        return as_text
    limits = Limits(source.origin, options.max_size)
    parser = _Parser(data, limits)
    try:
        workspace = parser.workspace()
    except _StaleRowCountError:  # Release 0.2.0 wrote such files, and they must keep opening.
        as_text = text.read(source, options)
        problem = "a matrix has fewer rows than its '# rows:' says, so all variables are read as one table"
        warning = source.origin.says(f"{problem}; {Flag.DELIMITER} space confirms this")
        as_text.remarks.append(Remark.warning("incomplete-matrix", warning))
        return as_text
    except UnreadableError as error:
        raise source.origin.error(f"holds a variable that {error}") from None
    except (ValueError, OverflowError, KeyError, TypeError) as error:
        line = data.count(b"\n", 0, parser.start) + 1
        raise source.origin.error(f"damaged Octave variable: {reason(error)}", f"line {line}") from None
    table = table_of(workspace, "octave", limits, options, parser.diagonal)
    table.octave_spelling, table.global_names = parser.spelling, parser.global_names
    table.warn_of_repeats(parser.names)
    return table


class _Parser:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self.data, self.limits = data if data.endswith(b"\n") else data + b"\n", limits
        self.at = 0
        self.start = 0
        """Where the variable or element begins that is being read."""
        self.spelling = Spelling(self.data)
        self.names: list[str] = []
        self.global_names: list[str] = []
        self.diagonal: set[int] = set()
        """The `id` of each diagonal or permutation matrix."""

    def workspace(self) -> Workspace:
        workspace = {}
        while _NAME.search(self.data, self.at):
            name, value = self._named_value(depth=0)
            workspace[name] = value
            self.names.append(name)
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
        return self.spelling.decoded_name(match[2].strip())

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
        if kind.startswith("global "):
            self.global_names.append(name)
        header = _SHAPE.match(self.data, self.at)
        try:
            value = self._value(kind.removeprefix("global "), depth + 1)
        except _UnknownValueError as error:
            self._pass_over(depth + 1)
            shape = tuple(map(int, b" ".join(header.groups(b"")).split())) if header else ()
            value = Unread(str(error), "function" in kind, shape)
        self.spelling.add(value, type_start, self._next_name())
        return name, value

    def _value(self, kind: str, depth: int) -> Value:
        if kind in ("string", "sq_string", "null_string", "null_sq_string"):
            return self._strings()
        if kind == "cell":
            shape = self._shape()
            self.limits.origin.check_size(math.prod(shape) * BYTES_PER_ARRAY, self.limits.max_size)
            return cell_array([self._named_value(depth)[1] for _ in range(math.prod(shape))], shape)
        if kind in ("struct", "scalar struct"):
            return self._struct(kind == "scalar struct", depth)
        if kind in ("range", "double_range"):
            return self._range()
        if match := re.fullmatch(_NUMBERS, kind.removeprefix("null_")):
            dtype = np.dtype(_TYPES.get(match[1], match[1]))
            dtype = np.result_type(dtype, np.complex64) if match[2] else dtype
            return self._diagonal(dtype) if match[3] else self._numbers(dtype, kind.endswith("matrix"))
        if kind == "permutation matrix":
            return self._permutation()
        if kind == "lazy_index":  # what `find` returns
            return self._named_value(depth)[1]
        raise _UnknownValueError(f"is a {kind}, which cannot be read")

    def _struct(self, is_scalar: bool, depth: int) -> Array:
        shape = self._shape()
        fields = dict(self._named_value(depth) for _ in range(self._count("length")))
        if not fields:
            raise _UnknownValueError("is a struct without fields")
        if is_scalar:
            return scalar_struct(fields)
        if not all(is_cell(cells) and cells.shape == shape for cells in fields.values()):
            raise ValueError("the fields of a struct array differ in their shapes")
        return struct_array(fields, shape)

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
        return re.sub(rb"[#%].*", b"", self.data[start : self.at]).split()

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
        return _parsed(words, dtype).reshape(shape, order="F" if by_columns else "C")

    def _zeros(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
        """Return a full matrix for one of which the file stores a number in each row."""
        self._count_unstored(shape)
        matrix = np.zeros(shape, dtype)
        self.diagonal.add(id(matrix))
        return matrix

    def _diagonal(self, dtype: np.dtype[Any]) -> Array:
        matrix = self._zeros((self._count("rows"), self._count("columns")), dtype)
        matrix[np.diag_indices(min(matrix.shape))] = _parsed(self._words(), dtype).reshape(min(matrix.shape))
        return matrix

    def _permutation(self) -> Array:
        size, by_columns = self._count("size"), self._keyword("orient") == "c"
        matrix = self._zeros((size, size), np.dtype(np.float64))
        ones = [int(word) - 1 for word in self._words()]
        if sorted(ones) != list(range(size)):
            raise ValueError("it is no permutation")
        (matrix.T if by_columns else matrix)[range(size), ones] = 1
        return matrix

    def _range(self) -> Array:
        has_length = self.data.startswith(b"base, length", self.at + 2)
        base, limit, step = map(_float, self._words()[:3])
        if has_length:  # Older versions hold `ones(1, n)` as a range with a step of 0.
            self._count_unstored((1, int(limit)))
            return np.full((1, int(limit)), base)
        if not step or not math.isfinite(steps := (limit - base) / step):
            raise _UnknownValueError("is a range without an end")
        count = max(math.floor((steps + 1) * (1 + _RANGE_TOLERANCE)), 0)
        ends_at_limit = [
            math.isclose(base + step * last, limit, rel_tol=_RANGE_TOLERANCE) for last in (count - 1, count)
        ]
        count += ends_at_limit == [False, True]  # The division may fall just short of a whole number.
        self._count_unstored((1, count))
        values = base + step * np.arange(count)
        values[:1] = base  # which may be -0
        if not (base.is_integer() and step.is_integer()):  # Rounding may have passed the limit.
            values[values > limit if step > 0 else values < limit] = limit
        return values[np.newaxis]

    def _strings(self) -> Array:
        if not self.data.startswith((b"# elements", b"% elements"), self.at):
            raise _UnknownValueError("is text with more than two axes, or with no rows")
        texts = []
        for _ in range(self._count("elements")):
            stop = self._count("length") + self.at
            texts.append(self.data[self.at : stop].decode(errors="surrogateescape"))
            self.at = self.data.index(b"\n", stop) + 1
        return text_array(texts, self.limits)

    def _pass_over(self, depth: int) -> None:
        """A function or an object announces with `# length:` how many variables belong to it."""
        start, self.at = self.at, self._next_name()
        announced = re.search(rb"[#%] length: (\d+)\s*\Z", self.data[start : self.at])
        for _ in range(int(announced[1]) if announced else 0):
            self._named_value(depth)
        self.at = self._next_name()


def _parsed(words: list[bytes], dtype: np.dtype[Any]) -> Array:
    """
    >>> _parsed([b"(1,-Inf)"], np.dtype(complex)).tolist()
    [(1-infj)]
    """
    parse = {"f": _float, "c": _complex}.get(dtype.kind, int)
    return np.fromiter(map(parse, words), dtype, len(words))


def _float(word: bytes) -> float:
    return NA if word == b"NA" else float(word)


def _complex(word: bytes) -> complex:
    return complex(*map(_float, word.strip(b"()").split(b",")))


class _StaleRowCountError(Exception):
    """Whole rows were taken out of a matrix, and its header was left as it was."""


class _UnknownValueError(Exception):
    """A value cannot be read, but can be passed over and copied."""
