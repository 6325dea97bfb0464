"""Column bounds, min-max scaling and extreme rows, each in one pass over a row-major matrix.

NumPy reduces a few long columns many times slower.
"""

import numpy as np

from libc.math cimport isfinite, isinf
from libc.stdlib cimport free, malloc

from .lanes cimport prefetch

cdef enum:
    STRIP_ROWS = 256  # A strip stays in the cache while its columns take turns.
    ROWS_AHEAD = 64


def bounds(const double[:, ::1] points):
    """Return each column's minimum and maximum, (2, objectives). Raises ValueError unless all are finite.

    points : (rows, objectives), IN
    """
    result = np.empty((2, points.shape[1]))
    cdef double[:, ::1] limits = result
    cdef Py_ssize_t row, j
    with nogil:
        for j in range(points.shape[1]):
            limits[0, j] = limits[1, j] = points[0, j]
        for row in range(points.shape[0]):
            for j in range(points.shape[1]):
                if not isfinite(points[row, j]):
                    with gil:
                        raise ValueError(f"points[{row}, {j}] is {points[row, j]}; objectives must be finite")
                limits[0, j] = min(limits[0, j], points[row, j])
                limits[1, j] = max(limits[1, j], points[row, j])
    return result


def scale(const double[:, ::1] points, const double[:, ::1] limits):
    """Return `(f - min) / (max - min)`, (rows, varying objectives). Constant columns are left out.

    points : (rows, objectives), IN
    limits : (2, objectives), IN. The minima and the maxima.
    """
    cdef Py_ssize_t first = 0, row, j, varying = 0
    cdef double shrink, low, span
    for j in range(limits.shape[1]):
        varying += limits[0, j] < limits[1, j]
    result = np.empty((points.shape[0], varying))
    cdef double[:, ::1] scaled = result
    with nogil:
        while first < points.shape[0]:
            varying = 0
            for j in range(limits.shape[1]):
                if limits[0, j] < limits[1, j]:
                    # Halving is exact, and brings a range that overflows back into float64.
                    shrink = 0.5 if isinf(limits[1, j] - limits[0, j]) else 1
                    low = limits[0, j] * shrink
                    span = limits[1, j] * shrink - low
                    for row in range(first, min(first + STRIP_ROWS, points.shape[0])):
                        scaled[row, varying] = (points[row, j] * shrink - low) / span
                    varying += 1
            first += STRIP_ROWS
    return result


def extreme_rows(const double[:, ::1] scaled):
    """Return the first row at each column's minimum and at its maximum, ascending and each once.

    scaled : (rows, objectives), IN. Each column spans [0, 1].
    """
    cdef Py_ssize_t ends = 2 * scaled.shape[1], row, j, end
    cdef Py_ssize_t* firsts = <Py_ssize_t*>malloc(ends * sizeof(Py_ssize_t))
    if ends and not firsts:
        raise MemoryError
    with nogil:
        for end in range(ends):
            firsts[end] = scaled.shape[0] - 1
        for row in reversed(range(scaled.shape[0] if ends else 0)):
            prefetch(&scaled[max(row - ROWS_AHEAD, 0), 0])
            for j in range(scaled.shape[1]):
                if scaled[row, j] <= 0 or scaled[row, j] >= 1:
                    firsts[2 * j + (scaled[row, j] >= 1)] = row
    found = {firsts[end] for end in range(ends)}
    free(firsts)
    return np.array(sorted(found), np.intp)
