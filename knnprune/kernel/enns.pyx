"""Equal-average nearest neighbour search (ENNS) with partial distortion search (PDS).

This is the search of Kukkonen and Deb, "A Fast and Effective Method for Pruning of Non-Dominated Solutions in
Many-Objective Problems" (2006). Rows are sorted by their projection on the axis (1, ..., 1, -1), along which
a front spreads. Two rows' projections differ by at most sqrt(objectives) times their distance, so a search
walks outwards until the projections alone rule out the rest. PDS stops summing a distance as soon as it is
too large.

points : (rows, objectives), in slot order. A removed row has inf in its first column.
projections : (rows,), ascending.
"""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

from .search cimport Neighbours, NeighbourSearch, insert_neighbour, search_radius


@cython.final
cdef class Enns(NeighbourSearch):
    """A search whose queries are its own rows.

    points : (rows, objectives), IN. The values lie in [0, 1].
    """

    cdef double[:, ::1] points
    cdef double[::1] projections
    cdef double projection_error, radius_factor

    def __init__(self, points):
        self.objectives = points.shape[1]
        axis = np.ones(self.objectives)
        axis[self.objectives - 1] = -1
        projections = points.dot(axis)
        order = projections.argsort()
        self.row_at = order.astype(np.int32)
        self.points = points.take(order, axis=0)
        self.projections = projections[order]
        # These cover the rounding of two projections, summed in any order, and of one distance.
        self.projection_error = 2 * DBL_EPSILON * self.objectives * self.objectives
        self.radius_factor = self.objectives * (1 + 4 * DBL_EPSILON * (self.objectives + 2))

    cdef void find(self, Neighbours* found, int _count) noexcept nogil:
        """Search for one query, outwards from its own slot.

        found : (1,), INOUT
        """
        cdef int32_t below = found.own_slot - 1, above = found.own_slot + 1
        cdef bint descending = True, ascending = True
        while descending or ascending:
            descending = descending and below >= 0 and self.visit(below, found)
            ascending = ascending and above < self.points.shape[0] and self.visit(above, found)
            below -= 1
            above += 1

    cdef inline bint visit(self, int32_t slot, Neighbours* found) noexcept nogil:
        """Try one row as a neighbour. Returns False if neither it nor any row beyond it is near enough."""
        cdef double limit = search_radius(found), distance = 0, difference
        cdef double gap = fabs(self.projections[slot] - self.projections[found.own_slot])
        cdef int j
        gap -= self.projection_error
        if limit == 0 or (gap > 0 and gap * gap > limit * self.radius_factor):
            return False
        for j in range(self.objectives):
            difference = self.points[slot, j] - self.points[found.own_slot, j]
            distance += difference * difference
            if distance >= limit:
                return True
        insert_neighbour(found, slot, distance)
        return True

    cdef void remove(self, int32_t slot) noexcept nogil:
        self.points[slot, 0] = INFINITY
