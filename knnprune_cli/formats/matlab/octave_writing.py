"""The kept rows as the text of Octave's `save`. Whatever is not cut is copied as it was spelled."""

from collections.abc import Collection

import numpy as np

from ...tables.kept import Kept
from ..named_arrays import Array, warn_of_uncut
from .values import Value, is_cell, is_na, is_struct
from .workspace import WorkspaceTable
from .writing import workspace_of

_TYPE_WORDS = {"float64": "", "float32": "float ", "complex128": "complex ", "complex64": "float complex "}


def write(kept: Kept, format_name: str) -> bytes:
    first, *others = kept.inputs.tables
    assert isinstance(first, WorkspaceTable)  # No flag asks for this format, so it is the first input's.
    if not others:
        warn_of_uncut(kept, first)
    variables = [first.octave_spelling.of(*each, first.global_names) for each in workspace_of(kept).items()]
    return b"".join([b"# Created by knnprune\n", *variables])


class Spelling:
    """Where a file has the text of each variable, field and cell. A value is known by its identity."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._spans: dict[int, tuple[slice, Value]] = {}
        """Each value is held too, so that no other can get its `id`."""
        self._names: dict[str, bytes] = {}

    def add(self, value: Value, start: int, stop: int) -> None:
        self._spans[id(value)] = slice(start, stop), value

    def decoded_name(self, spelled: bytes) -> str:
        """Return a name as text, and remember its bytes, which need not be UTF-8."""
        name = spelled.decode(errors="backslashreplace")
        self._names[name] = spelled
        return name

    def of(self, name: str, value: Value, global_names: Collection[str] = ()) -> bytes:
        """Return the text of a variable, a field or a cell."""
        head = b"# name: %s\n" % self._names.get(name, name.encode())
        if id(value) in self._spans:
            return head + self._data[self._spans[id(value)][0]]
        return head + b"# type: " + b"global " * (name in global_names) + self._of_new(value) + b"\n\n"

    def _of_new(self, value: Array) -> bytes:
        if is_cell(value):
            elements = [self.of("<cell-element>", each) for each in value.ravel("F")]
            return f"cell\n{_axes(value)}".encode() + b"".join(elements)
        if is_struct(value):
            kind = "scalar struct" if value.size == 1 else "struct"
            fields = [
                self.of(key, value[key].item() if value.size == 1 else value[key])
                for key in value.dtype.names or ()
            ]
            return f"{kind}\n{_axes(value)}# length: {len(fields)}\n".encode() + b"".join(fields)
        if value.dtype.kind == "U":
            texts = list(map(_encoded, value.tolist()))
            lines = [b"# length: %d\n%s\n" % (len(each), each) for each in texts]
            return b"string\n# elements: %d\n" % len(texts) + b"".join(lines)
        return _matrix(value).encode()


def _encoded(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:  # half a character, from a merged MAT file
        return text.encode(errors="backslashreplace")


def _axes(value: Array) -> str:
    return f"# ndims: {value.ndim}\n {' '.join(map(str, value.shape))}\n"


def _matrix(value: Array) -> str:
    if value.dtype.kind in "fc" and value.ndim == 2:
        shape, rows = f"# rows: {len(value)}\n# columns: {value.shape[1]}\n", value
    else:
        shape, rows = _axes(value), value.reshape(-1, 1, order="F")
    kind = _TYPE_WORDS.get(value.dtype.name, f"{value.dtype.name} ")
    return f"{kind}matrix\n{shape}" + "".join(f" {' '.join(row)}\n" for row in _words(rows))


def _words(matrix: Array) -> Array:
    """
    >>> _words(np.array([[complex(np.nan, -np.inf)]])).tolist()
    [['(NaN,-Inf)']]
    """
    if matrix.dtype.kind == "c":
        return np.asarray("(" + _words(matrix.real) + "," + _words(matrix.imag) + ")")
    numbers = (matrix.astype(np.uint8) if matrix.dtype == bool else matrix).ravel().tolist()
    spelled = [repr(number).replace("nan", "NaN").replace("inf", "Inf") for number in numbers]
    words = np.array(spelled, object).reshape(matrix.shape)
    if matrix.dtype.kind == "f":
        words[is_na(matrix)] = "NA"
    return words
