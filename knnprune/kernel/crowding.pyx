"""The crowding distance of NSGA-II, for the measures `cd` and `pcd`.

The distance is from Deb, Pratap, Agarwal and Meyarivan, "A Fast and Elitist Multiobjective Genetic Algorithm:
NSGA-II" (2002). Updating it after each removal is from Kukkonen and Deb, "Improved Pruning of Non-Dominated
Solutions Based on Crowding Distance for Bi-Objective Optimization Problems" (2006).

previous, following : (rows, objectives). For each objective, a doubly linked list of the remaining rows in
    ascending order. NO_ROW ends a list.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from .heap cimport Entry, Key, allocate_entries, pop, push, replace_top
from .progress cimport StepCounter

cdef enum:
    NO_ROW = -1


@cython.final
cdef class Crowding:
    """The remaining rows. Call `link` for every objective first.

    points : (rows, objectives), IN. They are scaled.
    """

    cdef const double[:, ::1] points
    cdef int32_t[:, ::1] previous, following

    def __init__(self, points):
        self.points = points
        self.previous, self.following = np.empty(points.shape, np.int32), np.empty(points.shape, np.int32)

    def link(self, int objective, const Py_ssize_t[::1] ascending):
        """Build the list of one objective.

        ascending : (rows,), IN. The rows, sorted by that objective.
        """
        cdef Py_ssize_t last = ascending.shape[0] - 1, i
        with nogil:
            for i in range(last + 1):
                self.previous[ascending[i], objective] = <int32_t>ascending[i - 1] if i > 0 else NO_ROW
                self.following[ascending[i], objective] = <int32_t>ascending[i + 1] if i < last else NO_ROW

    def scores(self):
        """Return each row's crowding distance, (rows,)."""
        cdef double[::1] scores = np.empty(self.points.shape[0])
        cdef Py_ssize_t row
        with nogil:
            for row in range(scores.shape[0]):
                scores[row] = self.score(row)
        return np.asarray(scores)

    def thin(self, Py_ssize_t n, StepCounter counter):
        """Remove the row with the lowest crowding distance until `n` remain. Returns those, (n,), unsorted.
        """
        cdef Py_ssize_t size = 0, row
        cdef Py_ssize_t[::1] kept = np.empty(n, np.intp)
        cdef Entry* heap = allocate_entries(self.points.shape[0])
        cdef Entry top
        try:
            with nogil:
                for row in range(self.points.shape[0]):
                    size = push(heap, size, Entry(Key(self.score(row), 0), <int32_t>row, <int32_t>row))
                    counter.step()
                while size > n:
                    # Scores only rise, so the top is the lowest once its own score is up to date.
                    top = heap[0]
                    top.key.major = self.score(top.row)
                    if top.key.major > heap[0].key.major:
                        replace_top(heap, size, top)
                    else:
                        self.unlink(top.row)
                        size = pop(heap, size)
                        counter.step()
                for row in range(n):
                    kept[row] = heap[row].row
        finally:
            PyMem_Free(heap)
        return np.asarray(kept)

    cdef inline double score(self, Py_ssize_t row) noexcept nogil:
        cdef double total = 0
        cdef Py_ssize_t j
        for j in range(self.points.shape[1]):
            if self.previous[row, j] == NO_ROW or self.following[row, j] == NO_ROW:
                return INFINITY
            total += self.points[self.following[row, j], j] - self.points[self.previous[row, j], j]
        return total

    cdef inline void unlink(self, Py_ssize_t row) noexcept nogil:
        cdef Py_ssize_t j
        for j in range(self.points.shape[1]):
            if self.previous[row, j] != NO_ROW:
                self.following[self.previous[row, j], j] = self.following[row, j]
            if self.following[row, j] != NO_ROW:
                self.previous[self.following[row, j], j] = self.previous[row, j]
