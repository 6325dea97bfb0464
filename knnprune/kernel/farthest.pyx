"""Farthest-point sampling, for the measure `fps`: keep adding the row that is farthest from the kept ones.

The method is from Gonzalez, "Clustering to Minimize the Maximum Intercluster Distance" (1985). A row's *min
distance* is its squared distance to the nearest kept row, or TAKEN if it is kept itself. `FarthestPoints`
holds these in a k-d tree, and `DistanceBlocks` in a flat array that is updated by brute force.
"""

from functools import partial

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from .blocks cimport BLOCK_ROWS, update_min_distances
from .kdtree cimport KdTree, aligned_blocks
from .lanes cimport FAN_OUT, LEAF_ROWS, Query, prefetch
from .progress cimport StepCounter

cdef double TAKEN = -1
cdef int64_t SHUFFLING_PRIME = 2654435761  # More than any count of rows.
cdef enum:
    VALUES_PER_CACHE_LINE = 8
    BLOCKS_AHEAD = 4
    BLOCKS_PER_TASK = 512


@cython.final
cdef class FarthestPoints:
    """Farthest-point sampling over the rows of a k-d tree.

    A newly kept row lowers no min distance below a child whose box is at least the child's largest min
    distance away. So most children are skipped.

    min_distances : (leaves × LEAF_ROWS,), by slot.
    max_distances : (nodes, FAN_OUT). The largest min distance below each child.
    farthest_slots : (nodes, FAN_OUT). The slot of the earliest row at that distance.
    """

    cdef KdTree tree
    cdef double[::1] min_distances
    cdef double[:, ::1] max_distances
    cdef int32_t[:, ::1] farthest_slots

    def __init__(self, KdTree tree):
        nodes = (tree.boxes.shape[0], FAN_OUT)
        self.tree = tree
        self.min_distances = np.full(tree.leaves.shape[0] * LEAF_ROWS, INFINITY)
        self.min_distances[tree.row_at.shape[0]:] = TAKEN
        self.max_distances = np.where(np.isfinite(tree.boxes[:, 0, :FAN_OUT]), INFINITY, TAKEN)
        self.farthest_slots = np.zeros(nodes, np.int32)

    def grow(self, first_rows, Py_ssize_t n, StepCounter counter):
        """Keep `first_rows` and then the farthest rows. Returns all, (n,), and counts one step a row.

        first_rows : (count,), IN. There is at least one.
        """
        is_first = np.zeros(self.tree.row_at.shape[0], bool)
        is_first[first_rows] = True
        cdef Py_ssize_t[::1] first_slots = np.flatnonzero(is_first.take(self.tree.row_at))
        cdef Py_ssize_t[::1] kept = np.empty(n, np.intp)
        cdef Py_ssize_t i
        cdef int32_t slot = 0
        cdef Query query
        cdef double distance = INFINITY
        with nogil:
            for i in range(n):
                if i < first_slots.shape[0]:
                    kept[i] = self.tree.row_at[first_slots[i]]
                    # In the tree's order, each would lower the distances of all rows that are still to come.
                    slot = <int32_t>first_slots[i * SHUFFLING_PRIME % first_slots.shape[0]]
                else:
                    kept[i] = self.tree.row_at[slot]
                self.min_distances[slot] = TAKEN
                query = self.tree.query_at(slot)
                slot = self.update_node(self.tree.height, 0, &query, slot, &distance)
                counter.step()
        return np.asarray(kept)

    cdef int32_t update_node(self, int level, Py_ssize_t index, const Query* query, int32_t taken,
                             double* largest) noexcept nogil:
        """Update a subtree for the row at `taken`. Returns its farthest slot, and sets `largest`."""
        cdef Py_ssize_t node = self.tree.first_node[level] + index, child, own_child = taken // LEAF_ROWS
        cdef double distances[FAN_OUT]
        cdef double* max_distances = &self.max_distances[node, 0]
        cdef int32_t* slots = &self.farthest_slots[node, 0]
        cdef int lane, _, best = 0
        for _ in range(1, level):
            own_child //= FAN_OUT
        self.tree.metric.boxes(&self.tree.boxes[node, 0, 0], query, INFINITY, distances)
        for lane in range(FAN_OUT):
            child = index * FAN_OUT + lane
            if distances[lane] < max_distances[lane] or child == own_child:
                if level == 1:
                    slots[lane] = self.update_leaf(child, query, slots[lane], &max_distances[lane])
                else:
                    slots[lane] = self.update_node(level - 1, child, query, taken, &max_distances[lane])
            if self.goes_first(max_distances[lane], slots[lane], max_distances[best], slots[best]):
                best = lane
        largest[0] = max_distances[best]
        return slots[best]

    cdef int32_t update_leaf(self, Py_ssize_t leaf, const Query* query, int32_t farthest,
                             double* largest) noexcept nogil:
        """As `update_node`, for a leaf whose farthest slot so far is `farthest`."""
        cdef int32_t first = <int32_t>(leaf * LEAF_ROWS)
        cdef double* min_distances = &self.min_distances[first]
        cdef double distances[LEAF_ROWS]
        cdef double most = TAKEN
        cdef int lane, best = -1
        self.tree.metric.rows(&self.tree.leaves[leaf, 0, 0], query, INFINITY, distances)
        for lane in range(LEAF_ROWS):
            min_distances[lane] = min(min_distances[lane], distances[lane])
        if min_distances[farthest % LEAF_ROWS] == largest[0]:
            return farthest
        for lane in range(LEAF_ROWS):
            most = max(most, min_distances[lane])
        for lane in range(min(LEAF_ROWS, self.tree.row_at.shape[0] - first)):
            if min_distances[lane] == most and (
                best < 0 or self.goes_first(most, first + lane, most, first + best)
            ):
                best = lane
        largest[0] = most
        return first + best

    cdef inline bint goes_first(self, double distance, int32_t slot, double rival_distance,
                                int32_t rival) noexcept nogil:
        return distance > rival_distance or (
            distance == rival_distance and self.tree.row_at[slot] < self.tree.row_at[rival]
        )


@cython.final
cdef class DistanceBlocks:
    """Rows with their min distances, stored as (count, objectives, BLOCK_ROWS).

    points : (rows, objectives), IN
    min_distances : (rows,) or a number, IN. The attribute of that name is a copy, which callers may change.
    """

    cdef double[:, :, ::1] blocks
    cdef double[::1] padded_distances
    cdef readonly object min_distances
    cdef readonly Py_ssize_t count

    def __init__(self, points, min_distances, share):
        self.count = (len(points) + BLOCK_ROWS - 1) // BLOCK_ROWS
        self.blocks = aligned_blocks(self.count, points.shape[1], BLOCK_ROWS, np.float64)
        self.padded_distances = padded = aligned_blocks(self.count, 1, BLOCK_ROWS, np.float64).ravel()
        self.min_distances = padded[:len(points)]
        padded[:len(points)], padded[len(points):] = min_distances, TAKEN
        share(partial(self._fill, points), self.count, BLOCKS_PER_TASK)

    def _fill(self, const double[:, ::1] points, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        """Copy the rows into these blocks.

        points : (rows, objectives), IN
        """
        cdef Py_ssize_t block, lane, j, row
        with nogil:
            for block in range(start, stop):
                for lane in range(BLOCK_ROWS):
                    row = min(block * BLOCK_ROWS + lane, points.shape[0] - 1)
                    for j in range(points.shape[1]):
                        self.blocks[block, j, lane] = points[row, j]
                counter.step()

    def update(self, const double[:, ::1] newly_kept, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        """Lower the min distances in these blocks. It counts one step a block.

        newly_kept : (count, objectives), IN
        """
        cdef Py_ssize_t block, objectives = self.blocks.shape[1], ahead, j
        with nogil:
            for block in range(start, stop):
                ahead = min(block + BLOCKS_AHEAD, stop - 1)
                for j in range(objectives * BLOCK_ROWS // VALUES_PER_CACHE_LINE):
                    prefetch(&self.blocks[ahead, 0, 0] + j * VALUES_PER_CACHE_LINE)
                update_min_distances(&self.blocks[block, 0, 0], &newly_kept[0, 0], newly_kept.shape[0],
                                     <int>objectives, &self.padded_distances[block * BLOCK_ROWS])
                counter.step()
