"""The variables of a MAT file of version 4, which are matrices one after the other with no header."""

import struct
from collections.abc import Iterator

from ..named_arrays import Limits, UnreadableError
from .version5 import Variable

_HEADER_BYTES = 20
_ITEM_BYTES = (8, 4, 4, 2, 2, 1)


def variables(data: bytes, limits: Limits) -> Iterator[Variable]:
    """Yield each variable. Damage raises an error."""
    order, start = "<" if data[2:4] == b"\0\0" else ">", 0
    while start < len(data):
        kind, rows, columns, is_complex, name_bytes = struct.unpack_from(f"{order}5I", data, start)
        values_start, count = start + _HEADER_BYTES + name_bytes, rows * columns * (1 + bool(is_complex))
        stop = values_start + count * _ITEM_BYTES[kind // 10 % 10]
        if stop > len(data):
            raise ValueError("it is cut short")
        limits.add_bytes(8 * count)
        name = data[start + _HEADER_BYTES : values_start].rstrip(b"\0").decode("latin-1")
        variable = Variable(name, (memoryview(data)[start:stop],))
        try:
            if not count:
                limits.add_unstored((rows, columns))
        except UnreadableError as error:
            variable.problem = str(error)
        yield variable
        start = stop
