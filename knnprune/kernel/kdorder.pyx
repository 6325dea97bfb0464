"""Sort rows into k-d order, by median splits on the widest axis. A k-d tree is then implicit in the order.

Each aligned run of LEAF_ROWS × 2^i rows is a cell, whose halves lie on either side of a plane. The order
decides only how fast an exact search is, never what it finds, so samples and rounding do no harm here. It
does decide the rows of the approximate search, so it must be the same on any threads and any machine.

tagged : (rows,). Each entry has a sort key in its upper 32 bits and a row's number in the lower ones, so no
    two are equal.
"""

from functools import partial

import numpy as np

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from .lcg cimport random_below
from .lanes cimport LEAF_ROWS, prefetch
from .progress cimport StepCounter

cdef enum:
    SAMPLE_ROWS = 16
    LOOK_AHEAD = 48
    ROWS_PER_TASK = 4096
    TASKS = 32


def kd_order(points, share):
    """Return the row numbers in k-d order, (rows,). It takes O(rows × log rows) time.

    points : (rows, objectives), IN
    """
    cdef Py_ssize_t rows = len(points), cell = LEAF_ROWS, finest
    tagged = np.arange(rows, dtype=np.uint64)
    while cell < rows:
        cell *= 2
    while cell > LEAF_ROWS:
        finest = cell // 2 if cell > max(ROWS_PER_TASK, rows // TASKS) else LEAF_ROWS
        share(partial(_split_cells, points, tagged, cell, finest), (rows + cell - 1) // cell, 1)
        cell = finest
    return tagged.astype(np.int32)


def _split_cells(const double[:, ::1] points, uint64_t[::1] tagged, Py_ssize_t cell, Py_ssize_t finest,
                 Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
    """Split these cells of `cell` rows into cells of `finest` rows.

    points : (rows, objectives), IN
    tagged : (rows,), INOUT
    """
    cdef Py_ssize_t first, index
    with nogil:
        for index in range(start, stop):
            first = index * cell
            split(points, &tagged[first], min(cell, tagged.shape[0] - first), cell, finest, counter)


cdef int split(const double[:, ::1] points, uint64_t* tagged, Py_ssize_t size, Py_ssize_t cell,
               Py_ssize_t finest, StepCounter counter) except -1 nogil:
    """Split one cell, recursively.

    points : (rows, objectives), IN
    tagged : (size,), INOUT
    """
    cdef Py_ssize_t half = cell // 2, i
    cdef uint64_t seed = tagged[0]
    cdef uint32_t row
    cdef int axis
    cdef double origin
    if size <= finest:
        return 0
    if size > half:
        axis = widest_axis(points, tagged, size, &seed)
        # Measuring from a row inside the cell keeps the short keys apart in a tight cluster.
        origin = points[<uint32_t>tagged[random_below(&seed, size)], axis]
        for i in range(size):
            prefetch(&points[<uint32_t>tagged[min(i + LOOK_AHEAD, size - 1)], axis])
            row = <uint32_t>tagged[i]
            tagged[i] = sort_key(points[row, axis] - origin) | row
        select(tagged, size, half, &seed)
        split(points, tagged + half, size - half, half, finest, counter)
    split(points, tagged, min(size, half), half, finest, counter)
    return counter.step()


cdef inline int widest_axis(const double[:, ::1] points, const uint64_t* tagged, Py_ssize_t size,
                            uint64_t* seed) noexcept nogil:
    """Return the objective in which a sample of the cell has the widest range.

    points : (rows, objectives), IN
    tagged : (size,), IN
    """
    cdef uint32_t sample[SAMPLE_ROWS]
    cdef double low, high, widest = -1
    cdef int i, j, axis = 0
    # Drawn at random, as a fixed stride could fall in step with a lattice.
    for i in range(SAMPLE_ROWS):
        sample[i] = <uint32_t>tagged[random_below(seed, size)]
    for j in range(points.shape[1]):
        low = high = points[sample[0], j]
        for i in range(1, SAMPLE_ROWS):
            low = min(low, points[sample[i], j])
            high = max(high, points[sample[i], j])
        if high - low > widest:
            widest, axis = high - low, j
    return axis


cdef inline uint64_t sort_key(double value) noexcept nogil:
    """The upper half of a float's bits, flipped so that they sort as the floats do."""
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(bits))
    return (bits ^ ((0 - (bits >> 63)) | (1ULL << 63))) & 0xFFFFFFFF00000000ULL


cdef inline void select(uint64_t* values, Py_ssize_t size, Py_ssize_t wanted, uint64_t* seed) noexcept nogil:
    """Move the `wanted` smallest values to the front, by a quickselect with few branches.

    values : (size,), INOUT. They are distinct.
    """
    cdef uint64_t a, b, pivot, value
    cdef Py_ssize_t smaller, i
    while 0 < wanted < size:
        a, b = values[random_below(seed, size)], values[random_below(seed, size)]
        pivot = max(min(a, b), min(max(a, b), values[random_below(seed, size)]))
        smaller = 0
        for i in range(size):
            value = values[i]
            values[i] = values[smaller]
            values[smaller] = value
            smaller += value <= pivot
        if smaller > wanted:
            size = smaller
        else:
            values += smaller
            size -= smaller
            wanted -= smaller
