"""The k-medoids local search of `igd`, `igd+` and sampled `hv`, without a matrix of costs.

The kept rows are the *medoids*. Each *point* costs as much as its nearest medoid does, and the sum over the
points is to be low. For `igd` and `igd+` the points are the reference set, and for `hv` they are rays. `swap`
is FasterPAM, from Schubert and Rousseeuw, "Fast and Eager k-Medoids Clustering" (2021). All costs are
float32, and are defined in `blocks.h`.

point_blocks, medoid_blocks : (blocks, objectives, BLOCK_ROWS). The coordinates, column-wise.
boxes : (blocks, 2, objectives). The bounding box of each block of points.
nearest, costs : (blocks, NEAREST_MEDOIDS, BLOCK_ROWS). Each point's nearest medoids, as positions in
    `medoids`, and their costs, cheapest first. An *entry* is a flat index into these two.
first_entry, next_entry : (n + 1,) and (entries,). For each medoid, a linked list of its entries.
removal_losses, trial_losses : (n + 1,). How much the total cost would rise without each medoid.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint8_t

from .blocks cimport (BLOCK_ROWS, NEAREST_MEDOIDS, Cost, add_savings, lanes_below, lanes_below_one,
                      lanes_with, pair_costs, insert_medoid)
from .lanes cimport lowest_bit
from .progress cimport StepCounter


@cython.final
cdef class Assignment:
    """The nearest medoids of each point.

    Where there are too few medoids, the dummy medoid n stands in, at the cost `ceiling`. `swap` and
    `move_locally` need `assign` to have run. They move neither the first `fixed` medoids, nor any to a row
    that is `taken`.

    rows : (rows, objectives), IN. The rows that may be medoids.
    medoids : (n,), INOUT. Numbers of those rows. A random order is the quickest.
    points : (points, objectives), IN. They are negated. The k-d order is the quickest.
    """

    cdef Cost cost
    cdef float ceiling
    cdef int objectives
    cdef const float[:, ::1] rows, points
    cdef Py_ssize_t[::1] medoids, first_entry, next_entry
    cdef double[::1] removal_losses, trial_losses
    cdef float[:, :, ::1] point_blocks, medoid_blocks, candidate_block, boxes
    cdef readonly float[:, :, ::1] costs
    cdef readonly int32_t[:, :, ::1] nearest

    def __init__(self, Cost cost, float ceiling, rows, medoids, points):
        cdef Py_ssize_t medoid, n = len(medoids), blocks = (len(points) + BLOCK_ROWS - 1) // BLOCK_ROWS
        self.cost, self.ceiling, self.rows, self.medoids, self.points = cost, ceiling, rows, medoids, points
        self.objectives = <int>self.rows.shape[1]
        self.point_blocks = np.zeros((blocks, self.objectives, BLOCK_ROWS), "f")
        self.medoid_blocks = np.zeros((n // BLOCK_ROWS + 1, self.objectives, BLOCK_ROWS), "f")
        self.candidate_block = np.empty((1, self.objectives, BLOCK_ROWS), "f")
        self.boxes = np.empty((blocks, 2, self.objectives), "f")
        self.costs = np.empty((blocks, NEAREST_MEDOIDS, BLOCK_ROWS), "f")
        self.nearest = np.empty((blocks, NEAREST_MEDOIDS, BLOCK_ROWS), "i")
        self.removal_losses, self.trial_losses = np.empty((2, n + 1))
        self.first_entry = np.empty(n + 1, "p")
        self.next_entry = np.empty(blocks * NEAREST_MEDOIDS * BLOCK_ROWS, "p")
        for medoid in range(n):
            self.set_medoid(medoid, self.medoids[medoid])

    def assign(self, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        """Find the nearest medoids for these blocks of points."""
        cdef Py_ssize_t block
        with nogil:
            for block in range(start, stop):
                self.fill_block(block)
                self.assign_block(block)
                counter.step()

    def sum_savings(self, const float[::1] limits, double[::1] totals, Py_ssize_t start, Py_ssize_t stop,
                    StepCounter counter):
        """Add to each point's total by how much each medoid's cost is below that medoid's limit.

        limits : (n,), IN
        totals : (blocks × BLOCK_ROWS,), INOUT
        """
        cdef Py_ssize_t block, medoid
        cdef float found[BLOCK_ROWS]
        with nogil:
            for block in range(start, stop):
                self.fill_block(block)
                for medoid in range(self.medoids.shape[0]):
                    self.costs_to(&self.point_blocks[block, 0, 0], &self.rows[self.medoids[medoid], 0], found)
                    add_savings(found, limits[medoid], &totals[block * BLOCK_ROWS])
                counter.step()

    def swap(self, const Py_ssize_t[::1] candidates, Py_ssize_t fixed, uint8_t[::1] taken,
             StepCounter counter):
        """Let each candidate replace the medoid whose removal then costs least, if that lowers the total.

        A candidate takes one pass over the points.

        candidates : (count,), IN
        taken : (rows,), INOUT. Whether each row is a medoid.
        """
        cdef Py_ssize_t i, row, medoid, cheapest_to_remove
        cdef double saving
        with nogil:
            self.find_losses()
            for i in range(candidates.shape[0]):
                row = candidates[i]
                if taken[row]:
                    continue
                saving, cheapest_to_remove = self.try_candidate(row), fixed
                for medoid in range(fixed, self.medoids.shape[0]):
                    if self.trial_losses[medoid] < self.trial_losses[cheapest_to_remove]:
                        cheapest_to_remove = medoid
                if self.trial_losses[cheapest_to_remove] < saving:
                    self.move(cheapest_to_remove, row, &taken[0])
                    self.reassign(cheapest_to_remove)
                    self.find_losses()
                counter.step()

    def move_locally(self, const Py_ssize_t[:, ::1] candidates, Py_ssize_t fixed, uint8_t[::1] taken,
                     StepCounter counter):
        """Move each medoid to the best of its own candidates, if that lowers the total.

        Only the points that list the medoid among their nearest are counted. That is quick, and can only
        understate what a move saves. It leaves `costs` unsorted, so `swap` must not follow.

        candidates : (n, BLOCK_ROWS), IN
        taken : (rows,), INOUT. Whether each row is a medoid.
        """
        cdef Py_ssize_t medoid, row
        with nogil:
            self.link_entries()
            for medoid in range(fixed, self.medoids.shape[0]):
                row = self.best_candidate(medoid, &candidates[medoid, 0], &taken[0], counter)
                if row != self.medoids[medoid]:
                    self.move(medoid, row, &taken[0])
                    self.update_costs(medoid)

    cdef inline void costs_to(self, const float* block, const float* point, float* found) noexcept nogil:
        """Compute the cost between each lane of a block and one point.

        block : (objectives, BLOCK_ROWS), IN
        point : (objectives,), IN
        found : (BLOCK_ROWS,), OUT
        """
        pair_costs(self.cost, block, point, point, self.objectives, found)

    cdef inline void to_lane(self, Py_ssize_t row, float* lane) noexcept nogil:
        """Copy a row into one lane of a block.

        lane : (objectives,) with the stride BLOCK_ROWS, OUT
        """
        cdef int j
        for j in range(self.objectives):
            lane[j * BLOCK_ROWS] = self.rows[row, j]

    cdef void set_medoid(self, Py_ssize_t medoid, Py_ssize_t row) noexcept nogil:
        self.medoids[medoid] = row
        self.to_lane(row, &self.medoid_blocks[medoid // BLOCK_ROWS, 0, medoid % BLOCK_ROWS])

    cdef void move(self, Py_ssize_t medoid, Py_ssize_t row, uint8_t* taken) noexcept nogil:
        """Move a medoid to another row.

        taken : (rows,), INOUT
        """
        taken[self.medoids[medoid]], taken[row] = False, True
        self.set_medoid(medoid, row)

    cdef void fill_block(self, Py_ssize_t block) noexcept nogil:
        """Copy a block's points into its lanes, and find the box around them."""
        cdef Py_ssize_t first = block * BLOCK_ROWS, lane
        cdef float value, low, high
        cdef int j
        for j in range(self.objectives):
            low = high = self.points[first, j]
            for lane in range(min(BLOCK_ROWS, self.points.shape[0] - first)):
                value = self.point_blocks[block, j, lane] = self.points[first + lane, j]
                low, high = min(low, value), max(high, value)
            self.boxes[block, 0, j], self.boxes[block, 1, j] = low, high

    cdef void assign_block(self, Py_ssize_t block) noexcept nogil:
        """Assign a block of points. A medoid is skipped if its cost to their box is already too high."""
        cdef Py_ssize_t n = self.medoids.shape[0], points = self.points.shape[0] - block * BLOCK_ROWS
        cdef Py_ssize_t batch, medoid, rank, lane
        cdef float bounds[BLOCK_ROWS]
        cdef float found[BLOCK_ROWS]
        cdef float highest = self.ceiling
        cdef uint32_t mask
        for rank in range(NEAREST_MEDOIDS):
            for lane in range(BLOCK_ROWS):
                # No medoid can undercut the lanes that pad the last block.
                self.costs[block, rank, lane] = self.ceiling if lane < points else -INFINITY
                self.nearest[block, rank, lane] = <int32_t>n
        for batch in range(self.medoid_blocks.shape[0]):
            pair_costs(self.cost, &self.medoid_blocks[batch, 0, 0], &self.boxes[block, 0, 0],
                       &self.boxes[block, 1, 0], self.objectives, bounds)
            mask = lanes_below_one(bounds, highest)
            while mask:
                medoid = batch * BLOCK_ROWS + lowest_bit(mask)
                mask &= mask - 1
                if medoid < n and bounds[medoid % BLOCK_ROWS] < highest:
                    self.costs_to(&self.point_blocks[block, 0, 0], &self.rows[self.medoids[medoid], 0], found)
                    highest = insert_medoid(<int32_t>medoid, found, &self.costs[block, 0, 0],
                                            &self.nearest[block, 0, 0])

    cdef void assign_point(self, Py_ssize_t block, Py_ssize_t lane) noexcept nogil:
        cdef Py_ssize_t n = self.medoids.shape[0], batch, medoid, rank
        cdef float* costs = &self.costs[block, 0, lane]
        cdef int32_t* nearest = &self.nearest[block, 0, lane]
        cdef float found[BLOCK_ROWS]
        for rank in range(NEAREST_MEDOIDS):
            costs[rank * BLOCK_ROWS], nearest[rank * BLOCK_ROWS] = self.ceiling, <int32_t>n
        for batch in range(self.medoid_blocks.shape[0]):
            self.costs_to(&self.medoid_blocks[batch, 0, 0], &self.points[block * BLOCK_ROWS + lane, 0], found)
            for medoid in range(batch * BLOCK_ROWS, min((batch + 1) * BLOCK_ROWS, n)):
                rank = (NEAREST_MEDOIDS - 1) * BLOCK_ROWS
                if found[medoid % BLOCK_ROWS] < costs[rank]:
                    while rank > 0 and found[medoid % BLOCK_ROWS] < costs[rank - BLOCK_ROWS]:
                        costs[rank], nearest[rank] = costs[rank - BLOCK_ROWS], nearest[rank - BLOCK_ROWS]
                        rank -= BLOCK_ROWS
                    costs[rank], nearest[rank] = found[medoid % BLOCK_ROWS], <int32_t>medoid

    cdef void reassign(self, Py_ssize_t medoid) noexcept nogil:
        """Update all points' nearest medoids after one medoid has moved."""
        cdef Py_ssize_t block, rank
        cdef float found[BLOCK_ROWS]
        cdef uint32_t affected
        for block in range(self.costs.shape[0]):
            affected = 0
            for rank in range(NEAREST_MEDOIDS):
                affected |= lanes_with(&self.nearest[block, rank, 0], <int32_t>medoid)
            self.costs_to(&self.point_blocks[block, 0, 0], &self.rows[self.medoids[medoid], 0], found)
            insert_medoid(<int32_t>medoid, found, &self.costs[block, 0, 0], &self.nearest[block, 0, 0])
            while affected:
                self.assign_point(block, lowest_bit(affected))
                affected &= affected - 1

    cdef void find_losses(self) noexcept nogil:
        """Compute how much the total cost would rise without each medoid."""
        cdef Py_ssize_t medoid, block, lane
        for medoid in range(self.removal_losses.shape[0]):
            self.removal_losses[medoid] = 0
        for block in range(self.costs.shape[0]):
            for lane in range(min(BLOCK_ROWS, self.points.shape[0] - block * BLOCK_ROWS)):
                medoid = self.nearest[block, 0, lane]
                self.removal_losses[medoid] += self.costs[block, 1, lane] - self.costs[block, 0, lane]

    cdef double try_candidate(self, Py_ssize_t row) noexcept nogil:
        """Return what a further medoid at `row` would save. `trial_losses` gets the losses with it."""
        cdef Py_ssize_t medoid, block
        cdef float found[BLOCK_ROWS]
        cdef float first, second
        cdef double saving = 0
        cdef uint32_t mask
        cdef int lane
        for medoid in range(self.removal_losses.shape[0]):
            self.trial_losses[medoid] = self.removal_losses[medoid]
        for block in range(self.costs.shape[0]):
            self.costs_to(&self.point_blocks[block, 0, 0], &self.rows[row, 0], found)
            mask = lanes_below(found, &self.costs[block, 1, 0])
            while mask:
                lane = lowest_bit(mask)
                mask &= mask - 1
                first, second = self.costs[block, 0, lane], self.costs[block, 1, lane]
                saving += first - min(found[lane], first)
                self.trial_losses[self.nearest[block, 0, lane]] -= second - max(found[lane], first)
        return saving

    cdef void link_entries(self) noexcept nogil:
        """Build each medoid's list of entries."""
        cdef const int32_t* nearest = &self.nearest[0, 0, 0]
        cdef Py_ssize_t medoid, entry
        for medoid in range(self.first_entry.shape[0]):
            self.first_entry[medoid] = -1
        for entry in range(self.next_entry.shape[0] - 1, -1, -1):
            medoid = nearest[entry]
            self.next_entry[entry], self.first_entry[medoid] = self.first_entry[medoid], entry

    cdef inline const float* point_of(self, Py_ssize_t entry) noexcept nogil:
        return &self.points[entry // (NEAREST_MEDOIDS * BLOCK_ROWS) * BLOCK_ROWS + entry % BLOCK_ROWS, 0]

    cdef Py_ssize_t best_candidate(self, Py_ssize_t medoid, const Py_ssize_t* candidates,
                                   const uint8_t* taken, StepCounter counter) except -1 nogil:
        """Return the row, of the medoid's own and the candidates, that saves its points the most.

        candidates : (BLOCK_ROWS,), IN
        taken : (rows,), IN
        """
        cdef Py_ssize_t row = self.medoids[medoid], entry = self.first_entry[medoid], lane
        cdef const float* costs = &self.costs[0, 0, 0]
        cdef float found[BLOCK_ROWS]
        cdef double savings[BLOCK_ROWS]
        cdef double most = 0
        cdef float limit
        for lane in range(BLOCK_ROWS):
            self.to_lane(candidates[lane], &self.candidate_block[0, 0, lane])
            savings[lane] = 0
        while entry >= 0:
            limit = cheapest_other(costs, entry)
            most += limit - min(costs[entry], limit)
            self.costs_to(&self.candidate_block[0, 0, 0], self.point_of(entry), found)
            add_savings(found, limit, savings)
            entry = self.next_entry[entry]
        for lane in range(BLOCK_ROWS):
            if savings[lane] > most and not taken[candidates[lane]]:
                row, most = candidates[lane], savings[lane]
        counter.step()
        return row

    cdef void update_costs(self, Py_ssize_t medoid) noexcept nogil:
        cdef Py_ssize_t entry = self.first_entry[medoid]
        cdef float* costs = &self.costs[0, 0, 0]
        cdef float found[BLOCK_ROWS]
        while entry >= 0:
            self.costs_to(&self.medoid_blocks[medoid // BLOCK_ROWS, 0, 0], self.point_of(entry), found)
            costs[entry], entry = found[medoid % BLOCK_ROWS], self.next_entry[entry]


cdef inline float cheapest_other(const float* costs, Py_ssize_t entry) noexcept nogil:
    """Return what the point of an entry would cost without that entry's medoid.

    costs : (entries,), IN
    """
    cdef Py_ssize_t own = entry // BLOCK_ROWS % NEAREST_MEDOIDS, rank
    cdef float least = INFINITY
    for rank in range(1, NEAREST_MEDOIDS):
        least = min(least, costs[entry + ((own + rank) % NEAREST_MEDOIDS - own) * BLOCK_ROWS])
    return least
