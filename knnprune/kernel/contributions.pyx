"""Hypervolume subset selection by removal, for cutting a population to about half.

As in `hypervolume.pyx`, a row is the upper corner of a box that starts at the origin. Its *contribution* is
the part of its box that no other remaining row covers. The least contributor is removed, again and again. A
removal can only raise the other contributions, so a row is evaluated anew only when its old value is the
lowest.

An evaluation first shrinks the row's box to the bounding box of its contribution, as in Bringmann and
Friedrich, "Approximating the Least Hypervolume Contributor" (2009). The row's *neighbours* are the
MOST_NEIGHBOURS rows that cover the most of that box, and all others are ignored. With three objectives, only
about four rows reach into the box at all. The volume that the neighbours leave is found in one of two ways:

- It is split into boxes around pivot rows, as in `hypervolume.pyx`. That is exact, but its time grows
  exponentially with the objectives.
- It is estimated from the lengths of rays that start at the row's corner, as in Shang, Ishibuchi and Ni,
  "R2-Based Hypervolume Contribution Approximation" (2020).

Coordinates are whole numbers, because compilers vectorise their maxima, and not those of floats.

columns : (objectives, rows). The corners of the remaining rows. A removed row has zeros, and covers nothing.
shares : (rows,). The share of the current box that each row covers.
stack : (rows + 1, 2, objectives). The low and the high corner of the box at each level of the splitting.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from .heap cimport Entry, Key, allocate_entries, pop, push, replace_top
from .progress cimport StepCounter


cdef extern from "contributions.h" nogil:
    enum:
        BLOCK_RAYS

    int32_t find_bounding_box(const int32_t* columns, Py_ssize_t rows, int objectives, const int32_t* high,
                              int32_t* low, int32_t* shortfalls)
    void covered_shares(const int32_t* columns, Py_ssize_t rows, int objectives, const int32_t* low,
                        const int32_t* high, float* shares)
    int32_t count_above(const float* shares, Py_ssize_t rows, float limit)
    void cast_rays(const float* slopes, const float* gaps, Py_ssize_t count, int objectives, float* lengths)

cdef enum:
    MOST_NEIGHBOURS = 32
    MOST_BISECTIONS = 24  # the bits of a float
    UNIT = 1 << 30

RAYS_PER_BLOCK = BLOCK_RAYS
LARGEST_COORDINATE = UNIT


@cython.final
cdef class Contributions:
    """The remaining rows, which at first are all.

    corners : (objectives, rows), IN. From 1 to LARGEST_COORDINATE, in at least two objectives.
    slopes : (blocks, objectives, RAYS_PER_BLOCK), IN. One over each ray's end point, on a far face of the
        unit cube. With no blocks, boxes are split instead.
    weights : (blocks, RAYS_PER_BLOCK), IN. They are in proportion to the volume that each ray stands for.
    """

    cdef const int32_t[:, ::1] corners
    cdef const float[:, :, ::1] slopes
    cdef const double[:, ::1] weights
    cdef int32_t[:, ::1] columns
    cdef int32_t[:, :, ::1] stack
    cdef int32_t[::1] neighbours
    cdef float[:, ::1] gaps
    cdef float[::1] shares
    cdef int32_t rows
    cdef int objectives

    def __init__(self, corners, slopes, weights):
        self.corners, self.columns, self.slopes, self.weights = corners, corners.copy(), slopes, weights
        self.objectives, self.rows = corners.shape
        self.stack = np.empty((self.rows + 1, 2, self.objectives), np.int32)
        self.neighbours = np.empty(self.rows, np.int32)
        self.gaps = np.empty((self.rows, self.objectives), np.float32)
        self.shares = np.empty(self.rows, np.float32)

    def remaining(self):
        """Return the remaining rows, ascending."""
        return np.flatnonzero(self.columns[0])

    def thin(self, Py_ssize_t n, StepCounter counter):
        """Remove the least contributor until `n` rows remain. Call it first, and once."""
        cdef Entry* heap = allocate_entries(self.rows)
        cdef int32_t row, size = self.rows
        try:
            with nogil:
                # An entry's `slot` holds the size of the heap at the time of its evaluation.
                for row in range(size):
                    push(heap, row, Entry(Key(self.contribution(row), 0), row, size))
                    counter.step()
                while size > n:
                    row = heap[0].row
                    if heap[0].slot == size:
                        self.remove(row)
                        size = <int32_t>pop(heap, size)
                    else:
                        replace_top(heap, size, Entry(Key(self.contribution(row), 0), row, size))
                    counter.step()
        finally:
            PyMem_Free(heap)

    def swap(self, StepCounter counter):
        """Let each removed row replace the remaining row that covers the most of it, if that adds volume.

        Of three close rows, `thin` removes the middle one first, though it is often the best one to keep.
        """
        cdef const Py_ssize_t[::1] removed = np.flatnonzero(np.equal(self.columns[0], 0))
        cdef Py_ssize_t i, row, rival
        with nogil:
            for i in range(removed.shape[0]):
                row = removed[i]
                rival = self.covers_most_of(row)
                if rival >= 0:
                    self.restore(row)
                    self.remove(rival if self.contribution(rival) < self.contribution(row) else row)
                counter.step()

    cdef inline void remove(self, Py_ssize_t row) noexcept nogil:
        cdef int j
        for j in range(self.objectives):
            self.columns[j, row] = 0

    cdef inline void restore(self, Py_ssize_t row) noexcept nogil:
        cdef int j
        for j in range(self.objectives):
            self.columns[j, row] = self.corners[j, row]

    cdef inline void start_box(self, Py_ssize_t row) noexcept nogil:
        """Make `stack[0]` the whole box of a row."""
        cdef int j
        for j in range(self.objectives):
            self.stack[0, 0, j], self.stack[0, 1, j] = 0, self.corners[j, row]

    cdef inline void find_shares(self) noexcept nogil:
        """Fill `shares` for the box `stack[0]`."""
        covered_shares(&self.columns[0, 0], self.rows, self.objectives, &self.stack[0, 0, 0],
                       &self.stack[0, 1, 0], &self.shares[0])

    cdef Py_ssize_t covers_most_of(self, Py_ssize_t removed) noexcept nogil:
        """Return the remaining row that covers the most of a removed one, or -1 if all shares underflow."""
        cdef Py_ssize_t row, largest = -1
        cdef float most = 0
        self.start_box(removed)
        self.find_shares()
        for row in range(self.rows):
            if self.shares[row] > most:
                largest, most = row, self.shares[row]
        return largest

    cdef double contribution(self, Py_ssize_t row) noexcept nogil:
        """Return a remaining row's contribution, times a factor that is the same for all rows."""
        self.start_box(row)
        if find_bounding_box(&self.columns[0, 0], self.rows, self.objectives, &self.stack[0, 1, 0],
                             &self.stack[0, 0, 0], &self.neighbours[0]) > 1:
            return 0  # Besides the row itself, another covers it whole.
        self.find_shares()
        self.shares[row] = 0
        cdef Py_ssize_t count = self.list_neighbours(self.share_to_exceed())
        return self.estimate(count) if self.slopes.shape[0] else self.split(0, count)

    cdef float share_to_exceed(self) noexcept nogil:
        """Return a share that MOST_NEIGHBOURS rows exceed: more if they tie, and all if there are fewer."""
        cdef float low = 0, high = 1, middle
        cdef int32_t above_low = count_above(&self.shares[0], self.rows, low), count
        for _ in range(MOST_BISECTIONS):
            if above_low <= MOST_NEIGHBOURS:
                break
            middle = (low + high) / 2
            count = count_above(&self.shares[0], self.rows, middle)
            if count < MOST_NEIGHBOURS:
                high = middle
            else:
                low, above_low = middle, count
        return low

    cdef Py_ssize_t list_neighbours(self, float limit) noexcept nogil:
        """Put the rows whose shares exceed `limit` into `neighbours`, and return their count."""
        cdef int32_t* neighbours = &self.neighbours[0]
        cdef const float* shares = &self.shares[0]
        cdef Py_ssize_t count = 0
        cdef int32_t row
        for row in range(self.rows):
            neighbours[count] = row
            count += shares[row] > limit
        return count

    cdef double estimate(self, Py_ssize_t count) noexcept nogil:
        """Estimate what the first `count` neighbours leave uncovered of the box `stack[0]`.

        The cone around a ray holds a volume that grows as its length to the power of the objectives.
        """
        cdef float lengths[BLOCK_RAYS]
        cdef double volumes[BLOCK_RAYS]
        cdef double box = 1, total = 0
        cdef int32_t high, side
        cdef Py_ssize_t i, block
        cdef int j
        for j in range(self.objectives):
            high = self.stack[0, 1, j]
            side = high - self.stack[0, 0, j]
            box *= side / <double>UNIT
            for i in range(count):
                self.gaps[i, j] = <float>(high - self.columns[j, self.neighbours[i]]) / <float>side
        for block in range(self.slopes.shape[0]):
            cast_rays(&self.slopes[block, 0, 0], &self.gaps[0, 0], count, self.objectives, lengths)
            memcpy(volumes, &self.weights[block, 0], sizeof(volumes))
            for _ in range(self.objectives):
                for i in range(BLOCK_RAYS):
                    volumes[i] *= lengths[i]
            for i in range(BLOCK_RAYS):
                total += volumes[i]
        return box * total

    cdef double split(self, Py_ssize_t level, Py_ssize_t count) noexcept nogil:
        """Return what the first `count` neighbours leave uncovered of the box `stack[level]`.

        They all reach into the box, and are reordered. The one that covers the most is the pivot, and leaves
        one smaller box for each objective.
        """
        cdef int32_t* low = &self.stack[level, 0, 0]
        cdef int32_t* high = &self.stack[level, 1, 0]
        cdef int32_t* rows = &self.neighbours[0]
        if count <= 2:
            return self.uncovered_by_few(low, high, count)
        cdef const int32_t* column
        cdef double volume, most = 0, total = 0
        cdef Py_ssize_t i, beyond
        cdef int32_t row, cut, pivot = 0
        cdef int j
        for i in range(count):
            volume = 1
            for j in range(self.objectives):
                volume *= min(self.columns[j, rows[i]], high[j]) - low[j]
            if volume > most:
                pivot, most = rows[i], volume
        for j in range(self.objectives):
            column = &self.columns[j, 0]
            cut = column[pivot]
            if cut < high[j]:
                beyond = 0
                for i in range(count):
                    row = rows[i]
                    rows[i], rows[beyond] = rows[beyond], row
                    beyond += column[row] > cut
                memcpy(&self.stack[level + 1, 0, 0], low, 2 * self.objectives * sizeof(int32_t))
                self.stack[level + 1, 0, j] = cut
                total += self.split(level + 1, beyond)
                high[j] = cut
        return total

    cdef inline double uncovered_by_few(self, const int32_t* low, const int32_t* high,
                                        Py_ssize_t count) noexcept nogil:
        """Do the job of `split` for up to two neighbours, by inclusion and exclusion.

        low, high : (objectives,), IN
        """
        cdef double box = 1, first = 1, second = 1, both = 1, first_side, second_side
        cdef int j
        for j in range(self.objectives):
            first_side = min(self.columns[j, self.neighbours[0]], high[j]) - low[j] if count > 0 else 0
            second_side = min(self.columns[j, self.neighbours[1]], high[j]) - low[j] if count > 1 else 0
            box *= high[j] - low[j]
            first *= first_side
            second *= second_side
            both *= min(first_side, second_side)
        return box - first - (second - both)
