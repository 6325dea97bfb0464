"""A check of a MAT file's structure. SciPy trusts it, and damage can end the process or fill the memory."""

import math
import struct
import zlib
from collections.abc import Iterator

from ...storage.origin import Origin

HEADER_BYTES = 128

# The kinds of element
_ARRAY, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of array
_CELL, _STRUCT, _OBJECT, _CHARACTERS, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_IS_COMPLEX = 0x800
_TAG_BYTES = 8


def check(data: bytes, origin: Origin, max_size: int) -> None:
    """Raise `ValueError` for damage, and our own error if the variables unpack to more than `max_size`."""
    order = "<" if data[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">"
    size = 0
    for kind, body in _elements(memoryview(data)[HEADER_BYTES:], order):
        if kind != _COMPRESSED:
            size += len(body)
            origin.check_size(size, max_size)
            _check_array(body, order)
            continue
        unpacked = memoryview(zlib.decompressobj().decompress(body, min(max_size - size + 1, 2**62)))
        size += len(unpacked)
        origin.check_size(size, max_size)
        for _, array in _elements(unpacked, order):
            _check_array(array, order)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the kind and the body of each element. Up to four bytes may be packed into the tag itself."""
    at = 0
    while at + _TAG_BYTES <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        at += _TAG_BYTES
        if packed_length := kind >> 16:
            yield kind & 0xFFFF, data[at - 4 : at][:packed_length]
            continue
        if at + length > len(data):
            raise ValueError("it is cut short")
        yield kind, data[at : at + length]
        at += length if kind == _COMPRESSED else length + -length % _TAG_BYTES


def _check_array(body: memoryview, order: str) -> None:
    """An array is its flags, its shape and its name, and then values or further arrays."""
    if not body:
        return
    parts = list(_elements(body, order))
    plain = [part for kind, part in parts if kind in _PLAIN]
    inner = [part for kind, part in parts if kind == _ARRAY]
    if len(plain) < 3 or len(plain[0]) != 8 or len(plain) + len(inner) < len(parts):
        raise ValueError("an array has parts of an unknown kind")
    if not _has_its_parts(plain, len(inner), order):
        raise ValueError("an array does not hold what it claims to")
    for part in inner:
        _check_array(part, order)


def _has_its_parts(plain: list[memoryview], inner_count: int, order: str) -> bool:
    (flags,) = struct.unpack_from(f"{order}I", plain[0])
    array_class, values = flags & 0xFF, plain[3:]
    if array_class in (_FUNCTION, _OPAQUE):
        return inner_count == 1
    shape = struct.unpack_from(f"{order}{len(plain[1]) // 4}I", plain[1])
    if len(shape) < 2:
        return False
    if array_class == _CELL:
        return not values and inner_count == math.prod(shape)
    if array_class in (_STRUCT, _OBJECT):
        name_bytes, names = values[-2:]
        field_count = len(names) // max(struct.unpack_from(f"{order}I", name_bytes)[0], 1)
        return inner_count == math.prod(shape) * field_count
    has_imaginary_part = array_class != _CHARACTERS and bool(flags & _IS_COMPLEX)
    return not inner_count and len(values) >= (3 if array_class == _SPARSE else 1) + has_imaginary_part
