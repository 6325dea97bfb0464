"""Hypervolume subset selection by removal, for cutting a population to about half.

As in `hypervolume.pyx`, a row is the upper corner of a box that starts at the origin. Its *contribution* is
the part of its box that no other remaining row covers. The least contributor is removed, again and again. A
removal can only raise the other contributions, so a row is evaluated anew only when its old value is the
lowest.

An evaluation first shrinks the row's box to the bounding box of its contribution, as in Bringmann and
Friedrich, "Approximating the Least Hypervolume Contributor" (2009). The row's *neighbours* are the
MOST_NEIGHBOURS rows that cover the most of that box, and all others are ignored. With three objectives, only
about four rows reach into the box at all.

The volume that the neighbours leave is split into parts around pivot rows, as in `hypervolume.pyx`. The
number of parts grows exponentially with the objectives, so a box has a *budget*, which its parts share. A
part whose share is below 1 is visited with that probability, and then counts for that much more. The estimate
is unbiased, as in Knuth, "Estimating the Efficiency of Backtrack Programs" (1975). Random points or rays
would miss the thin slabs that make up the contributions in a population that is far from the front.

Coordinates are whole numbers, because compilers vectorise their maxima, and not those of floats.

columns : (objectives, rows). The corners of the remaining rows. A removed row has zeros, and covers nothing.
shares : (rows,). The share of the current box that each row covers.
stack : (rows + 1, 2, objectives). The low and the high corner of the box at each level of the splitting.
claims : (rows, objectives). At each level, how much each part claims of the budget.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport isinf
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from .heap cimport Entry, Key, allocate_entries, pop, push, replace_top
from .lcg cimport random_below
from .progress cimport StepCounter


cdef extern from "contributions.h" nogil:
    int32_t find_bounding_box(const int32_t* columns, Py_ssize_t rows, int objectives, const int32_t* high,
                              int32_t* low, int32_t* shortfalls)
    void covered_shares(const int32_t* columns, Py_ssize_t rows, int objectives, const int32_t* low,
                        const int32_t* high, float* shares)
    int32_t count_above(const float* shares, Py_ssize_t rows, float limit)

cdef enum:
    MOST_NEIGHBOURS = 32
    MOST_BISECTIONS = 24  # the bits of a float
    MOST_IN_CLOSED_FORM = 2  # neighbours
    UNIT = 1 << 30

LARGEST_COORDINATE = UNIT
cdef double PER_UNIT = 1.0 / <double>UNIT  # Volumes in whole numbers would overflow with many objectives.


@cython.final
cdef class Contributions:
    """The remaining rows, which at first are all.

    corners : (objectives, rows), IN. From 1 to LARGEST_COORDINATE, in at least two objectives.
    budget : The budget of each evaluation, at least 1. With infinity, all parts are visited.
    """

    cdef const int32_t[:, ::1] corners
    cdef int32_t[:, ::1] columns
    cdef int32_t[:, :, ::1] stack
    cdef int32_t[::1] neighbours
    cdef double[:, ::1] claims
    cdef float[::1] shares
    cdef double budget
    cdef uint64_t seed
    cdef int32_t rows
    cdef int objectives

    def __init__(self, corners, double budget):
        self.corners, self.columns, self.budget = corners, corners.copy(), budget
        self.objectives, self.rows = corners.shape
        self.stack = np.empty((self.rows + 1, 2, self.objectives), np.int32)
        self.neighbours = np.empty(self.rows, np.int32)
        self.claims = np.empty((self.rows, self.objectives))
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
        """Return a remaining row's contribution."""
        self.start_box(row)
        if find_bounding_box(&self.columns[0, 0], self.rows, self.objectives, &self.stack[0, 1, 0],
                             &self.stack[0, 0, 0], &self.neighbours[0]) > 1:
            return 0  # Besides the row itself, another covers it whole.
        self.find_shares()
        self.shares[row] = 0
        self.seed = 1  # A row's value then changes only if its neighbours do.
        return self.split(0, self.list_neighbours(self.share_to_exceed()), self.budget)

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

    cdef double split(self, Py_ssize_t level, Py_ssize_t count, double budget) noexcept nogil:
        """Return what the first `count` neighbours leave uncovered of the box `stack[level]`.

        They all reach into the box, and are reordered. The one that covers the most is the pivot, and leaves
        one part for each objective.
        """
        cdef int32_t* low = &self.stack[level, 0, 0]
        cdef int32_t* high = &self.stack[level, 1, 0]
        if count <= MOST_IN_CLOSED_FORM:
            return self.uncovered_by_few(low, high, count)
        cdef int32_t pivot = self.find_pivot(low, high, count), cut
        cdef double all_claims = 0, chances = 0, total = 0, allowed
        cdef Py_ssize_t beyond
        cdef int j
        if not isinf(budget):
            all_claims = self.find_claims(level, count, pivot)
            chances = random_below(&self.seed, UNIT) * PER_UNIT
        for j in range(self.objectives):
            cut = self.columns[j, pivot]
            if cut >= high[j]:
                continue
            allowed = budget
            if all_claims and self.claims[level, j]:
                allowed *= self.claims[level, j] / all_claims
            # This is systematic sampling: a part is visited whenever the chances add up to another whole.
            chances += min(allowed, 1.0)
            if chances >= 1:
                chances -= 1
                beyond = self.move_to_front(&self.columns[j, 0], cut, count)
                memcpy(&self.stack[level + 1, 0, 0], low, 2 * self.objectives * sizeof(int32_t))
                self.stack[level + 1, 0, j] = cut
                total += self.split(level + 1, beyond, max(allowed, 1.0)) / min(allowed, 1.0)
            high[j] = cut
        return total

    cdef inline int32_t find_pivot(self, const int32_t* low, const int32_t* high,
                                   Py_ssize_t count) noexcept nogil:
        """Return the one of the first `count` neighbours that covers the most of a box.

        low, high : (objectives,), IN
        """
        cdef int32_t pivot = self.neighbours[0]
        cdef double volume, most = 0
        cdef Py_ssize_t i
        cdef int j
        for i in range(count):
            volume = 1
            for j in range(self.objectives):
                volume *= (min(self.columns[j, self.neighbours[i]], high[j]) - low[j]) * PER_UNIT
            if volume > most:
                pivot, most = self.neighbours[i], volume
        return pivot

    cdef inline double find_claims(self, Py_ssize_t level, Py_ssize_t count, int32_t pivot) noexcept nogil:
        """Fill `claims[level]`, and return their sum.

        A claim guesses at a part's uncovered volume: its share of the box, over the neighbours that reach
        into it. A part that needs no further splitting claims nothing, and is always visited.
        """
        cdef const int32_t* low = &self.stack[level, 0, 0]
        cdef const int32_t* high = &self.stack[level, 1, 0]
        cdef double rest = 1, total = 0, part
        cdef Py_ssize_t i, beyond
        cdef int32_t cut
        cdef int j
        for j in range(self.objectives):
            cut = self.columns[j, pivot]
            if cut < high[j]:
                beyond = 0
                for i in range(count):
                    beyond += self.columns[j, self.neighbours[i]] > cut
                part = rest * (high[j] - cut) / (high[j] - low[j])
                rest *= <double>(cut - low[j]) / (high[j] - low[j])
                self.claims[level, j] = part / beyond if beyond > MOST_IN_CLOSED_FORM else 0
                total += self.claims[level, j]
        return total

    cdef inline Py_ssize_t move_to_front(self, const int32_t* column, int32_t cut,
                                         Py_ssize_t count) noexcept nogil:
        """Of the first `count` neighbours, put those first that lie beyond `cut`, and return their number.

        column : (rows,), IN
        """
        cdef int32_t* rows = &self.neighbours[0]
        cdef Py_ssize_t i, beyond = 0
        cdef int32_t row
        for i in range(count):
            row = rows[i]
            rows[i], rows[beyond] = rows[beyond], row
            beyond += column[row] > cut
        return beyond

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
            box *= (high[j] - low[j]) * PER_UNIT
            first *= first_side * PER_UNIT
            second *= second_side * PER_UNIT
            both *= min(first_side, second_side) * PER_UNIT
        return box - first - (second - both)
