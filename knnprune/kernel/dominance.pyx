"""Non-dominated sorting in a k-d tree whose nodes hold the ideal point of the rows below them.

A row can have a dominator only below a node whose ideal point dominates it, so a search skips all other
nodes. The tree works on *ranks*: a value's rank is the number of better values in its column. Ranks dominate
each other as the values do, fit in 32 bits, and spread evenly whatever the units and outliers.

blocks : (blocks, 1 + objectives, LANES). On level 0 a lane is a row, and above it is the ideal point of a
    lower block. Column 0 is the sum of the ranks, which tells a dominator from a copy. A level's blocks begin
    at `first_block[level]`.
depths : (blocks, LANES). One more than the last front of the rows below a lane, or 0 if there are none.

Both describe only the rows that have been inserted, and a search sees no others.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, uint32_t

from .lanes cimport lowest_bit, prefetch
from .progress cimport StepCounter

cdef enum:
    LANE_BITS = 5
    LANES = 1 << LANE_BITS
    MOST_LEVELS = 7
    COLUMNS_PER_CHECK = 10
    LOOK_AHEAD = 16

# A table, as SSE2 cannot shift each lane by its own count.
cdef uint32_t LANE_BIT[LANES]
for _lane in range(LANES):
    LANE_BIT[_lane] = 1 << _lane


cdef struct FrontQuery:
    # The search for one row's front, which is one more than that of its deepest dominator.
    const int32_t* row  # Column j is row[j * LANES].
    int32_t front  # By the dominators found so far.
    int32_t last_front  # The search ends on passing it.
    Py_ssize_t last_leaf  # It held the last dominator, and is tried first for the next row.


def rank_values(const double[::1] values, const Py_ssize_t[::1] order, double[:] ranks, StepCounter counter):
    """Rank the values of one column.

    values : (rows,), IN
    order : (rows,), IN. The order that sorts the values.
    ranks : (rows,), OUT
    """
    cdef Py_ssize_t i, ahead, better = 0
    with nogil:
        for i in range(order.shape[0]):
            ahead = order[min(i + LOOK_AHEAD, order.shape[0] - 1)]
            prefetch(&values[ahead])
            prefetch(&ranks[ahead])
            if values[order[i]] != values[order[better]]:
                better = i
            ranks[order[i]] = better
            counter.step()


@cython.final
cdef class DominanceTree:
    """A tree that starts with every row inserted in front 0.

    ranks : (rows, objectives), IN
    row_at : (rows,), IN. The rows in k-d order.
    fronts : (rows,), OUT. The methods write each slot's front here.
    """

    cdef int32_t[:, :, ::1] blocks
    cdef int32_t[:, ::1] depths
    cdef int32_t[::1] fronts
    cdef Py_ssize_t first_block[MOST_LEVELS + 1]
    cdef Py_ssize_t height, columns

    def __init__(self, const double[:, ::1] ranks, const int32_t[::1] row_at, int32_t[::1] fronts,
                 StepCounter counter):
        cdef Py_ssize_t width = row_at.shape[0], slot, j
        cdef int32_t* row
        self.fronts, self.columns, self.height = fronts, 1 + ranks.shape[1], -1
        while width > 1 or self.height < 0:
            self.height += 1
            width = (width + LANES - 1) // LANES
            self.first_block[self.height + 1] = self.first_block[self.height] + width
        self.blocks = np.empty((self.first_block[self.height + 1], self.columns, LANES), np.int32)
        self.depths = np.empty((self.blocks.shape[0], LANES), np.int32)
        self.blocks[self.first_block[1] - 1] = 0  # The last leaf's spare lanes
        self.clear()
        with nogil:
            for slot in range(row_at.shape[0]):
                prefetch(&ranks[row_at[min(slot + LOOK_AHEAD, row_at.shape[0] - 1)], 0])
                row = self.row_in(slot)
                row[0] = 0
                for j in range(1, self.columns):
                    row[j * LANES] = <int32_t>ranks[row_at[slot], j - 1]
                    row[0] += row[j * LANES]
                self.insert(slot, 0)
                counter.step()

    def find_first_front(self, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        """Put these slots in front 0, or in front 1 if they are dominated. It counts one step a row."""
        cdef FrontQuery query = FrontQuery(NULL, 0, 0, 0)
        cdef Py_ssize_t slot
        with nogil:
            for slot in range(start, stop):
                self.fronts[slot] = self.front_of(slot, &query)
                counter.step()

    def find_later_fronts(self, const Py_ssize_t[::1] slots, Py_ssize_t n, StepCounter counter):
        """After `find_first_front`, number the leading fronts that hold `n` rows.

        Other rows get some higher number. It counts one step a row.

        slots : (rows,), IN. Every slot comes after all that dominate it.
        """
        cdef Py_ssize_t[::1] sizes = np.zeros(slots.shape[0], np.intp)
        cdef FrontQuery query = FrontQuery(NULL, 0, <int32_t>slots.shape[0] - 1, 0)
        cdef Py_ssize_t i, leading = 0
        cdef int32_t front
        self.clear()
        with nogil:
            for i in range(slots.shape[0]):
                front = self.fronts[slots[i]] = self.front_of(slots[i],
                                                              &query) if self.fronts[slots[i]] else 0
                if front <= query.last_front:
                    self.insert(slots[i], front)
                    sizes[front] += 1
                    leading += 1
                    while leading - sizes[query.last_front] >= n:
                        leading -= sizes[query.last_front]
                        query.last_front -= 1
                counter.step()

    cdef inline int32_t* row_in(self, Py_ssize_t slot) noexcept nogil:
        return &self.blocks[slot >> LANE_BITS, 0, slot & (LANES - 1)]

    cdef clear(self):
        self.depths[:, :] = 0
        self.blocks[self.first_block[1]:] = INT32_MAX

    cdef void insert(self, Py_ssize_t slot, int32_t front) noexcept nogil:
        cdef const int32_t* row = self.row_in(slot)
        cdef Py_ssize_t level, block, lane, j
        for level in range(self.height + 1):
            lane, slot = slot & (LANES - 1), slot >> LANE_BITS
            block = self.first_block[level] + slot
            self.depths[block, lane] = max(self.depths[block, lane], front + 1)
            for j in range(self.columns):
                self.blocks[block, j, lane] = min(self.blocks[block, j, lane], row[j * LANES])

    cdef int32_t front_of(self, Py_ssize_t slot, FrontQuery* query) noexcept nogil:
        cdef const int32_t* row = self.row_in(slot)
        if query.row != NULL and are_copies(row, query.row, self.columns):
            return query.front
        query.row, query.front = row, 0
        self.descend(0, query.last_leaf, query)
        if query.front <= query.last_front:
            self.descend(self.height, 0, query)
        return query.front

    cdef void descend(self, Py_ssize_t level, Py_ssize_t index, FrontQuery* query) noexcept nogil:
        cdef Py_ssize_t block = self.first_block[level] + index
        cdef const int32_t* depths = &self.depths[block, 0]
        cdef uint32_t lanes = dominating_lanes(&self.blocks[block, 0, 0], depths, self.columns, query)
        cdef int lane
        while lanes and query.front <= query.last_front:
            # The deepest lane goes first, as a dominator there rules out the most others.
            lane = deepest_lane(lanes, depths) if query.last_front else lowest_bit(lanes)
            if depths[lane] <= query.front:
                return
            if level == 0:
                query.front, query.last_leaf = depths[lane], index
                return
            self.descend(level - 1, index * LANES + lane, query)
            lanes &= ~LANE_BIT[lane]


cdef inline uint32_t dominating_lanes(const int32_t* block, const int32_t* depths, Py_ssize_t columns,
                                      const FrontQuery* query) noexcept nogil:
    """Return a bit for each lane that dominates the row and is deep enough to put it in a later front.

    block : (columns, LANES), IN
    depths : (LANES,), IN
    """
    # A margin turns negative at the first test that fails. Compilers vectorise this for any processor.
    cdef int32_t margins[LANES]
    cdef Py_ssize_t j, lane
    for lane in range(LANES):
        margins[lane] = (depths[lane] - query.front - 1) | (query.row[0] - block[lane] - 1)
    for j in range(1, columns):
        for lane in range(LANES):
            margins[lane] |= query.row[j * LANES] - block[j * LANES + lane]
        if j % COLUMNS_PER_CHECK == 0 and not passing_lanes(margins):
            return 0
    return passing_lanes(margins)


cdef inline uint32_t passing_lanes(const int32_t* margins) noexcept nogil:
    """Return a bit for each margin that is not negative.

    margins : (LANES,), IN
    """
    cdef uint32_t failing = 0
    cdef Py_ssize_t lane
    for lane in range(LANES):
        failing |= (margins[lane] >> 31) & LANE_BIT[lane]
    return ~failing


cdef inline bint are_copies(const int32_t* row, const int32_t* other, Py_ssize_t columns) noexcept nogil:
    """Tell whether two rows are equal.

    row, other : (columns,) with the stride LANES, IN
    """
    cdef Py_ssize_t j
    for j in range(columns):
        if row[j * LANES] != other[j * LANES]:
            return False
    return True


cdef inline int deepest_lane(uint32_t lanes, const int32_t* depths) noexcept nogil:
    """Return the deepest of the lanes that have a bit in `lanes`.

    depths : (LANES,), IN
    """
    cdef int deepest = lowest_bit(lanes), lane
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        deepest = lane if depths[lane] > depths[deepest] else deepest
    return deepest
