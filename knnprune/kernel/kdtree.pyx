"""Exact nearest-neighbour search in a k-d tree with wide nodes, so that each step is one vector scan.

The search is the depth-first branch and bound of Friedman, Bentley and Finkel, "An Algorithm for Finding Best
Matches in Logarithmic Expected Time" (1977). The tree has no pointers. Leaves are level 0, and the children
of a level's node i are the next lower level's nodes from i × FAN_OUT onwards.

leaves : (leaves, objectives, LEAF_ROWS). The rows in k-d order. Removed rows and unused lanes lie at
    infinity, where no search reaches.
boxes : (nodes, objectives, 2 × FAN_OUT). The lower and then the upper ends of each node's children's bounding
    boxes. A level's nodes begin at `first_node[level]`.
"""

from functools import partial

import numpy as np

from .kdorder import kd_order

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uintptr_t

from .lanes cimport FAN_OUT, LEAF_ROWS, Metric, Query, lowest_bit
from .progress cimport StepCounter
from .search cimport MOST_QUERIES, Neighbours, NeighbourSearch, search_radius


cdef extern from "scans.h" nogil:
    Metric widest_metric(bint manhattan, int bits)

cdef enum:
    CACHE_LINE = 64
    LEAVES_PER_TASK = 512


cdef class KdTree(NeighbourSearch):
    """Distances are squared Euclidean, or L1 with `manhattan`. `vector_bits` caps the instruction set.

    points : (rows, objectives), IN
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

    def _fill_leaves(self, const double[:, ::1] points, Py_ssize_t start, Py_ssize_t stop,
                     StepCounter counter):
        """Copy the rows into these leaves.

        points : (rows, objectives), IN
        """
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
                counter.step()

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
        """Search for one query.

        found : (1,), INOUT
        """
        cdef Query query = self.query_of(found)
        self.descend(self.height, 0, &query, found)

    @cython.final
    cdef void descend(self, int level, Py_ssize_t index, const Query* query,
                      Neighbours* found) noexcept nogil:
        cdef double distances[FAN_OUT]
        cdef uint32_t within
        cdef int lane
        if level == 0:
            self.scan_leaf(index, query, found)
            return
        within = self.metric.boxes(
            &self.boxes[self.first_node[level] + index, 0, 0], query, search_radius(found), distances
        )
        if not within:
            return
        lane = nearest_lane(within, distances)
        while True:
            if distances[lane] < search_radius(found):
                self.descend(level - 1, index * FAN_OUT + lane, query, found)
            within &= ~(1U << lane)
            if not within:
                return
            lane = lowest_bit(within)

    cdef void remove(self, int32_t slot) noexcept nogil:
        self.leaves[slot // LEAF_ROWS, 0, slot % LEAF_ROWS] = INFINITY

    def measure_nearest(self, const double[:, ::1] queries, double[::1] distances, Py_ssize_t start,
                        Py_ssize_t stop, StepCounter counter, double radius=INFINITY):
        """Find each query's distance to the nearest row or, with no `queries`, each row's to another row.

        A distance beyond `radius` is given as `radius`, which saves time.

        queries : (count, objectives) or None, IN
        distances : (count,) or (rows,), OUT
        """
        cdef int32_t slots[MOST_QUERIES]
        cdef double nearest[MOST_QUERIES]
        cdef Neighbours found[MOST_QUERIES]
        cdef int count, i
        with nogil:
            while start < stop:
                count = <int>min(self.batch_size, stop - start)
                for i in range(count):
                    nearest[i] = radius
                    if queries is None:
                        found[i] = Neighbours(&nearest[i], &slots[i], 0, <int32_t>(start + i), NULL)
                    else:
                        found[i] = Neighbours(&nearest[i], &slots[i], 0, -1, &queries[start + i, 0])
                self.find(found, count)
                for i in range(count):
                    distances[self.row_at[start + i] if queries is None else start + i] = nearest[i]
                    counter.step()
                start += count


cdef aligned_blocks(Py_ssize_t blocks, int columns, int lanes, dtype):
    """Allocate (blocks, columns, lanes) values, aligned so that no vector straddles two cache lines."""
    spare = np.empty(blocks * columns * lanes + CACHE_LINE, dtype)
    cdef Py_buffer view
    PyObject_GetBuffer(spare, &view, PyBUF_SIMPLE)
    cdef uintptr_t skip = (0 - <uintptr_t>view.buf) % CACHE_LINE
    PyBuffer_Release(&view)
    return np.ndarray((blocks, columns, lanes), dtype, spare, skip)


def find_nearest_rows(KdTree tree, const double[:, ::1] queries, Py_ssize_t[::1] nearest_rows,
                      Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
    """Find each query's nearest row of the tree. A tie goes to the earliest row.

    queries : (count, objectives), IN. All distances must be finite.
    nearest_rows : (count,), OUT
    """
    cdef int rows = <int>tree.row_at.shape[0], rank
    # With one entry more than there are rows, the last stays at infinity even if all rows tie.
    cdef double[::1] distances = np.empty(rows + 1)
    cdef int32_t[::1] slots = np.empty(rows + 1, np.int32)
    cdef Neighbours found
    cdef Py_ssize_t query
    with nogil:
        for query in range(start, stop):
            found = Neighbours(&distances[0], &slots[0], 0, -1, &queries[query, 0])
            # Ask for more and more neighbours, until the last is no tie with the first.
            while found.last == 0 or distances[found.last] == distances[0]:
                found.last += min(found.last + 1, rows - found.last)
                for rank in range(found.last + 1):
                    distances[rank] = INFINITY
                tree.find(&found, 1)
            nearest_rows[query] = tree.row_at[slots[0]]
            for rank in range(1, found.last):
                if distances[rank] == distances[0]:
                    nearest_rows[query] = min(nearest_rows[query], tree.row_at[slots[rank]])
            counter.step()
