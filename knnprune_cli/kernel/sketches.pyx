"""The k-d tree for many objectives, where boxes rule out little and a search scans much of the input."""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport UINT16_MAX, int32_t, uint16_t, uint32_t

from .kdtree cimport KdTree, aligned_blocks, nearest_lane
from .lanes cimport FAN_OUT, LEAF_ROWS, Query, RoughQueries, lowest_bit, prefetch
from .pulse cimport Pulse
from .search cimport MOST_TOGETHER, Neighbours, horizon, offer

cdef enum:
    STEPS = 32767
    EVERY_CHILD = (1 << FAN_OUT) - 1
    ABSENT = 65535  # A sketch's first column starts each sum: at 0, or at this if the row is gone.
    MOST_VALUES_TOGETHER = 2048
    HITS_AT_ONCE = 24
    SUMS_AT_ONCE = 4
    LEAVES_PER_TASK = 512
    VALUES_PER_CACHE_LINE = 8

# Rows on a curve or a surface have small leaves, however many objectives there are.
cdef double WIDE_SIDE = 0.1


cdef struct Hit:
    int member
    int32_t slot
    double distance


cdef struct Party:
    # Searches that walk the tree together. A set of them is a bit mask.
    Neighbours* found
    Query queries[MOST_TOGETHER]
    double values[MOST_VALUES_TOGETHER]
    uint32_t sketches[MOST_VALUES_TOGETHER]
    uint16_t limits[MOST_TOGETHER]
    Hit hits[HITS_AT_ONCE + MOST_TOGETHER * LEAF_ROWS]
    int hit_count


@cython.final
cdef class SketchedTree(KdTree):
    """Finds what `KdTree` finds. If its leaves are wide, two things make that several times quicker.

    Searches go through the tree together, so that a leaf comes from memory once for all of them. And a leaf
    has a *sketch*: its values cut to [0, 1] and rounded down to STEPS steps, in a quarter of the bytes.
    Only the *hits*, the rows that may be near enough by their sketch, get their exact distance.

    Cutting widens no gap, and rounding widens one by less than a step. So an L1 distance d is at most
    STEPS × d + M in steps. A squared one is at most (STEPS × √d + √M)², and so, as 2ab ≤ a² / 256 + 256b²,
    at most (1 + 1/256) × STEPS² × d + 257M. The sums of `Sift` only round these down.
    """

    cdef uint16_t[:, :, ::1] sketches
    cdef const double[:, ::1] points
    cdef const double[::1] mean_distances
    cdef bint manhattan
    cdef double limit_per_distance, spare_limit

    def __init__(self, points, share, bint manhattan=False, int vector_bits=512):
        KdTree.__init__(self, points, share, manhattan, vector_bits)
        self.ranges_widely = self.objectives <= MOST_VALUES_TOGETHER and self.mean_side() > WIDE_SIDE
        if not self.ranges_widely:
            return
        self.points, self.manhattan = points, manhattan
        self.mean_distances = mean_squared_distances(points)
        self.together = min(MOST_TOGETHER, MOST_VALUES_TOGETHER // self.objectives)
        self.limit_per_distance = STEPS / 4.0 if manhattan else (1 + 1 / 256.0) * STEPS * STEPS / 65536
        self.spare_limit = self.objectives / 4.0 if manhattan else 257.0 * self.objectives / 65536
        self.sketches = aligned_blocks(self.leaves.shape[0], 1 + self.objectives, LEAF_ROWS, np.uint16)
        share(self._sketch_leaves, self.leaves.shape[0], LEAVES_PER_TASK)

    cdef double mean_side(self) noexcept nogil:
        """Of the leaves' boxes."""
        cdef Py_ssize_t leaf
        cdef double total = 0
        cdef int j
        for leaf in range(self.leaves.shape[0]):
            for j in range(self.objectives):
                total += self.boxes[leaf // FAN_OUT, j, FAN_OUT + leaf % FAN_OUT]
                total -= self.boxes[leaf // FAN_OUT, j, leaf % FAN_OUT]
        return total / self.leaves.shape[0] / self.objectives

    def _sketch_leaves(self, Py_ssize_t start, Py_ssize_t stop, Pulse pulse):
        cdef Py_ssize_t leaf
        cdef int lane, j
        with nogil:
            for leaf in range(start, stop):
                for lane in range(LEAF_ROWS):
                    self.sketches[leaf, 0, lane] = ABSENT * (leaf * LEAF_ROWS + lane >= self.row_at.shape[0])
                    for j in range(self.objectives):
                        self.sketches[leaf, 1 + j, lane] = in_steps(self.leaves[leaf, j, lane])
                pulse.beat()

    cdef double remoteness(self, int32_t slot) noexcept nogil:
        """With many objectives, a row that is far from all others is as much farther from its nearest."""
        return self.mean_distances[self.row_at[slot]] if self.ranges_widely else 1

    cdef void remove(self, int32_t slot) noexcept nogil:
        KdTree.remove(self, slot)
        if self.ranges_widely:
            self.sketches[slot // LEAF_ROWS, 0, slot % LEAF_ROWS] = ABSENT

    cdef void find(self, Neighbours* found, int count) noexcept nogil:
        cdef Party party
        cdef Query query
        cdef int member, j, first
        if not self.ranges_widely:
            KdTree.find(self, found, count)
            return
        party.found, party.hit_count = found, 0
        for member in range(count):
            query, first = self.query_of(&found[member]), member * self.objectives
            for j in range(self.objectives):
                party.values[first + j] = query.values[j * query.stride]
                party.sketches[first + j] = in_steps(party.values[first + j]) * 0x10001U
            party.queries[member] = Query(&party.values[first], 1, self.objectives)
            if found[member].last == 0 and found[member].own_slot >= 0:
                # A head start. Only a search for one row can be offered the same row twice.
                self.descend(1, found[member].own_slot // (LEAF_ROWS * FAN_OUT), &query, &found[member])
            party.limits[member] = self.limit_for(&found[member])
        self.visit_node(self.height, 0, &party, 0xFFFFFFFFU >> (32 - count))
        self.settle_hits(&party)

    cdef void visit_node(self, int level, Py_ssize_t index, Party* party, uint32_t members) noexcept nogil:
        cdef const double* boxes = &self.boxes[self.first_node[level] + index, 0, 0]
        cdef double distances[FAN_OUT]
        cdef double totals[FAN_OUT]
        cdef double bound
        cdef uint32_t visitors[FAN_OUT]
        cdef uint32_t within, going, waiting = 0
        cdef int member, lane
        for lane in range(FAN_OUT):
            totals[lane], visitors[lane] = 0, 0
        while members:
            member = lowest_bit(members)
            bound = horizon(&party.found[member])
            within = self.metric.boxes(boxes, &party.queries[member], bound, distances)
            waiting |= within
            # Where the boxes spare one search nothing, they would hardly spare the others any.
            going = members if level == 1 and within == EVERY_CHILD else 1U << member
            members &= ~going
            for lane in range(FAN_OUT):
                totals[lane] += distances[lane]
                visitors[lane] |= going if within & (1U << lane) else 0
        while waiting:
            # Leaves go in the order of memory, which the processor reads ahead.
            lane = lowest_bit(waiting) if level == 1 else nearest_lane(waiting, totals)
            waiting &= ~(1U << lane)
            if level == 1:
                self.sift_leaf(index * FAN_OUT + lane, party, visitors[lane])
            else:
                self.visit_node(level - 1, index * FAN_OUT + lane, party, visitors[lane])

    cdef inline void sift_leaf(self, Py_ssize_t leaf, Party* party, uint32_t members) noexcept nogil:
        """Settle the hits of earlier leaves, which have arrived from memory by now, and list this one's."""
        cdef RoughQueries rough = RoughQueries(&party.sketches[0], &party.limits[0], self.objectives)
        cdef uint32_t lanes[MOST_TOGETHER]
        cdef int member, lane
        cdef int32_t slot
        members = self.metric.sketches(&self.sketches[leaf, 0, 0], &rough, members, lanes)
        if party.hit_count >= HITS_AT_ONCE:
            self.settle_hits(party)
        while members:
            member = lowest_bit(members)
            members &= members - 1
            while lanes[member]:
                lane = lowest_bit(lanes[member])
                lanes[member] &= lanes[member] - 1
                if self.sketches[leaf, 0, lane] != ABSENT:
                    slot = <int32_t>(leaf * LEAF_ROWS + lane)
                    party.hits[party.hit_count] = Hit(member, slot, 0)
                    party.hit_count += 1
                    self.prefetch_row(self.row_at[slot])

    cdef inline void prefetch_row(self, int32_t row) noexcept nogil:
        cdef int line
        for line in range(1 + (self.objectives - 1) // VALUES_PER_CACHE_LINE):
            prefetch(&self.points[row, line * VALUES_PER_CACHE_LINE])
        prefetch(&self.points[row, self.objectives - 1])

    cdef void settle_hits(self, Party* party) noexcept nogil:
        cdef Hit* hit
        cdef int i
        for i in range((party.hit_count + SUMS_AT_ONCE - 1) // SUMS_AT_ONCE):
            self.measure_hits(party, i * SUMS_AT_ONCE)
        for i in range(party.hit_count):
            hit = &party.hits[i]
            offer(&party.found[hit.member], hit.slot, hit.distance)
            party.limits[hit.member] = self.limit_for(&party.found[hit.member])
        party.hit_count = 0

    cdef inline void measure_hits(self, Party* party, int first) noexcept nogil:
        """A sum in column order waits for each addition, so several run side by side."""
        cdef Hit* hits[SUMS_AT_ONCE]
        cdef const double* rows[SUMS_AT_ONCE]
        cdef const double* points[SUMS_AT_ONCE]
        cdef double totals[SUMS_AT_ONCE]
        cdef double gap
        cdef int i, j
        for i in range(SUMS_AT_ONCE):
            hits[i] = &party.hits[min(first + i, party.hit_count - 1)]
            rows[i] = &self.points[self.row_at[hits[i].slot], 0]
            points[i], totals[i] = party.queries[hits[i].member].values, 0
        for j in range(self.objectives):
            for i in range(SUMS_AT_ONCE):
                gap = rows[i][j] - points[i][j]
                totals[i] += fabs(gap) if self.manhattan else gap * gap
        for i in range(SUMS_AT_ONCE):
            hits[i].distance = totals[i]

    cdef inline uint16_t limit_for(self, const Neighbours* found) noexcept nogil:
        """No row within the horizon has a higher sum. The one more covers the limit's own rounding."""
        cdef double limit = horizon(found) * self.limit_per_distance + self.spare_limit + 1
        return <uint16_t>limit if limit < UINT16_MAX else UINT16_MAX


cdef double[::1] mean_squared_distances(const double[:, ::1] points):
    """From each row to all rows: its squared distance from their centre, plus the mean of those."""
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


cdef inline uint16_t in_steps(double value) noexcept nogil:
    return <uint16_t>(min(value, 1.0) * STEPS) if value > 0 else 0
