"""Find duplicate rows, with a hash table that uses open addressing and linear probing.

table : (3 × rows + 1,). An entry has a row's number plus one in its lower bits, and a fingerprint of the
    row's hash in the rest. An empty bucket is 0.
"""

import numpy as np

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.string cimport memcpy

from .lanes cimport prefetch

cdef enum:
    LOOK_AHEAD = 32


def distinct_rows(const double[:, ::1] points):
    """Return the rows that equal no earlier row, ascending. It takes O(rows × objectives) time.

    points : (rows, objectives), IN
    """
    cdef Py_ssize_t rows = points.shape[0], count = 0, row
    cdef uint64_t size = min(<uint64_t>(3 * rows + 1), <uint64_t>UINT32_MAX), bucket
    cdef uint32_t[::1] table = np.zeros(size, np.uint32)
    cdef uint32_t row_bits = (1 << (<object>rows).bit_length()) - 1, fingerprint
    cdef uint32_t hashes[LOOK_AHEAD]
    cdef uint32_t hashed
    result = np.empty(rows, np.intp)
    cdef Py_ssize_t[::1] distinct = result
    with nogil:
        for row in range(min(rows, LOOK_AHEAD)):
            hashes[row] = hash_row(points, row)
        for row in range(rows):
            # Rows are hashed ahead of their turn, so that their bucket is in the cache by then.
            hashed = hashes[row % LOOK_AHEAD]
            hashes[row % LOOK_AHEAD] = hash_row(points, min(row + LOOK_AHEAD, rows - 1))
            prefetch(&table[(hashes[row % LOOK_AHEAD] * size) >> 32])
            bucket = (hashed * size) >> 32
            fingerprint = hashed * (row_bits + 1)  # The hash's upper bits have chosen the bucket.
            while table[bucket] and not (
                table[bucket] & ~row_bits == fingerprint
                and equal_rows(points, row, (table[bucket] & row_bits) - 1)
            ):
                bucket = bucket + 1 if bucket + 1 < size else 0
            if not table[bucket]:
                table[bucket] = fingerprint | <uint32_t>(row + 1)
                distinct[count] = row
                count += 1
    return result[:count]


cdef inline uint32_t hash_row(const double[:, ::1] points, Py_ssize_t row) noexcept nogil:
    """Hash one row.

    points : (rows, objectives), IN
    """
    cdef uint64_t mixed = 0, bits
    cdef double value
    cdef Py_ssize_t j
    for j in range(points.shape[1]):
        value = points[row, j] + 0.0  # turns -0.0 into 0.0
        memcpy(&bits, &value, sizeof(bits))
        mixed ^= bits
        mixed = (mixed ^ (mixed >> 32)) * 0x9E3779B97F4A7C15ULL
    return <uint32_t>(((mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9ULL) >> 32)


cdef inline bint equal_rows(const double[:, ::1] points, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    """Tell whether two rows are equal.

    points : (rows, objectives), IN
    """
    cdef Py_ssize_t j
    for j in range(points.shape[1]):
        if points[a, j] != points[b, j]:
            return False
    return True
