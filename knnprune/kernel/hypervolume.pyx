"""Exact hypervolume contributions, and subset selection in two objectives, for the measure `hv`.

More is better, and the reference point is the *floor*. So a row is the upper *corner* of a box that starts at
the floor. Its *gain* is the hypervolume that it would contribute: the part of its box that no kept row's box
covers.

`UncoveredSpace` splits the uncovered space into boxes around a pivot row, as in Jaszkiewicz, "Improved Quick
Hypervolume Algorithm" (2018), also known as QHV-II. The two functions after it are the dynamic program of
`selection/measures/indicators/hypervolume_2d.py`.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from .blocks cimport BLOCK_ROWS, add_overlaps
from .progress cimport StepCounter

ctypedef fused Number:
    double
    object


@cython.final
cdef class UncoveredSpace:
    """Splits uncovered space into boxes, and adds to each row's gain its overlap with each box.

    corners : (rows, objectives), IN
    floor : (objectives,), IN
    blocks : (blocks, objectives, BLOCK_ROWS), IN. The same corners, padded with the floor.
    upper_corners : (2 × leaves, objectives), IN. A binary tree whose leaves are the blocks. Node i has the
        children 2i and 2i + 1, and holds the maximum of their corners.
    gains : (blocks × BLOCK_ROWS,), INOUT
    touched : (blocks,), OUT. It is set for each block whose gains change.
    stack : (n + 1, 2, objectives). Scratch space for the low and the high corner of each level's box.
    """

    cdef const double[:, ::1] corners, upper_corners
    cdef const double[:, :, ::1] blocks
    cdef const double[::1] floor
    cdef double[::1] gains
    cdef uint8_t[::1] touched
    cdef double[:, :, ::1] stack
    cdef int objectives
    cdef double sign

    def __init__(self, corners, floor, blocks, upper_corners, gains, touched, stack):
        self.corners, self.floor, self.blocks, self.upper_corners = corners, floor, blocks, upper_corners
        self.gains, self.touched, self.stack = gains, touched, stack
        self.objectives = <int>self.corners.shape[1]

    def add_to_gains(self, const double[::1] corner, int32_t[::1] kept, double sign, StepCounter counter):
        """Add to the gains `sign` times the space below `corner` that the kept rows leave uncovered.

        corner : (objectives,), IN
        kept : (count,), INOUT. These rows are reordered.
        """
        cdef int j
        self.sign = sign
        for j in range(self.objectives):
            self.stack[0, 0, j], self.stack[0, 1, j] = self.floor[j], corner[j]
        with nogil:
            self.split(0, &kept[0] if kept.shape[0] else NULL, kept.shape[0], counter)

    cdef int split(self, Py_ssize_t level, int32_t* kept, Py_ssize_t count,
                   StepCounter counter) except -1 nogil:
        """Add what is uncovered in the box `stack[level]` to the gains.

        The row that covers the most is the pivot, and leaves one smaller box for each objective.

        kept : (count,), INOUT. The only kept rows that reach into the box. They are reordered.
        """
        cdef double* low = &self.stack[level, 0, 0]
        cdef double* high = &self.stack[level, 1, 0]
        if count == 0:
            return self.add_below_node(1, low, high, counter)
        cdef Py_ssize_t largest = self.covers_most(kept, count, low, high), beyond, i
        cdef const double* pivot = &self.corners[kept[largest], 0]
        cdef int32_t row
        cdef int j
        counter.step()
        for j in range(self.objectives):
            if pivot[j] < high[j]:
                beyond = 0
                for i in range(count):
                    row = kept[i]
                    kept[i], kept[beyond] = kept[beyond], row
                    beyond += self.corners[row, j] > pivot[j]
                memcpy(&self.stack[level + 1, 0, 0], low, 2 * self.objectives * sizeof(double))
                self.stack[level + 1, 0, j] = pivot[j]
                self.split(level + 1, kept, beyond, counter)
                high[j] = pivot[j]
        return 0

    cdef inline Py_ssize_t covers_most(self, const int32_t* kept, Py_ssize_t count, const double* low,
                                       const double* high) noexcept nogil:
        """Return the position in `kept` of the row that covers the most of a box.

        kept : (count,), IN
        low, high : (objectives,), IN
        """
        cdef Py_ssize_t i, largest = 0
        cdef double volume, most = 0
        cdef int j
        for i in range(count):
            volume = 1
            for j in range(self.objectives):
                volume *= min(self.corners[kept[i], j], high[j]) - low[j]
            if volume > most:
                largest, most = i, volume
        return largest

    cdef int add_below_node(self, Py_ssize_t node, const double* low, const double* high,
                            StepCounter counter) except -1 nogil:
        """Add an uncovered box to the gains of the rows below a node of `upper_corners`.

        low, high : (objectives,), IN
        """
        cdef Py_ssize_t block = node - self.upper_corners.shape[0] // 2
        cdef bint reaches = True
        cdef int j
        for j in range(self.objectives):
            reaches &= self.upper_corners[node, j] > low[j]
        if not reaches:
            return 0
        if block < 0:
            self.add_below_node(2 * node, low, high, counter)
            return self.add_below_node(2 * node + 1, low, high, counter)
        self.touched[block] = True
        add_overlaps(&self.blocks[block, 0, 0], low, high, self.objectives, self.sign,
                     &self.gains[block * BLOCK_ROWS])
        return counter.step()


def best_penalized_subsets(x, y, penalty, areas, Py_ssize_t[::1] before, Py_ssize_t[::1] hull):
    """For each row, find the subset that ends there and has the most area, less `penalty` a row.

    Going on from row j to row i gives `areas[j] + (x[i] - x[j]) * y[i]`, so the best j lies on the upper
    convex hull of the points (x, areas). With this convex hull trick it takes O(rows) time. The numbers are
    either all float64, or all Python's integers, which are exact.

    x, y : (rows,), IN. The corners, with `x` rising and `y` falling.
    areas : (rows,), INOUT. On entry the area of each row alone, and on return that of its best subset.
    before : (rows,), OUT. The previous row in that subset, or -1.
    hull : (rows,). Scratch space.
    """
    if areas.dtype == object:
        extend_subsets[object](x, y, penalty, areas, before, hull)
    else:
        extend_subsets[double](x, y, penalty, areas, before, hull)


cdef int extend_subsets(Number[::1] x, Number[::1] y, Number penalty, Number[::1] areas,
                        Py_ssize_t[::1] before, Py_ssize_t[::1] hull) except -1:
    cdef Py_ssize_t i, j, k, first = 0, end = 0
    cdef Number extended
    with nogil(Number is double):
        for i in range(x.shape[0]):
            while end - first > 1:
                j, k = hull[first], hull[first + 1]
                if areas[k] - areas[j] < (x[k] - x[j]) * y[i]:
                    break
                first += 1
            before[i] = -1
            if end > first:
                j = hull[first]
                extended = areas[j] + (x[i] - x[j]) * y[i] - penalty
                if extended > areas[i]:
                    areas[i], before[i] = extended, j
            while end - first > 1:
                j, k = hull[end - 2], hull[end - 1]
                if (areas[k] - areas[j]) * (x[i] - x[k]) > (areas[i] - areas[k]) * (x[k] - x[j]):
                    break
                end -= 1
            hull[end] = i
            end += 1
    return 0


def trace_back(const Py_ssize_t[::1] before, Py_ssize_t last, Py_ssize_t[::1] subset):
    """Collect the subset that ends at the row `last`, and return where it starts in `subset`.

    before : (rows,), IN. As `best_penalized_subsets` leaves it.
    subset : (rows,), OUT. It is filled from the end.
    """
    cdef Py_ssize_t start = subset.shape[0]
    with nogil:
        while last >= 0:
            start -= 1
            subset[start], last = last, before[last]
    return start
