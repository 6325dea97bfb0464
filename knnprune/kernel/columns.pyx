"""Column bounds, min-max scaling and extreme rows, each in one pass over a row-major matrix.

NumPy reduces a few long columns many times slower. The two tests for huge values are here because every run
pays for them. `selection/scaling.py` explains them.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, isfinite, isinf, ldexp
from libc.stdlib cimport free, malloc

from .lanes cimport prefetch

cdef enum:
    STRIP_ROWS = 256  # A strip stays in the cache while its columns take turns.
    ROWS_AHEAD = 64
    SAMPLED_ROWS = 2000
    FAR_BITS = 20
    UNDERFLOW_BITS = 400  # The square of a difference between two such values is still a normal number.


cdef struct Extremes:
    double low, high
    Py_ssize_t lowest_row, highest_row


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


def scaling_losses(const double[:, ::1] points, const double[:, ::1] limits):
    """Tell what `scale` would lose to a huge value, from a sample of the rows.

    Returns a list of the columns whose minimum would round most other values away when it is subtracted, and
    whether any scaled value would be so small that squared distances may underflow.

    points : (rows, objectives), IN
    limits : (2, objectives), IN. The minima and the maxima.
    """
    cdef Py_ssize_t step = 1 + points.shape[0] // SAMPLED_ROWS, j, row, lead
    cdef double low, high, value, small, least, most
    cdef bint underflows = False
    swamped = []
    for j in range(points.shape[1]):
        low, high = limits[0, j], limits[1, j]
        small = ldexp(high / 2 - low / 2, 1 - UNDERFLOW_BITS)
        if fabs(low) <= ldexp(small, 53):  # Otherwise no float lies so near the minimum.
            for row in range((points.shape[0] + step - 1) // step):
                underflows |= 0 < points[row * step, j] - low < small
        if low < 0:
            small, least, most, lead = ldexp(-low, -FAR_BITS), INFINITY, -INFINITY, 0
            for row in range((points.shape[0] + step - 1) // step):
                value = points[row * step, j]
                if fabs(value) < small:
                    least, most = min(least, value), max(most, value)
                    lead += value != 0
                else:
                    lead -= (low < value) & (value < high)  # Any number of rows may share a penalty.
            if lead > 0 and least < most:
                swamped.append(j)
    return swamped, underflows


def has_narrow_majority(double[:, ::1] ascending, const double[::1] widths):
    """Tell whether in any objective most of the distinct values lie within its width, its two ends aside.

    ascending : (objectives, rows), INOUT. Each objective's values are sorted. They are overwritten.
    widths : (objectives,), IN
    """
    cdef Py_ssize_t j, i, count, first, reach
    for j in range(ascending.shape[0]):
        count = 1
        for i in range(1, ascending.shape[1]):
            if ascending[j, i] > ascending[j, count - 1]:
                ascending[j, count] = ascending[j, i]
                count += 1
        first = count > 3
        reach = count // 2 - first
        for i in range(first, count - first - reach if reach else 0):
            if ascending[j, i + reach] - ascending[j, i] < widths[j]:
                return True
    return False


def extreme_rows(const double[:, ::1] points):
    """Return the first row at each column's minimum and at its maximum, ascending and each once.

    points : (rows, objectives), IN
    """
    cdef Py_ssize_t columns = points.shape[1], row, j
    cdef Extremes* ends = <Extremes*>malloc(columns * sizeof(Extremes))
    if columns and not ends:
        raise MemoryError
    with nogil:
        for j in range(columns):
            ends[j] = Extremes(INFINITY, -INFINITY, 0, 0)
        for row in range(points.shape[0] if columns else 0):
            prefetch(&points[min(row + ROWS_AHEAD, points.shape[0] - 1), 0])
            for j in range(columns):
                if points[row, j] < ends[j].low:
                    ends[j].low, ends[j].lowest_row = points[row, j], row
                if points[row, j] > ends[j].high:
                    ends[j].high, ends[j].highest_row = points[row, j], row
    found = set()
    for j in range(columns):
        found.add(ends[j].lowest_row)
        found.add(ends[j].highest_row)
    free(ends)
    return np.array(sorted(found), np.intp)
