"""A set of rows of which none dominates another, in a tree whose nodes hold the ideal and the nadir point.

A row's dominators lie only below nodes whose ideal point is no worse than the row, and the rows that it
dominates only below nodes whose nadir point is no better. These are the tests of the ND-Tree (Jaszkiewicz and
Lust, 2018). Here a new row simply takes the next free slot, and `selection/dominance/growing_front.py` keeps
the slots in k-d order. Values are costs, so less is better. They are only compared, so any size is exact.

ideals, nadirs : (blocks, objectives, LANES) for each level. On level 0 a lane is a row, and the two are one
    array. Above, a lane bounds a lower block. An empty lane is NaN, which fails every comparison. Removing
    a row leaves the bounds above it as they are.
labels : (slots,). The number that the caller gave each row, or -1 for an empty slot.
"""

import numpy as np

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int64_t, uint32_t

from .lanes cimport lowest_bit
from .progress cimport StepCounter

cdef extern from "corners.h" nogil:
    uint32_t lanes_beside(const double* block, const double* row, Py_ssize_t objectives, bint below)

cdef enum:
    LANE_BITS = 4
    LANES = 1 << LANE_BITS  # as in corners.h
    MOST_LEVELS = 16
    CACHE_LINE_VALUES = 16


@cython.final
cdef class FrontTree:
    """An empty tree. `slots` is a multiple of 16. Several threads may search it while none changes it."""

    cdef list levels  # (ideals, nadirs) of each level. It owns the memory of the two arrays below.
    cdef double* ideals[MOST_LEVELS]
    cdef double* nadirs[MOST_LEVELS]
    cdef int64_t[::1] labels
    cdef Py_ssize_t height, objectives
    cdef readonly Py_ssize_t slots, next_slot, size

    def __init__(self, Py_ssize_t objectives, Py_ssize_t slots):
        cdef double[:, :, ::1] ideals, nadirs
        cdef Py_ssize_t width = slots
        self.objectives, self.slots, self.height, self.levels = objectives, slots, -1, []
        self.labels = np.full(slots, -1, np.int64)
        while width > 1:
            self.height += 1
            width = (width + LANES - 1) // LANES
            ideals = np.full((width, objectives, LANES), np.nan)
            nadirs = ideals.copy() if self.height else ideals
            self.levels.append((np.asarray(ideals), np.asarray(nadirs)))
            self.ideals[self.height], self.nadirs[self.height] = &ideals[0, 0, 0], &nadirs[0, 0, 0]

    def rows_from(self, Py_ssize_t first_slot):
        """Return the costs, (rows, objectives), and the labels, (rows,), of the rows from this slot on."""
        labels = np.asarray(self.labels)
        filled = first_slot + np.flatnonzero(labels[first_slot:self.next_slot] >= 0)
        return self.levels[0][0][filled >> LANE_BITS, :, filled & (LANES - 1)], labels[filled]

    def refill(self, Py_ssize_t first_slot, const double[:, ::1] costs, const int64_t[::1] labels):
        """Put these rows in place of those from this slot on. Slots that are left over stay unused.

        first_slot : It is a multiple of 16.
        costs : (rows, objectives), IN. None of them dominates or equals another row of the tree.
        labels : (rows,), IN
        """
        cdef Py_ssize_t i, width = first_slot, stop = self.next_slot
        old_labels = np.asarray(self.labels)[first_slot:stop]
        self.size -= np.count_nonzero(old_labels >= 0)
        old_labels[:] = -1
        for ideals, nadirs in self.levels:
            width, stop = (width + LANES - 1) // LANES, (stop + LANES - 1) // LANES
            ideals[width:stop] = nadirs[width:stop] = np.nan
        with nogil:
            for i in range(costs.shape[0]):
                self.insert(first_slot + i, &costs[i, 0], labels[i])

    def mark_dominated(self, const double[:, :] points, const double[::1] signs, unsigned char[::1] marks,
                       Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        """Mark those of these points that a row of the tree dominates.

        points : (rows, objectives), IN
        signs : (objectives,), IN. The factors that turn a point into costs.
        marks : (rows,), OUT
        """
        # The spare values keep the buffers of two threads in different cache lines.
        cdef double[::1] row = np.empty(self.objectives + CACHE_LINE_VALUES)
        cdef Py_ssize_t i, j, slot, likely_leaf = 0
        with nogil:
            for i in range(start, stop):
                for j in range(self.objectives):
                    row[j] = signs[j] * points[i, j]
                slot = self.find_no_worse(&row[0], &likely_leaf)
                marks[i] = slot >= 0 and not self.holds(slot, &row[0])
                if i % LANES == 0:  # A row takes less time than a look at the clock.
                    counter.step()

    def labels_of(self, const double[:, ::1] costs):
        """Return the labels of the tree's rows that equal these, or -1 where there is none, (rows,).

        costs : (rows, objectives), IN
        """
        cdef int64_t[::1] labels = np.empty(costs.shape[0], np.int64)
        cdef Py_ssize_t i, slot, likely_leaf = 0
        with nogil:
            for i in range(costs.shape[0]):
                slot = self.find_no_worse(&costs[i, 0], &likely_leaf)
                labels[i] = self.labels[slot] if slot >= 0 and self.holds(slot, &costs[i, 0]) else -1
        return np.asarray(labels)

    def offer(self, const double[:, ::1] costs, int64_t first_label, bint replace_equal,
              unsigned char[::1] entered, Py_ssize_t start, Py_ssize_t stop_slot):
        """Insert each row that is new and not dominated, and remove the rows that it dominates.

        It goes on from the row `start` until the slots before `stop_slot` are used up, and returns the first
        row that it has not looked at. Row i gets the label `first_label + i`, which is above all older ones.

        costs : (rows, objectives), IN
        replace_equal : Whether a row takes the place of one that it equals.
        entered : (rows,), INOUT. It starts as zeros, and tells which of the rows are in the tree.
        """
        cdef Py_ssize_t i = start, slot, likely_leaf = 0
        with nogil:
            while i < costs.shape[0] and self.next_slot < stop_slot:
                slot = self.find_no_worse(&costs[i, 0], &likely_leaf)
                if slot < 0 or (replace_equal and self.holds(slot, &costs[i, 0])):
                    self.remove_no_better(self.height, 0, &costs[i, 0], first_label, &entered[0])
                    self.insert(self.next_slot, &costs[i, 0], first_label + i)
                    entered[i] = True
                i += 1
        return i

    cdef inline Py_ssize_t offset(self, Py_ssize_t index) noexcept nogil:
        """Where the first value of this lane of a level is. The others follow with the stride LANES."""
        return (index >> LANE_BITS) * self.objectives * LANES + (index & (LANES - 1))

    cdef inline bint holds(self, Py_ssize_t slot, const double* row) noexcept nogil:
        cdef const double* values = self.ideals[0] + self.offset(slot)
        cdef Py_ssize_t j
        for j in range(self.objectives):
            if values[j * LANES] != row[j]:
                return False
        return True

    cdef void insert(self, Py_ssize_t slot, const double* row, int64_t label) noexcept nogil:
        cdef Py_ssize_t level, at, j
        self.labels[slot] = label
        self.next_slot = max(self.next_slot, slot + 1)
        self.size += 1
        for level in range(self.height + 1):
            at = self.offset(slot >> (LANE_BITS * level))
            for j in range(self.objectives):
                # Written so that the row's value replaces NaN.
                self.ideals[level][at] = self.ideals[level][at] if self.ideals[level][at] < row[j] else row[j]
                self.nadirs[level][at] = self.nadirs[level][at] if self.nadirs[level][at] > row[j] else row[j]
                at += LANES

    cdef inline Py_ssize_t find_no_worse(self, const double* row, Py_ssize_t* likely_leaf) noexcept nogil:
        """Return the slot of a row that dominates or equals this one, or -1.

        likely_leaf : INOUT. It held the last answer, and is tried first.
        """
        cdef Py_ssize_t slot = self.descend(0, likely_leaf[0], row)
        if slot < 0:
            slot = self.descend(self.height, 0, row)
            if slot >= 0:
                likely_leaf[0] = slot >> LANE_BITS
        return slot

    cdef Py_ssize_t descend(self, Py_ssize_t level, Py_ssize_t block, const double* row) noexcept nogil:
        cdef Py_ssize_t first = block * LANES, slot
        cdef const double* ideals = self.ideals[level] + self.offset(first)
        cdef uint32_t lanes = lanes_beside(ideals, row, self.objectives, True)
        while lanes:
            slot = first + lowest_bit(lanes)
            if level > 0:
                slot = self.descend(level - 1, slot, row)
            if slot >= 0:
                return slot
            lanes &= lanes - 1
        return -1

    cdef void remove_no_better(self, Py_ssize_t level, Py_ssize_t block, const double* row,
                               int64_t first_label, unsigned char* entered) noexcept nogil:
        """Remove the rows below a block that this row dominates or equals. See `offer` for the arguments."""
        cdef Py_ssize_t first = block * LANES, index
        cdef const double* nadirs = self.nadirs[level] + self.offset(first)
        cdef uint32_t lanes = lanes_beside(nadirs, row, self.objectives, False)
        while lanes:
            index = first + lowest_bit(lanes)
            lanes &= lanes - 1
            if level > 0:
                self.remove_no_better(level - 1, index, row, first_label, entered)
                continue
            if self.labels[index] >= first_label:
                entered[self.labels[index] - first_label] = False
            self.ideals[0][self.offset(index)] = NAN
            self.labels[index] = -1
            self.size -= 1
