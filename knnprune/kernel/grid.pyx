"""Find most dominated rows of two or three objectives with a grid, in constant time for each row.

The grid spans all objectives but the last. A row is dominated if a cell that is lower on both axes holds a
row that is better in the last objective. However the arithmetic rounds or overflows, a higher cost never
gets a lower cell, so no row is wrongly taken for dominated.

best : (steps + 1, steps + 1), or (steps + 1, 2) for two objectives. Steps count from 1. An entry is first
    the best last cost in its cell, and then the best in all cells up to that one.
"""

import numpy as np

from .progress cimport StepCounter

cdef enum:
    ROWS_PER_STEP = 256


cdef struct Axis:
    double sign, low, scale
    double first_step, last_step  # Against a constant, GCC would clamp with a branch that is hard to predict.


def rows_left_by_grid(const double[:, :] points, const double[::1] signs, const double[::1] lows,
                      const double[::1] highs, Py_ssize_t steps, StepCounter counter):
    """Return the rows that the grid does not show to be dominated, ascending.

    points : (rows, 2 or 3), IN
    signs : (objectives,), IN. The factors that turn a point into costs.
    lows, highs : (objectives,), IN. The costs that the grid spans. Others go into the cells at its edges.
    """
    cdef Py_ssize_t last = points.shape[1] - 1, count = 0, i
    cdef Axis first = make_axis(signs[0], lows[0], highs[0], steps)
    # With two objectives the second axis has a single step, which every row shares.
    cdef Axis second = make_axis(signs[1], lows[1], highs[1], steps if last == 2 else 1)
    grid = np.full((steps + 1, <Py_ssize_t>second.last_step + 1), np.inf)
    cdef double[:, ::1] best = grid
    cdef double* cell
    cdef Py_ssize_t[::1] left = np.empty(points.shape[0], np.intp)
    with nogil:
        for i in range(points.shape[0]):
            cell = &best[step_of(points[i, 0], &first), step_of(points[i, 1], &second)]
            cell[0] = min(cell[0], signs[last] * points[i, last])
            if i % ROWS_PER_STEP == 0:
                counter.step()
    np.minimum.accumulate(grid, 0, out=grid)
    np.minimum.accumulate(grid, 1, out=grid)
    if last == 1:
        grid[:, 0] = grid[:, 1]
    with nogil:
        for i in range(points.shape[0]):
            cell = &best[step_of(points[i, 0], &first) - 1, step_of(points[i, 1], &second) - 1]
            left[count] = i
            count += signs[last] * points[i, last] <= cell[0]
            if i % ROWS_PER_STEP == 0:
                counter.step()
    return np.asarray(left[:count])


cdef Axis make_axis(double sign, double low, double high, Py_ssize_t steps) noexcept:
    return Axis(sign, low, steps / (high - low) if high > low else 0, 1, steps)


cdef inline Py_ssize_t step_of(double value, const Axis* axis) noexcept nogil:
    cdef double step = (axis.sign * value - axis.low) * axis.scale
    step = step if step > axis.first_step else axis.first_step  # So does NaN, which is 0 times infinity.
    return <Py_ssize_t>(step if step < axis.last_step else axis.last_step)
