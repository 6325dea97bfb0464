cimport cython
from libc.stdint cimport int32_t, uint32_t

from .lanes cimport LEAF_ROWS, Metric, Query, lowest_bit
from .search cimport Neighbours, NeighbourSearch, insert_neighbour, search_radius

cdef enum:
    MOST_LEVELS = 12


cdef inline int nearest_lane(uint32_t lanes, const double* distances) noexcept nogil:
    """Return the child to visit first. It is the nearest, which shrinks the search radius the most.

    distances : (FAN_OUT,), IN. Only those with a bit in `lanes` count.
    """
    cdef uint32_t rest = lanes & (lanes - 1)
    cdef int nearest = lowest_bit(lanes), other
    while rest:
        other = lowest_bit(rest)
        rest &= rest - 1
        nearest = other if distances[other] < distances[nearest] else nearest
    return nearest


cdef aligned_blocks(Py_ssize_t blocks, int columns, int lanes, dtype)


cdef class KdTree(NeighbourSearch):
    cdef double[:, :, ::1] leaves
    cdef double[:, :, ::1] boxes
    cdef Py_ssize_t first_node[MOST_LEVELS]
    cdef int height
    cdef Metric metric

    @cython.final
    cdef void descend(self, int level, Py_ssize_t index, const Query* query, Neighbours* found) noexcept nogil

    @cython.final
    cdef void empty_boxes(self) noexcept nogil

    @cython.final
    cdef void enclose(self, int level, Py_ssize_t index) noexcept nogil

    cdef inline Query query_at(self, int32_t slot) noexcept nogil:
        return Query(&self.leaves[slot // LEAF_ROWS, 0, slot % LEAF_ROWS], LEAF_ROWS, self.objectives)

    cdef inline Query query_of(self, const Neighbours* found) noexcept nogil:
        return Query(found.point, 1, self.objectives) if found.own_slot < 0 else self.query_at(found.own_slot)

    cdef inline void scan_leaf(self, Py_ssize_t leaf, const Query* query, Neighbours* found) noexcept nogil:
        cdef double distances[LEAF_ROWS]
        cdef uint32_t within = self.metric.rows(&self.leaves[leaf, 0, 0], query, search_radius(found),
                                                distances)
        cdef int lane
        while within:
            lane = lowest_bit(within)
            within &= within - 1
            insert_neighbour(found, <int32_t>(leaf * LEAF_ROWS + lane), distances[lane])
