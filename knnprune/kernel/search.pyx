"""The interface of the exact k-nearest-neighbour searches: `KdTree`, `QuantizedKdTree` and `Enns`."""


cdef class NeighbourSearch:
    """Rows in an order of the search's choosing, in which close rows are together.

    Any number of threads may call `find` at once, as long as none removes a row.

    row_at : (rows,). The row in each slot.
    batch_size : The most queries that `find` takes. It is quickest for that many close slots.
    is_high_dimensional : Whether a search is expected to scan a large part of the rows.
    """

    def __cinit__(self):
        self.batch_size = 1

    cdef void find(self, Neighbours* found, int count) noexcept nogil:
        """Insert into each query's list every remaining row that lies within its search radius.

        found : (count,), INOUT
        """

    cdef double distance_scale(self, int32_t slot) noexcept nogil:
        """Estimate how far away a row's neighbours are, relative to those of close slots. It is above 0."""
        return 1

    cdef void remove(self, int32_t slot) noexcept nogil:
        """Leave `slot` out of later searches."""
