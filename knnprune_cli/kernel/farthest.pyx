"""Farthest-point inclusion, for the measure `fps`."""

from functools import partial

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from .blocks cimport BLOCK_ROWS, narrow_block
from .kdtree cimport KdTree, aligned_blocks
from .lanes cimport FAN_OUT, LEAF_ROWS, Query, prefetch
from .pulse cimport Pulse

cdef double TAKEN = -1
cdef int64_t SHUFFLING_PRIME = 2654435761  # More than any count of rows.
cdef enum:
    LINE = 8  # Values in a cache line.
    BLOCKS_AHEAD = 4
    BLOCKS_PER_TASK = 512


@cython.final
cdef class Inclusion:
    """Each row's *gap*, the squared distance to its nearest kept row, over a k-d tree.

    Invariant: a node knows, for each child, the widest gap below it and the earliest row with that gap.
    A newly kept row narrows no gap in a child whose box is at least that far away, so most are skipped.
    """

    cdef KdTree tree
    cdef double[::1] gaps
    cdef double[:, ::1] widest_gaps
    cdef int32_t[:, ::1] widest_slots

    def __init__(self, KdTree tree):
        nodes = (tree.boxes.shape[0], FAN_OUT)
        self.tree = tree
        self.gaps = np.full(tree.leaves.shape[0] * LEAF_ROWS, INFINITY)
        self.gaps[tree.row_at.shape[0]:] = TAKEN
        self.widest_gaps = np.where(np.isfinite(tree.boxes[:, 0, :FAN_OUT]), INFINITY, TAKEN)
        self.widest_slots = np.zeros(nodes, np.int32)

    def grow(self, first_rows, Py_ssize_t n, Pulse pulse):
        """Keep `first_rows` and then the farthest rows, `n` in all. One beat a row."""
        is_first = np.zeros(self.tree.row_at.shape[0], bool)
        is_first[first_rows] = True
        cdef Py_ssize_t[::1] first_slots = np.flatnonzero(is_first.take(self.tree.row_at))
        cdef Py_ssize_t[::1] kept = np.empty(n, np.intp)
        cdef Py_ssize_t i
        cdef int32_t slot = 0
        cdef Query query
        cdef double gap = INFINITY
        with nogil:
            for i in range(n):
                if i < first_slots.shape[0]:
                    kept[i] = self.tree.row_at[first_slots[i]]
                    # In the tree's order, each would narrow the gaps of all the space that is still to come.
                    slot = <int32_t>first_slots[i * SHUFFLING_PRIME % first_slots.shape[0]]
                else:
                    kept[i] = self.tree.row_at[slot]
                self.gaps[slot] = TAKEN
                query = self.tree.query_at(slot)
                slot = self.narrow_node(self.tree.height, 0, &query, slot, &gap)
                pulse.beat()
        return np.asarray(kept)

    cdef int32_t narrow_node(self, int level, Py_ssize_t index, const Query* query, int32_t taken,
                             double* widest) noexcept nogil:
        """Narrow the gaps below a node for the row at `taken`. Gives the widest left, and its slot."""
        cdef Py_ssize_t node = self.tree.first_node[level] + index, child, holder = taken // LEAF_ROWS
        cdef double distances[FAN_OUT]
        cdef double* gaps = &self.widest_gaps[node, 0]
        cdef int32_t* slots = &self.widest_slots[node, 0]
        cdef int lane, _, best = 0
        for _ in range(1, level):
            holder //= FAN_OUT
        self.tree.metric.boxes(&self.tree.boxes[node, 0, 0], query, INFINITY, distances)
        for lane in range(FAN_OUT):
            child = index * FAN_OUT + lane
            if distances[lane] < gaps[lane] or child == holder:
                if level == 1:
                    slots[lane] = self.narrow_leaf(child, query, slots[lane], &gaps[lane])
                else:
                    slots[lane] = self.narrow_node(level - 1, child, query, taken, &gaps[lane])
            if self.goes_first(gaps[lane], slots[lane], gaps[best], slots[best]):
                best = lane
        widest[0] = gaps[best]
        return slots[best]

    cdef int32_t narrow_leaf(self, Py_ssize_t leaf, const Query* query, int32_t leader,
                             double* widest) noexcept nogil:
        cdef int32_t first = <int32_t>(leaf * LEAF_ROWS)
        cdef double* gaps = &self.gaps[first]
        cdef double distances[LEAF_ROWS]
        cdef double most = TAKEN
        cdef int lane, best = -1
        self.tree.metric.rows(&self.tree.leaves[leaf, 0, 0], query, INFINITY, distances)
        for lane in range(LEAF_ROWS):
            gaps[lane] = min(gaps[lane], distances[lane])
        if gaps[leader % LEAF_ROWS] == widest[0]:
            return leader
        for lane in range(LEAF_ROWS):
            most = max(most, gaps[lane])
        for lane in range(min(LEAF_ROWS, self.tree.row_at.shape[0] - first)):
            if gaps[lane] == most and (best < 0 or self.goes_first(most, first + lane, most, first + best)):
                best = lane
        widest[0] = most
        return first + best

    cdef inline bint goes_first(self, double gap, int32_t slot, double rival_gap,
                                int32_t rival) noexcept nogil:
        return gap > rival_gap or (gap == rival_gap and self.tree.row_at[slot] < self.tree.row_at[rival])


@cython.final
cdef class Blocks:
    """Rows that are in no tree, with their `gaps`. They lie column-wise, BLOCK_ROWS at a time."""

    cdef double[:, :, ::1] blocks
    cdef double[::1] padded_gaps
    cdef readonly object gaps
    cdef readonly Py_ssize_t count

    def __init__(self, points, gaps, share):
        self.count = (len(points) + BLOCK_ROWS - 1) // BLOCK_ROWS
        self.blocks = aligned_blocks(self.count, points.shape[1], BLOCK_ROWS, np.float64)
        self.padded_gaps = padded = aligned_blocks(self.count, 1, BLOCK_ROWS, np.float64).ravel()
        self.gaps = padded[:len(points)]
        padded[:len(points)], padded[len(points):] = gaps, TAKEN
        share(partial(self._fill, points), self.count, BLOCKS_PER_TASK)

    def _fill(self, const double[:, ::1] points, Py_ssize_t start, Py_ssize_t stop, Pulse pulse):
        cdef Py_ssize_t block, lane, j, row
        with nogil:
            for block in range(start, stop):
                for lane in range(BLOCK_ROWS):
                    row = min(block * BLOCK_ROWS + lane, points.shape[0] - 1)
                    for j in range(points.shape[1]):
                        self.blocks[block, j, lane] = points[row, j]
                pulse.beat()

    def narrow(self, const double[:, ::1] newcomers, Py_ssize_t start, Py_ssize_t stop, Pulse pulse):
        """Narrow the gaps in some blocks for the newly kept rows. One beat a block."""
        cdef Py_ssize_t block, objectives = self.blocks.shape[1], j
        with nogil:
            for block in range(start, stop):
                for j in range(objectives * BLOCK_ROWS // LINE):
                    prefetch(&self.blocks[min(block + BLOCKS_AHEAD, stop - 1), 0, 0] + j * LINE)
                narrow_block(&self.blocks[block, 0, 0], &newcomers[0, 0], newcomers.shape[0], <int>objectives,
                             &self.padded_gaps[block * BLOCK_ROWS])
                pulse.beat()
