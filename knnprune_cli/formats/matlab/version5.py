"""The variables of a MAT file of version 5 to 7, checked and measured before a library gets them.

SciPy and mat-io trust a file's structure, so damage could end the process or fill the memory.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from ..named_arrays import Limits, UnreadableError
from ..named_arrays.contents import BYTES_PER_ARRAY

HEADER_BYTES = 128

# The kinds of element
_ARRAY, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of array
_CELL, _STRUCT, _OBJECT, _CHARACTERS, _SPARSE, _DOUBLE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 6, 16, 17
_ITEM_BYTES = {_CHARACTERS: 4, _DOUBLE: 8, 7: 4, 8: 1, 9: 1, 10: 2, 11: 2, 12: 4, 13: 4, 14: 8, 15: 8}
_IS_LOGICAL, _IS_GLOBAL, _IS_COMPLEX = 0x200, 0x400, 0x800
_TAG_BYTES = 8
_MOST_PLAIN_PARTS = 7  # those of a sparse matrix of complex numbers
_MOST_AXES = 1000
_CUT_SHORT, _FALSE_CLAIM = "it is cut short", "an array does not hold what it claims to"


@dataclass
class Variable:
    name: str = ""
    pieces: tuple[bytes | memoryview, ...] = ()
    """Joined, they are a file with this variable alone, for SciPy."""
    is_plain: bool = True
    """Whether SciPy reads and writes it exactly, as it does not objects or complex numbers."""
    is_function: bool = False
    is_global: bool = False
    is_stored_as_doubles: bool = False
    """Whether it is a matrix that needs no conversion to its class, which would copy it."""
    problem: str | None = None
    """The limit that keeps it from being read."""


def variables(data: bytes, limits: Limits) -> Iterator[Variable]:
    """Yield each variable; one without a name holds the values of all objects. Damage raises an error."""
    checker = _Checker("<" if data[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">", limits)
    for kind, body in checker.elements(memoryview(data)[HEADER_BYTES:]):
        variable = checker.variable(body, kind == _COMPRESSED)
        variable.pieces = (data[:HEADER_BYTES], struct.pack(f"{checker.order}II", kind, len(body)), body)
        yield variable


@dataclass
class _Checker:
    order: str
    limits: Limits

    def _unpacked(self, packed: memoryview) -> bytes:
        """Unpack an element, whose tag tells its size."""
        (size,) = struct.unpack(f"{self.order}4xI", zlib.decompressobj().decompress(packed, _TAG_BYTES))
        self.limits.add_bytes(size)
        stream = zlib.decompressobj()
        element = stream.decompress(packed, size + 2 * _TAG_BYTES)
        if not stream.eof:
            raise ValueError(_FALSE_CLAIM)
        return element

    def variable(self, body: memoryview, is_compressed: bool) -> Variable:
        if is_compressed:
            body = memoryview(self._unpacked(body))[_TAG_BYTES:]
        else:
            self.limits.add_bytes(len(body))
        variable = Variable()
        try:
            self._check_array(body, variable, depth=0)
        except UnreadableError as error:
            variable.problem = str(error)
        return variable

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """Yield the kind and the body of each element. Up to four bytes may be packed into the tag itself."""
        at, tag = 0, f"{self.order}II"
        while at + _TAG_BYTES <= len(data):
            kind, length = struct.unpack_from(tag, data, at)
            at += _TAG_BYTES
            if packed_length := kind >> 16:
                yield kind & 0xFFFF, data[at - 4 : at][:packed_length]
                continue
            if at + length > len(data):
                raise ValueError(_CUT_SHORT)
            yield kind, data[at : at + length]
            at += length if kind == _COMPRESSED else length + -length % _TAG_BYTES
        if {_ARRAY, _COMPRESSED}.intersection(data[at : at + 4]):  # the start of a tag, and no padding
            raise ValueError(_CUT_SHORT)

    def _check_array(self, body: memoryview, variable: Variable, depth: int) -> None:
        """An array is its flags, its shape and its name, and then values or further arrays."""
        if not body:
            return
        self.limits.check_nesting(depth)
        plain, inner = self._parts(body)
        (flags,) = struct.unpack_from(f"{self.order}I", plain[0])
        array_class = flags & 0xFF
        if not depth:
            variable.name = bytes(plain[1 if array_class == _OPAQUE else 2]).decode("latin-1")
            variable.is_function = array_class == _FUNCTION
            variable.is_global = bool(flags & _IS_GLOBAL)
        expected = 1 if array_class in (_FUNCTION, _OPAQUE) else self._measure(flags, plain)
        if not depth and array_class == _DOUBLE and not flags & _IS_LOGICAL:
            variable.is_stored_as_doubles = len(plain[3]) == 8 * math.prod(self._shape(plain))
        has_no_fields = array_class == _STRUCT and not plain[-1]
        if array_class in (_OBJECT, _FUNCTION, _OPAQUE) or flags & _IS_COMPLEX or has_no_fields:
            variable.is_plain = False
        self.limits.add_bytes(expected * BYTES_PER_ARRAY)
        for kind, part in inner:
            expected -= 1
            if kind != _ARRAY or expected < 0:
                raise ValueError(_FALSE_CLAIM)
            self._check_array(part, variable, depth + 1)
        if expected:
            raise ValueError(_FALSE_CLAIM)
        if not depth and not variable.name and len(plain) > 3:
            # The values of the objects are bytes that hold further arrays, behind a short header.
            for _, part in self.elements(plain[3][_TAG_BYTES:]):
                self._check_array(part, variable, depth + 1)

    def _parts(self, body: memoryview) -> tuple[list[memoryview], Iterator[tuple[int, memoryview]]]:
        """Return an array's own parts, and the elements behind them, which may be too many to list."""
        plain: list[memoryview] = []
        rest = self.elements(body)
        for kind, part in rest:
            if kind not in _PLAIN or len(plain) == _MOST_PLAIN_PARTS:
                rest = chain([(kind, part)], rest)
                break
            plain.append(part)
        if len(plain) < 3 or len(plain[0]) != 8:
            raise ValueError("an array has parts of an unknown kind")
        return plain, rest

    def _shape(self, plain: list[memoryview]) -> tuple[int, ...]:
        axes = len(plain[1]) // 4
        if not 2 <= axes <= _MOST_AXES:
            raise ValueError(_FALSE_CLAIM)
        return struct.unpack_from(f"{self.order}{axes}I", plain[1])

    def _measure(self, flags: int, plain: list[memoryview]) -> int:
        """Count what an array's own values expand to, and return how many arrays it must hold."""
        array_class, values = flags & 0xFF, plain[3:]
        shape = self._shape(plain)
        count = math.prod(shape)
        if array_class == _CELL and not values:
            inner_count, is_stored = count, bool(count)
        elif array_class in (_STRUCT, _OBJECT) and len(values) == 2 + (array_class == _OBJECT):
            name_bytes, names = values[-2:]
            inner_count = count * (len(names) // max(struct.unpack_from(f"{self.order}I", name_bytes)[0], 1))
            is_stored = bool(inner_count)
        elif len(values) < (3 if array_class == _SPARSE else 1) + bool(flags & _IS_COMPLEX):
            raise ValueError(_FALSE_CLAIM)
        elif len(values) >= 3:  # a sparse matrix, which Octave may give the class of its values
            return 0
        elif array_class not in _ITEM_BYTES or 0 < len(values[0]) < count:
            raise ValueError(_FALSE_CLAIM)
        else:
            inner_count, is_stored = 0, bool(count and values[0])
            # MATLAB stores whole numbers in the narrowest type that holds them.
            item_bytes = 16 if flags & _IS_COMPLEX else _ITEM_BYTES[array_class]
            self.limits.add_bytes(is_stored * max(count * item_bytes - len(values[0]), 0))
        if not is_stored:
            self.limits.add_unstored(shape)
        return inner_count
