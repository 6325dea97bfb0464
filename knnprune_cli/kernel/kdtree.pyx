"""A k-d tree with wide nodes, so that each step of a search is one vector scan."""

from functools import partial

import numpy as np

from .kdorder import kd_order

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uintptr_t

from .lanes cimport FAN_OUT, LEAF_ROWS, Metric, Query, lowest_bit
from .pulse cimport Pulse
from .search cimport MOST_TOGETHER, Neighbours, Search, horizon


cdef extern from "scans.h" nogil:
    Metric widest_metric(bint manhattan, int bits)

cdef enum:
    CACHE_LINE = 64
    LEAVES_PER_TASK = 512


cdef class KdTree(Search):
    """Rows in k-d order, in leaves of LEAF_ROWS, under nodes that hold their FAN_OUT children's boxes.

    Leaves are level 0. The children of a level's node i are the next lower level's i × FAN_OUT and onwards.
    Removed rows and unused places lie at infinity, where no search reaches. Distances are squared Euclidean,
    or L1 with `manhattan`. `vector_bits` caps the instruction set.
    """

    def __init__(self, points, share, bint manhattan=False, int vector_bits=512):
        cdef Py_ssize_t leaves = (len(points) + LEAF_ROWS - 1) // LEAF_ROWS, nodes = 0, width = leaves, index
        cdef int level
        self.objectives = points.shape[1]
        self.metric = widest_metric(manhattan, vector_bits)
        self.row_at = kd_order(points, share)
        while width > 1 or self.height == 0:
            self.height += 1
            self.first_node[self.height] = nodes
            width = (width + FAN_OUT - 1) // FAN_OUT
            nodes += width
        self.first_node[self.height + 1] = nodes
        self.leaves = aligned_blocks(leaves, self.objectives, LEAF_ROWS, np.float64)
        self.boxes = aligned_blocks(nodes, self.objectives, 2 * FAN_OUT, np.float64)
        self.empty_boxes()
        share(partial(self._fill_leaves, points), leaves, LEAVES_PER_TASK)
        for level in range(1, self.height):
            for index in range(self.first_node[level + 1] - self.first_node[level]):
                self.enclose(level, index)

    @cython.final
    cdef void empty_boxes(self) noexcept nogil:
        cdef Py_ssize_t node
        cdef int j, lane
        for node in range(self.boxes.shape[0]):
            for j in range(self.objectives):
                for lane in range(FAN_OUT):
                    self.boxes[node, j, lane], self.boxes[node, j, FAN_OUT + lane] = INFINITY, -INFINITY

    def _fill_leaves(self, const double[:, ::1] points, Py_ssize_t start, Py_ssize_t stop, Pulse pulse):
        cdef Py_ssize_t leaf, slot
        cdef int lane, j
        with nogil:
            for leaf in range(start, stop):
                for lane in range(LEAF_ROWS):
                    slot = leaf * LEAF_ROWS + lane
                    for j in range(self.objectives):
                        self.leaves[leaf, j, lane] = (
                            points[self.row_at[slot], j] if slot < points.shape[0] else INFINITY
                        )
                self.enclose(0, leaf)
                pulse.beat()

    @cython.final
    cdef void enclose(self, int level, Py_ssize_t index) noexcept nogil:
        """Record a leaf's or a node's bounding box in its parent."""
        cdef Py_ssize_t parent = self.first_node[level + 1] + index // FAN_OUT
        cdef double low, high
        cdef int j, lane
        for j in range(self.objectives):
            low, high = INFINITY, -INFINITY
            if level == 0:
                for lane in range(min(LEAF_ROWS, self.row_at.shape[0] - index * LEAF_ROWS)):
                    low = min(low, self.leaves[index, j, lane])
                    high = max(high, self.leaves[index, j, lane])
            else:
                for lane in range(FAN_OUT):
                    low = min(low, self.boxes[self.first_node[level] + index, j, lane])
                    high = max(high, self.boxes[self.first_node[level] + index, j, FAN_OUT + lane])
            self.boxes[parent, j, index % FAN_OUT] = low
            self.boxes[parent, j, FAN_OUT + index % FAN_OUT] = high

    cdef void find(self, Neighbours* found, int _count) noexcept nogil:
        cdef Query query = self.query_of(found)
        self.descend(self.height, 0, &query, found)

    @cython.final
    cdef void descend(self, int level, Py_ssize_t index, const Query* query,
                      Neighbours* found) noexcept nogil:
        cdef double distances[FAN_OUT]
        cdef uint32_t within
        cdef int lane
        if level == 0:
            self.offer_leaf(index, query, found)
            return
        within = self.metric.boxes(
            &self.boxes[self.first_node[level] + index, 0, 0], query, horizon(found), distances
        )
        if not within:
            return
        lane = nearest_lane(within, distances)
        while True:
            if distances[lane] < horizon(found):
                self.descend(level - 1, index * FAN_OUT + lane, query, found)
            within &= ~(1U << lane)
            if not within:
                return
            lane = lowest_bit(within)

    cdef void remove(self, int32_t slot) noexcept nogil:
        self.leaves[slot // LEAF_ROWS, 0, slot % LEAF_ROWS] = INFINITY

    def measure_nearest(self, const double[:, ::1] queries, double[::1] distances,
                        Py_ssize_t start, Py_ssize_t stop, Pulse pulse, double reach=INFINITY):
        """Write each query's distance to the nearest row; with no `queries`, each row's to another.

        A distance beyond `reach` is given as `reach`, which saves time.
        """
        cdef int32_t slots[MOST_TOGETHER]
        cdef double nearest[MOST_TOGETHER]
        cdef Neighbours found[MOST_TOGETHER]
        cdef int count, i
        with nogil:
            while start < stop:
                count = <int>min(self.together, stop - start)
                for i in range(count):
                    nearest[i] = reach
                    if queries is None:
                        found[i] = Neighbours(&nearest[i], &slots[i], 0, <int32_t>(start + i), NULL)
                    else:
                        found[i] = Neighbours(&nearest[i], &slots[i], 0, -1, &queries[start + i, 0])
                self.find(found, count)
                for i in range(count):
                    distances[self.row_at[start + i] if queries is None else start + i] = nearest[i]
                    pulse.beat()
                start += count


cdef aligned_blocks(Py_ssize_t blocks, int columns, int lanes, dtype):
    """A vector load that straddles two cache lines costs double."""
    spare = np.empty(blocks * columns * lanes + CACHE_LINE, dtype)
    cdef Py_buffer view
    PyObject_GetBuffer(spare, &view, PyBUF_SIMPLE)
    cdef uintptr_t skip = (0 - <uintptr_t>view.buf) % CACHE_LINE
    PyBuffer_Release(&view)
    return np.ndarray((blocks, columns, lanes), dtype, spare, skip)
