"""A k-d tree for many objectives, where bounding boxes rule out little and a search scans much of the input.

It finds exactly what `KdTree` finds, and adds two things. Queries go through the tree in batches, so that a
leaf is read from memory once for all of them. And the search is filter-and-refine: each leaf also has
*quantized coordinates*, which are its values clipped to [0, 1] and rounded down to STEPS steps, in a quarter
of the bytes. Only the *candidates*, the rows that may be near enough by those, get their exact distance.
Together these make `mnn` nearly four times as quick on 20,000 rows of 30 objectives.

The filter loses no neighbour. With M objectives: clipping widens no gap, and rounding widens one by less than
a step. So an L1 distance d is at most STEPS × d + M in steps. A squared one is at most (STEPS × √d + √M)²,
and so, as 2ab ≤ a² / 256 + 256b², at most (1 + 1/256) × STEPS² × d + 257M. The sums of `Filter` only round
these down.

quantized : (leaves, 1 + objectives, LEAF_ROWS). Column 0 starts each sum: at 0, or at ABSENT for a removed
    row and an unused lane.
mean_distances : (rows,). Each row's mean squared distance to all rows.
"""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport UINT16_MAX, int32_t, uint16_t, uint32_t

from .kdtree cimport KdTree, aligned_blocks, nearest_lane
from .lanes cimport FAN_OUT, LEAF_ROWS, QuantizedQueries, Query, lowest_bit, prefetch
from .progress cimport StepCounter
from .search cimport MOST_QUERIES, Neighbours, insert_neighbour, search_radius

cdef enum:
    STEPS = 32767
    EVERY_CHILD = (1 << FAN_OUT) - 1
    ABSENT = 65535
    MOST_BATCH_VALUES = 2048
    CANDIDATES_AT_ONCE = 24
    SUMS_AT_ONCE = 4
    LEAVES_PER_TASK = 512
    VALUES_PER_CACHE_LINE = 8

# Rows on a curve or a surface have small leaves, however many objectives there are.
cdef double WIDE_SIDE = 0.1


cdef struct Candidate:
    int q
    int32_t slot
    double distance


cdef struct Batch:
    # Queries that walk the tree together. A set of them is a bit mask, and `q` numbers one of them.
    Neighbours* found
    Query queries[MOST_QUERIES]
    double values[MOST_BATCH_VALUES]
    uint32_t quantized[MOST_BATCH_VALUES]
    uint16_t limits[MOST_QUERIES]
    Candidate candidates[CANDIDATES_AT_ONCE + MOST_QUERIES * LEAF_ROWS]
    int candidate_count


@cython.final
cdef class QuantizedKdTree(KdTree):
    """If the leaves' boxes turn out to be small, it searches just as `KdTree` does.

    points : (rows, objectives), IN. The tree keeps a reference to them.
    """

    cdef uint16_t[:, :, ::1] quantized
    cdef const double[:, ::1] points
    cdef const double[::1] mean_distances
    cdef bint manhattan
    cdef double limit_per_distance, spare_limit

    def __init__(self, points, share, bint manhattan=False, int vector_bits=512):
        KdTree.__init__(self, points, share, manhattan, vector_bits)
        self.is_high_dimensional = self.objectives <= MOST_BATCH_VALUES and self.mean_side() > WIDE_SIDE
        if not self.is_high_dimensional:
            return
        self.points, self.manhattan = points, manhattan
        self.mean_distances = mean_squared_distances(points)
        self.batch_size = min(MOST_QUERIES, MOST_BATCH_VALUES // self.objectives)
        self.limit_per_distance = STEPS / 4.0 if manhattan else (1 + 1 / 256.0) * STEPS * STEPS / 65536
        self.spare_limit = self.objectives / 4.0 if manhattan else 257.0 * self.objectives / 65536
        self.quantized = aligned_blocks(self.leaves.shape[0], 1 + self.objectives, LEAF_ROWS, np.uint16)
        share(self._quantize_leaves, self.leaves.shape[0], LEAVES_PER_TASK)

    cdef double mean_side(self) noexcept nogil:
        """Return the mean side length of the leaves' bounding boxes."""
        cdef Py_ssize_t leaf
        cdef double total = 0
        cdef int j
        for leaf in range(self.leaves.shape[0]):
            for j in range(self.objectives):
                total += self.boxes[leaf // FAN_OUT, j, FAN_OUT + leaf % FAN_OUT]
                total -= self.boxes[leaf // FAN_OUT, j, leaf % FAN_OUT]
        return total / self.leaves.shape[0] / self.objectives

    def _quantize_leaves(self, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        cdef Py_ssize_t leaf
        cdef int lane, j
        with nogil:
            for leaf in range(start, stop):
                for lane in range(LEAF_ROWS):
                    self.quantized[leaf, 0, lane] = ABSENT * (leaf * LEAF_ROWS + lane >= self.row_at.shape[0])
                    for j in range(self.objectives):
                        self.quantized[leaf, 1 + j, lane] = quantize(self.leaves[leaf, j, lane])
                counter.step()

    cdef double distance_scale(self, int32_t slot) noexcept nogil:
        """With many objectives, a row that is far from all others is as much farther from its nearest."""
        return self.mean_distances[self.row_at[slot]] if self.is_high_dimensional else 1

    cdef void remove(self, int32_t slot) noexcept nogil:
        KdTree.remove(self, slot)
        if self.is_high_dimensional:
            self.quantized[slot // LEAF_ROWS, 0, slot % LEAF_ROWS] = ABSENT

    cdef void find(self, Neighbours* found, int count) noexcept nogil:
        """Search for a batch of queries in one walk through the tree.

        found : (count,), INOUT
        """
        cdef Batch batch
        cdef Query query
        cdef int q, j, first
        if not self.is_high_dimensional:
            KdTree.find(self, found, count)
            return
        batch.found, batch.candidate_count = found, 0
        for q in range(count):
            query, first = self.query_of(&found[q]), q * self.objectives
            for j in range(self.objectives):
                batch.values[first + j] = query.values[j * query.stride]
                batch.quantized[first + j] = quantize(batch.values[first + j]) * 0x10001U
            batch.queries[q] = Query(&batch.values[first], 1, self.objectives)
            if found[q].last == 0 and found[q].own_slot >= 0:
                # The row's own node gives a small radius early. Its rows are visited again later,
                # which is harmless only in a search for a single neighbour.
                self.descend(1, found[q].own_slot // (LEAF_ROWS * FAN_OUT), &query, &found[q])
            batch.limits[q] = self.limit_for(&found[q])
        self.visit_node(self.height, 0, &batch, 0xFFFFFFFFU >> (32 - count))
        self.insert_candidates(&batch)

    cdef void visit_node(self, int level, Py_ssize_t index, Batch* batch, uint32_t active) noexcept nogil:
        cdef const double* boxes = &self.boxes[self.first_node[level] + index, 0, 0]
        cdef double distances[FAN_OUT]
        cdef double totals[FAN_OUT]
        cdef double bound
        cdef uint32_t visitors[FAN_OUT]
        cdef uint32_t within, entering, waiting = 0
        cdef int q, lane
        for lane in range(FAN_OUT):
            totals[lane], visitors[lane] = 0, 0
        while active:
            q = lowest_bit(active)
            bound = search_radius(&batch.found[q])
            within = self.metric.boxes(boxes, &batch.queries[q], bound, distances)
            waiting |= within
            # Where the boxes rule out nothing for one query, they would hardly do so for the others.
            entering = active if level == 1 and within == EVERY_CHILD else 1U << q
            active &= ~entering
            for lane in range(FAN_OUT):
                totals[lane] += distances[lane]
                visitors[lane] |= entering if within & (1U << lane) else 0
        while waiting:
            # Leaves go in the order of memory, which the processor reads ahead.
            lane = lowest_bit(waiting) if level == 1 else nearest_lane(waiting, totals)
            waiting &= ~(1U << lane)
            if level == 1:
                self.filter_leaf(index * FAN_OUT + lane, batch, visitors[lane])
            else:
                self.visit_node(level - 1, index * FAN_OUT + lane, batch, visitors[lane])

    cdef inline void filter_leaf(self, Py_ssize_t leaf, Batch* batch, uint32_t active) noexcept nogil:
        """List this leaf's candidates. Those of earlier leaves are prefetched by now, and go first."""
        cdef QuantizedQueries queries = QuantizedQueries(&batch.quantized[0], &batch.limits[0],
                                                         self.objectives)
        cdef uint32_t lanes[MOST_QUERIES]
        cdef int q, lane
        cdef int32_t slot
        active = self.metric.quantized(&self.quantized[leaf, 0, 0], &queries, active, lanes)
        if batch.candidate_count >= CANDIDATES_AT_ONCE:
            self.insert_candidates(batch)
        while active:
            q = lowest_bit(active)
            active &= active - 1
            while lanes[q]:
                lane = lowest_bit(lanes[q])
                lanes[q] &= lanes[q] - 1
                if self.quantized[leaf, 0, lane] != ABSENT:
                    slot = <int32_t>(leaf * LEAF_ROWS + lane)
                    batch.candidates[batch.candidate_count] = Candidate(q, slot, 0)
                    batch.candidate_count += 1
                    self.prefetch_row(self.row_at[slot])

    cdef inline void prefetch_row(self, int32_t row) noexcept nogil:
        cdef int line
        for line in range(1 + (self.objectives - 1) // VALUES_PER_CACHE_LINE):
            prefetch(&self.points[row, line * VALUES_PER_CACHE_LINE])
        prefetch(&self.points[row, self.objectives - 1])

    cdef void insert_candidates(self, Batch* batch) noexcept nogil:
        cdef Candidate* candidate
        cdef int i
        for i in range((batch.candidate_count + SUMS_AT_ONCE - 1) // SUMS_AT_ONCE):
            self.measure_candidates(batch, i * SUMS_AT_ONCE)
        for i in range(batch.candidate_count):
            candidate = &batch.candidates[i]
            insert_neighbour(&batch.found[candidate.q], candidate.slot, candidate.distance)
            batch.limits[candidate.q] = self.limit_for(&batch.found[candidate.q])
        batch.candidate_count = 0

    cdef inline void measure_candidates(self, Batch* batch, int first) noexcept nogil:
        """Compute some exact distances side by side, as each sum waits for its previous addition."""
        cdef Candidate* candidates[SUMS_AT_ONCE]
        cdef const double* rows[SUMS_AT_ONCE]
        cdef const double* points[SUMS_AT_ONCE]
        cdef double totals[SUMS_AT_ONCE]
        cdef double gap
        cdef int i, j
        for i in range(SUMS_AT_ONCE):
            candidates[i] = &batch.candidates[min(first + i, batch.candidate_count - 1)]
            rows[i] = &self.points[self.row_at[candidates[i].slot], 0]
            points[i], totals[i] = batch.queries[candidates[i].q].values, 0
        for j in range(self.objectives):
            for i in range(SUMS_AT_ONCE):
                gap = rows[i][j] - points[i][j]
                totals[i] += fabs(gap) if self.manhattan else gap * gap
        for i in range(SUMS_AT_ONCE):
            candidates[i].distance = totals[i]

    cdef inline uint16_t limit_for(self, const Neighbours* found) noexcept nogil:
        """Return the highest sum of any row within the search radius. The 1 covers its own rounding."""
        cdef double limit = search_radius(found) * self.limit_per_distance + self.spare_limit + 1
        return <uint16_t>limit if limit < UINT16_MAX else UINT16_MAX


cdef double[::1] mean_squared_distances(const double[:, ::1] points):
    """Return each row's mean squared distance to all rows, (rows,), by way of their centroid.

    points : (rows, objectives), IN
    """
    cdef double[::1] centre = np.mean(points, axis=0), means = np.zeros(points.shape[0])
    cdef double total = 0
    cdef Py_ssize_t row, j
    for row in range(points.shape[0]):
        for j in range(points.shape[1]):
            means[row] += (points[row, j] - centre[j]) * (points[row, j] - centre[j])
        total += means[row]
    for row in range(points.shape[0]):
        means[row] += total / points.shape[0]
    return means


cdef inline uint16_t quantize(double value) noexcept nogil:
    return <uint16_t>(min(value, 1.0) * STEPS) if value > 0 else 0
