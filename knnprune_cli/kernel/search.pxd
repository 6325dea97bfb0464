from libc.stdint cimport int32_t

cdef enum:
    MOST_TOGETHER = 32


cdef struct Neighbours:
    # The nearest rows so far, nearest first. Vacant places hold the distance beyond which none is wanted.
    double* distances
    int32_t* slots
    int last
    # They are sought around the row at `own_slot`, which does not count, or if that is -1 around `point`.
    int32_t own_slot
    const double* point


cdef inline double horizon(const Neighbours* found) noexcept nogil:
    """Only a row nearer than this gets in."""
    return found.distances[found.last]


cdef inline void offer(Neighbours* found, int32_t slot, double distance) noexcept nogil:
    cdef int place = found.last
    if not distance < horizon(found) or slot == found.own_slot:
        return
    while place > 0 and found.distances[place - 1] > distance:
        found.distances[place] = found.distances[place - 1]
        found.slots[place] = found.slots[place - 1]
        place -= 1
    found.distances[place] = distance
    found.slots[place] = slot


cdef class Search:
    cdef int32_t[::1] row_at
    cdef int objectives, together
    cdef bint ranges_widely

    cdef void find(self, Neighbours* found, int count) noexcept nogil
    cdef double remoteness(self, int32_t slot) noexcept nogil
    cdef void remove(self, int32_t slot) noexcept nogil
