from libc.stdint cimport int32_t

cdef enum:
    MOST_QUERIES = 32


cdef struct Neighbours:
    # One query, and the nearest rows found for it so far. Both arrays have the shape (last + 1,), and are
    # sorted by distance. Before a search, the caller fills `distances` with the initial search radius.
    double* distances
    int32_t* slots
    int last
    # The query is the row at `own_slot`, which is not its own neighbour. If that is -1, it is `point`.
    int32_t own_slot
    const double* point  # (objectives,)


cdef inline double search_radius(const Neighbours* found) noexcept nogil:
    """The distance below which a row is one of the nearest so far."""
    return found.distances[found.last]


cdef inline void insert_neighbour(Neighbours* found, int32_t slot, double distance) noexcept nogil:
    cdef int i = found.last
    if not distance < search_radius(found) or slot == found.own_slot:
        return
    while i > 0 and found.distances[i - 1] > distance:
        found.distances[i] = found.distances[i - 1]
        found.slots[i] = found.slots[i - 1]
        i -= 1
    found.distances[i] = distance
    found.slots[i] = slot


cdef class NeighbourSearch:
    cdef int32_t[::1] row_at
    cdef int objectives, batch_size
    cdef bint is_high_dimensional

    cdef void find(self, Neighbours* found, int count) noexcept nogil
    cdef double distance_scale(self, int32_t slot) noexcept nogil
    cdef void remove(self, int32_t slot) noexcept nogil
